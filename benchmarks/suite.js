// Writes the standard suite, and runs Kissat (from the PATH) on its CNFs, two at a time.
//   node benchmarks/suite.js FOLDER [SECONDS]
// The same command resumes. It exits with 1 on a wrong answer or a failed run.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compare, writeSuite } from "../dist/src/compare/index.js";

const [folder, seconds = "62"] = process.argv.slice(2);
if (!folder) throw new Error("usage: node benchmarks/suite.js FOLDER [SECONDS]");
const timeLimit = Number(seconds);

const data = fileURLToPath(new URL("../instances/*.csv", import.meta.url));
const { formulas } = await writeSuite(data, folder, { rows: [24, 48, 72] });
const { records, contradictions } = await compare(
  { datasets: [folder], contestants: [{ solver: "kissat" }], timeLimit },
  { problems: ["CNF"], jobs: 2, output: join(folder, "kissat.jsonl") },
);

const solved = records.filter(({ status }) => status.endsWith("satisfiable"));
const stopped = records.filter(({ reason }) => reason === "timeout");
const failures = records.length - solved.length - stopped.length;
console.log(`${formulas.length} formulas, ${records.length} of them CNF`);
let from = 0;
for (const to of [0.1, 1, 10].filter((edge) => edge < timeLimit).concat(timeLimit)) {
  const count = solved.filter(
    (run) => run.seconds >= from && (run.seconds < to || to === timeLimit),
  ).length;
  console.log(`${from} to ${to} s: ${count}`);
  from = to;
}
console.log(`over ${timeLimit} s: ${stopped.length}`);
for (const { dataset } of stopped) console.log(`  ${dataset}`);
console.log(`failed runs: ${failures}; contradictions: ${contradictions.length}`);
for (const sentence of contradictions) console.log(sentence);
if (failures + contradictions.length > 0) process.exitCode = 1;
