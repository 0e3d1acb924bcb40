// What certificates cost: `size` on the Witty samples with seed 0, and on iris, wine and the MONK's
// problems, on one thread. Usage: TREESAT_DATA=FOLDER node benchmarks/certificates.js [SECONDS] [PATTERN]
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { readDataset, solve, verify } from "treesat";

const DATA = process.env.TREESAT_DATA;
if (!DATA) {
  console.error("Set TREESAT_DATA to the folder that holds witty/ and inferdt/.");
  process.exit(2);
}
const [seconds = 10, pattern = ""] = process.argv.slice(2);
const MOST_MEGABYTES = 200;

const witty = readdirSync(join(DATA, "witty")).filter((name) => name.endsWith("_0.csv"));
const classics = ["iris", "wine", "monk1", "monk2", "monk3"];
const paths = [
  ...classics.map((name) => join(DATA, "inferdt", `${name}.csv`)),
  ...witty.map((name) => join(DATA, "witty", name)),
].filter((path) => new RegExp(pattern).test(basename(path)));

const folder = mkdtempSync(join(tmpdir(), "treesat-certificates-"));
const certificate = join(folder, "run.certificate");
const rows = [];
try {
  // Neither side should pay for starting a thread or loading code.
  const first = await readDataset(paths[0]);
  await solve(first, { threads: 1, timeLimit: 1, certificate });
  await verify(certificate, first);

  console.log(
    "instance                       splits  plain s  logged s  check s     lemmas       MB",
  );
  for (const path of paths) {
    const dataset = await readDataset(path);
    const name = basename(path, ".csv").padEnd(32);
    const plain = await solve(dataset, { threads: 1, timeLimit: Number(seconds) });
    if (plain.status !== "optimal") {
      console.log(`${name} not proven in ${seconds} s`);
      continue;
    }
    const logged = await solve(dataset, { threads: 1, timeLimit: 60, certificate });
    const checked = await verify(certificate, dataset);
    if (checked.lowerBound > plain.cost) throw new Error(`${path}: the bound passes the optimum`);
    const megabytes = statSync(certificate).size / 1e6;
    const certified =
      checked.status === "optimal" && logged.seconds <= 60 && megabytes <= MOST_MEGABYTES;
    const [a, b, c] = [plain, logged, checked].map((run) => run.seconds);
    rows.push({ witty: witty.includes(basename(path)), certified, plain: a, logged: b, check: c });
    const cells = [a, b, c].map((time) => time.toFixed(3).padStart(9)).join("");
    const size = `${String(checked.lemmas).padStart(11)}${megabytes.toFixed(2).padStart(9)}`;
    console.log(
      `${name}${String(plain.cost).padStart(5)}${cells}${size}${certified ? "" : "  not counted"}`,
    );
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}

function summarise(title, some) {
  if (some.length === 0) return;
  const ratio = (of) => {
    const ratios = some.map(of);
    const mean = Math.exp(ratios.reduce((total, each) => total + Math.log(each), 0) / some.length);
    return `${mean.toFixed(2)} (worst ${Math.max(...ratios).toFixed(2)})`;
  };
  console.log(
    `${title} ${some.length}: logged/plain ${ratio((row) => row.logged / row.plain)}, ` +
      `check/logged ${ratio((row) => row.check / row.logged)}`,
  );
}

const count = (isWitty) => rows.filter((row) => row.certified && row.witty === isWitty).length;
console.log(
  `\nCertified within 60 s and ${MOST_MEGABYTES} MB: ${count(true)} of ${witty.length} Witty samples, ${count(false)} of ${classics.length} others.`,
);
summarise("Geometric means over all", rows);
summarise(
  "Over those that take 0.1 s or more,",
  rows.filter((row) => row.plain >= 0.1),
);
