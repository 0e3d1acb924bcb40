// What constraints, fees and regression cost the search, beside its plain time and beside STreeD.
// Usage: TREESAT_DATA=FOLDER node benchmarks/objectives.js [constraints|regression] [--limit S]
// STREED must be on the PATH. All runs use one thread.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { readDataset, solve } from "treesat";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { limit: { type: "string", default: "30" } },
});
const timeLimit = Number(values.limit);
const filesIn = (folder) =>
  readdirSync(join(process.env.TREESAT_DATA, folder)).map((name) => ({
    name: `${folder}/${name}`,
    path: join(process.env.TREESAT_DATA, folder, name),
  }));

const geometricMean = (numbers) =>
  Math.exp(numbers.reduce((total, each) => total + Math.log(each), 0) / numbers.length);
const short = (number) => Number(number.toPrecision(3));

const ours = (dataset, problem) =>
  solve(dataset, { objective: "errors", threads: 1, timeLimit, ...problem });

/** Its whole process, and its optimum if it finished. */
function streed(path, task, depth, more) {
  const flags = { task, file: path, "max-depth": depth, "max-num-nodes": 2 ** depth - 1, ...more };
  const args = Object.entries(flags).flatMap(([flag, value]) => [`-${flag}`, String(value)]);
  const started = performance.now();
  const { stdout, status, error } = spawnSync("STREED", args, {
    encoding: "utf8",
    timeout: 1000 * timeLimit,
  });
  if (error?.code === "ENOENT") throw new Error("STREED is not on the PATH");
  const score = /^Solution 0:\s+\S+\s+\S+\s+(\S+)/m.exec(stdout)?.[1];
  return {
    seconds: (performance.now() - started) / 1000,
    score: status === 0 ? Number(score) : undefined,
  };
}

function summarise(title, ratios) {
  const names = Object.keys(ratios);
  const [best, worst] = [Math.min, Math.max].map((pick) => {
    const ratio = pick(...Object.values(ratios));
    return `${short(ratio)} on ${names.find((name) => ratios[name] === ratio)}`;
  });
  const mean = short(geometricMean(Object.values(ratios)));
  console.log(`${title}: ${mean} over ${names.length} runs, from ${best} to ${worst}`);
}

async function constraints() {
  const ratios = {};
  const note = (title, name, ratio) =>
    Object.assign(ratios, { [title]: { ...ratios[title], [name]: ratio } });
  for (const [folder, maxDepth] of [
    ["cp4im", 4],
    ["continuous", 3],
  ]) {
    for (const { name, path } of filesIn(folder)) {
      const dataset = await readDataset(path);
      await ours(dataset, { maxDepth: 2, minLeaf: 2 });
      const plain = await ours(dataset, { maxDepth });
      // A fee on the root of the best tree is one that matters.
      const fees = { [plain.tree.root.test.column]: 0.01 };
      const cells = [`${name}: ${plain.cost} in ${short(plain.seconds)} s`];
      const variants = {
        "--min-leaf 5": { minLeaf: 5 },
        "--min-leaf 25": { minLeaf: 25 },
        "a fee": { fees },
      };
      for (const [title, terms] of Object.entries(variants)) {
        const { status, cost, seconds } = await ours(dataset, { maxDepth, ...terms });
        note(`${folder}, ${title}, against plain`, name, seconds / plain.seconds);
        cells.push(`${title}: ${status} ${cost} in ${short(seconds)} s`);
        if (folder !== "cp4im" || !terms.minLeaf) continue;
        const peer = streed(path, "accuracy", maxDepth, { "min-leaf-node-size": terms.minLeaf });
        const errors = Math.round((1 - peer.score) * dataset.labels.length);
        // Every tree of ours is checked on the rows, so only a better one of theirs is a fault.
        if (status === "optimal" && errors < cost) process.exitCode = 1;
        if (errors > cost) cells.push("STreeD's optimum is worse");
        if (peer.seconds > 1)
          note(`${title}, against STreeD where it needs over 1 s`, name, seconds / peer.seconds);
        cells.push(`STreeD ${errors} in ${short(peer.seconds)} s`);
      }
      console.log(cells.join("; "));
    }
  }
  for (const [title, each] of Object.entries(ratios)) summarise(title, each);
}

/** A numeric file's first column becomes the label, and each other one tests at its quantiles. */
function binarised(path, testsInAll) {
  const lines = readFileSync(path, "utf8").trim().split("\n");
  const rows = lines.map((line) => line.trim().split(/\s+/).slice(1).map(Number));
  const perColumn = Math.floor(testsInAll / (rows[0].length - 1));
  const thresholds = rows[0].slice(1).map((_, column) => {
    const sorted = rows.map((row) => row[column + 1]).sort((a, b) => a - b);
    const at = (step) => sorted[Math.floor(((step + 1) * sorted.length) / (perColumn + 1))];
    return [...new Set(Array.from({ length: perColumn }, (_, step) => at(step)))];
  });
  const bitsOf = (cells) =>
    cells.flatMap((cell, column) => thresholds[column].map((limit) => Number(cell <= limit)));
  return rows.map(([label, ...cells]) => [label, ...bitsOf(cells)].join(" ")).join("\n");
}

async function regression() {
  const folder = mkdtempSync(join(tmpdir(), "treesat-regression-"));
  const ratios = {};
  try {
    for (const { name, path } of filesIn("continuous")) {
      for (const [maxDepth, tests] of [
        [3, 200],
        [4, 80],
      ]) {
        const file = join(folder, "rows.txt");
        writeFileSync(file, `${binarised(path, tests)}\n`);
        const dataset = await readDataset(file, { header: false, target: "first" });
        await ours(dataset, { loss: "squared", maxDepth: 2 });
        const { status, errors, seconds } = await ours(dataset, { loss: "squared", maxDepth });
        const peer = streed(file, "cost-complex-regression", maxDepth, { "cost-complexity": 0 });
        const theirs = peer.score * dataset.labels.length;
        if (status === "optimal" && Math.abs(theirs / errors - 1) > 1e-6) process.exitCode = 1;
        ratios[`${name} at depth ${maxDepth}`] = seconds / peer.seconds;
        console.log(
          `${name}, depth ${maxDepth}: ${status} ${errors} in ${short(seconds)} s; STreeD ${theirs} in ${short(peer.seconds)} s`,
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  summarise("regression, against STreeD", ratios);
}

const parts = { constraints, regression };
for (const part of positionals.length > 0 ? positionals : Object.keys(parts)) await parts[part]();
if (process.exitCode) console.log("Some optima differ.");
