// How closely time limits hold on large generated data, and how soon the first tree comes.
//   node benchmarks/fit-budgets.js
import { fit, solve } from "treesat";
import { categoricalColumn, numericColumn } from "../dist/src/data/dataset.js";
import { range } from "../dist/src/support/numbers.js";
import { seededRandom } from "../dist/src/support/random.js";
import { columnsText } from "../dist/src/tree/wording.js";

const random = seededRandom(1);

const datasetOf = (columns, labels) => ({
  ...{ source: "generated", target: "y", classes: ["a", "b"], notes: [], columns, labels },
  weights: new Float64Array(labels.length).fill(1),
  lines: labels.map((_, row) => row + 2),
});

/** The label compares two columns, and is flipped in one row of ten. */
function noisy(rows, width) {
  const cells = range(width).map(() =>
    new Float64Array(rows).map(() => Math.round(1e4 * random())),
  );
  const labels = new Int32Array(rows).map(
    (_, row) => cells[0][row] > cells[1][row] !== random() < 0.1,
  );
  return datasetOf(
    cells.map((values, at) => numericColumn(`x${at}`, values)),
    labels,
  );
}

function categories(rows, count) {
  const labelOf = range(count).map(() => Number(random() < 0.5));
  const drawn = range(rows).map(() => Math.floor(count * random()));
  const labels = Int32Array.from(drawn, (category) => labelOf[category]);
  return datasetOf([categoricalColumn("code", drawn.map(String))], labels);
}

/** Stops at the first tree, so `seconds` is the time to grow, check and return it. */
function firstTree(dataset) {
  const controller = new AbortController();
  const onProgress = ({ cost }) => cost !== undefined && controller.abort();
  return solve(dataset, { signal: controller.signal, onProgress });
}

const ERRORS = { objective: "errors", maxDepth: 4 };
const CASES = [
  ["first pure tree, 1,200 categories", () => categories(20_000, 1200), firstTree],
  ["first pure tree, 200,000 × 10", () => noisy(200_000, 10), firstTree],
  ["solve, 1,000,000 × 10", () => noisy(1e6, 10), solve, { ...ERRORS, timeLimit: 0.5 }],
  ["fit, 100,000 × 20", () => noisy(100_000, 20), fit, { timeLimit: 3 }],
  ["fit, 100,000 × 20", () => noisy(100_000, 20), fit, { timeLimit: 30 }],
];

const table = [["case", "limit", "seconds", "splits", "estimate"]];
for (const [name, make, run, options] of CASES) {
  const { seconds, splits, estimate } = await run(make(), options);
  const accuracy = estimate ? `${(100 * estimate.accuracy).toFixed(1)}%` : "-";
  table.push([
    name,
    String(options?.timeLimit ?? "-"),
    seconds.toFixed(2),
    String(splits),
    accuracy,
  ]);
}
console.log(columnsText(table, 1));
