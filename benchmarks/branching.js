// Trains a branching policy for deep trees on every other data set of a folder, and compares it with
// the built-in orders on the rest: the errors that each has reached after a fixed time.
// Usage: node benchmarks/branching.js [FOLDER] [--episodes N] [--seconds S]
// The folder is $TREESAT_DATA/cp4im by default. The time includes the policy's inference.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { readDataset, solve, trainPolicy } from "treesat";

const DEPTHS = [6, 7, 8];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    episodes: { type: "string", default: "200" },
    seconds: { type: "string", default: "0.5" },
  },
});
const folder =
  positionals[0] ?? (process.env.TREESAT_DATA && join(process.env.TREESAT_DATA, "cp4im"));
if (!folder) {
  console.error("Name a folder of data sets, or set TREESAT_DATA to the folder that holds cp4im.");
  process.exit(2);
}

const errorsOf = async (dataset, maxDepth, branching) => {
  const run = { threads: 1, timeLimit: Number(values.seconds), branching };
  return (await solve(dataset, { objective: "errors", maxDepth, ...run })).errors;
};

// Where a shallow tree is already perfect, every order finds one at once.
const datasets = [];
for (const name of readdirSync(folder).sort()) {
  if (!/\.(csv|txt)$/.test(name)) continue;
  const dataset = { ...(await readDataset(join(folder, name))), source: name };
  if ((await errorsOf(dataset, DEPTHS[0])) > 0) datasets.push(dataset);
}
const [training, heldOut] = [0, 1].map((half) => datasets.filter((_, at) => at % 2 === half));
const namesOf = (sets) => sets.map(({ source }) => source).join(" ");
const { policy, episodes, seconds } = await trainPolicy(training, {
  reward: "errors",
  episodes: Number(values.episodes),
});
console.log(`${episodes} episodes in ${seconds.toFixed(1)} s on ${namesOf(training)}`);
console.log(`weights: ${policy.layers[0].weights[0].map((weight) => weight.toFixed(2))}`);
console.log(`held out: ${namesOf(heldOut)}`);

const orders = { default: undefined, gini: "gini", learned: policy };
const errors = { default: [], gini: [], learned: [] };
for (const dataset of heldOut) {
  for (const depth of DEPTHS) {
    for (const [name, order] of Object.entries(orders)) {
      errors[name].push(await errorsOf(dataset, depth, order));
    }
  }
}
console.table(
  Object.entries(errors).map(([order, found]) => {
    const logarithms = found.reduce((total, each) => total + Math.log(each + 1), 0);
    return {
      order,
      "errors + 1 (geometric mean)": Number(Math.exp(logarithms / found.length).toFixed(1)),
      "fewer than default": found.filter((each, at) => each < errors.default[at]).length,
      "more than default": found.filter((each, at) => each > errors.default[at]).length,
      runs: found.length,
    };
  }),
);
