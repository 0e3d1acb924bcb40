// Writing and reading formulas: node benchmarks/dimacs.js [BUILT_CHECKOUT_TO_COMPARE_WITH]
// Reading is shown beside cadical's own parser, if cadical is on the PATH.
import { spawnSync } from "node:child_process";
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const SCRIPT = fileURLToPath(import.meta.url);
const PROJECT = resolve(SCRIPT, "../..");
const load = (checkout, module) => import(pathToFileURL(resolve(checkout, "dist/src", module)));

/** Each prepares its work, and returns it. The work gives the number of literals. */
const STEPS = {
  async export(path, depth, checkout) {
    const { encode, readDataset } = await load(checkout, "index.js");
    const dataset = await readDataset(join(PROJECT, "instances/tic-tac-toe.csv"));
    const options = {
      objective: "depth",
      maxDepth: Number(depth),
      maxSplits: 900,
      presolve: false,
    };
    return async () => (await encode(dataset, path, options)).literals;
  },
  async stream(path) {
    const { readFormula } = await load(PROJECT, "sat/cnf/index.js");
    return async () => (await readFormula(path)).literals;
  },
  async store(path) {
    const { readFormula, Solver } = await load(PROJECT, "sat/cnf/index.js");
    return async () => (await readFormula(path, new Solver())).literals;
  },
};

/** In a process of its own, so that the peak of memory is the step's. */
function report(title, ...args) {
  const { stdout } = spawnSync(process.execPath, [SCRIPT, "--step", ...args], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const { literals, seconds, cpuSeconds, peak } = JSON.parse(stdout);
  const rate = (time) => (literals / time / 1e6).toFixed(1);
  console.log(
    `  ${title}: ${rate(seconds)} million literals a second (${rate(cpuSeconds)} by processor time), peak ${peak} MB`,
  );
  return literals;
}

function secondsOf(work) {
  const started = performance.now();
  work();
  return (performance.now() - started) / 1000;
}

function writeZeros(path, bytes) {
  const [file, chunk] = [openSync(path, "w"), Buffer.alloc(2 ** 20)];
  for (let written = 0; written < bytes; ) written += writeSync(file, chunk);
  fsyncSync(file);
  closeSync(file);
}

function measure(path, depth, other) {
  console.log(`tic-tac-toe at depth ${depth}`);
  if (other) report("export, the other checkout", "export", path, depth, other);
  const literals = report("export", "export", path, depth, PROJECT);
  const { size } = statSync(path);
  const disk = secondsOf(() => writeZeros(`${path}.zeros`, size));
  console.log(
    `  ${literals} literals, ${Math.round(size / 1e6)} MB; a plain write takes ${disk.toFixed(2)} s`,
  );
  report("read as a stream", "stream", path);
  report("read into a Solver", "store", path);
  const { stdout } = spawnSync("cadical", ["-d", "0", "--lucky=0", path], { encoding: "utf8" });
  const parsing = /parsed \d+ clauses in ([\d.]+) seconds/.exec(stdout ?? "")?.[1];
  if (parsing) {
    console.log(
      `  read into cadical: ${(literals / parsing / 1e6).toFixed(1)} million literals a second`,
    );
  }
}

const [first, step, ...args] = process.argv.slice(2);
if (first === "--step") {
  const work = await STEPS[step](...args);
  const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
  const literals = await work();
  const { user, system } = process.cpuUsage(cpuBefore);
  const seconds = (performance.now() - started) / 1000;
  const peak = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
  console.log(JSON.stringify({ literals, seconds, cpuSeconds: (user + system) / 1e6, peak }));
} else {
  const folder = mkdtempSync(join(tmpdir(), "treesat-dimacs-"));
  try {
    for (const depth of ["8", "10"]) measure(join(folder, "large.cnf"), depth, first);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
