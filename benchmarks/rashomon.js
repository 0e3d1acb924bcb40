// Counts the Rashomon sets of MONK's 1 and streams their first million trees, each in a process of
// its own. Usage: TREESAT_DATA=FOLDER node benchmarks/rashomon.js
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

if (!process.env.TREESAT_DATA) {
  console.error("Set TREESAT_DATA to the folder that holds rashomon/monk1.csv.");
  process.exit(2);
}
const data = join(process.env.TREESAT_DATA, "rashomon/monk1.csv");
const bin = fileURLToPath(new URL("../bin/treesat.js", import.meta.url));
const built = (file) => JSON.stringify(new URL(`../dist/src/${file}`, import.meta.url).href);
const command = [bin, "enumerate", data, "--max-depth", "4", "--leaf-penalty", "0.01"];
const MILLION = 1_000_000;

const REPORT_USAGE = `data:text/javascript,process.on("exit", () =>
  console.error(JSON.stringify(process.resourceUsage())))`;
const LIBRARY = `
  import { readDataset } from ${built("data/index.js")};
  import { enumerateTrees } from ${built("methods/rashomon/index.js")};
  const options = { maxDepth: 4, leafPenalty: 0.01, limit: ${MILLION} };
  let count = 0;
  for await (const { tree } of enumerateTrees(await readDataset(${JSON.stringify(data)}), options)) {
    if (tree.root) count++;
  }
  console.log(count);`;

const printedNumber = async (stream) => Number(await text(stream));

async function lineCount(stream) {
  let lines = 0;
  for await (const chunk of stream) {
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  }
  return lines;
}

async function measure(name, args, read, expected, mostSeconds) {
  const started = performance.now();
  const child = spawn(process.execPath, ["--import", REPORT_USAGE, ...args]);
  const [trees, notes] = await Promise.all([
    read(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  const seconds = (performance.now() - started) / 1000;
  const usage = JSON.parse(notes.trim().split("\n").at(-1));
  const [cpu, megabytes] = [(usage.userCPUTime + usage.systemCPUTime) / 1e6, usage.maxRSS / 1024];
  const met = trees === expected && seconds <= mostSeconds && megabytes <= 500;
  if (!met) process.exitCode = 1;
  const figures = [trees, seconds.toFixed(2), cpu.toFixed(2), Math.round(megabytes)];
  console.log(`| ${[name, ...figures, met ? "met" : "MISSED"].join(" | ")} |`);
}

console.log(
  "| Run | Trees | Seconds | CPU seconds | Peak MB | Target |\n|---|--:|--:|--:|--:|---|",
);
for (const [sevenths, size] of [12, 432, 8240, 147580, 2263746].entries()) {
  const args = [...command, "--epsilon", `${sevenths}/7`, "--count"];
  await measure(`count, ε = ${sevenths}/7`, args, printedNumber, size, 5);
}
const stream = [...command, "--limit", String(MILLION)];
await measure(
  "stream, library",
  ["--input-type=module", "-e", LIBRARY],
  printedNumber,
  MILLION,
  20,
);
await measure("stream, command", stream, lineCount, MILLION, 20);
await measure("stream, command with --json", [...stream, "--json"], lineCount, MILLION, 20);
