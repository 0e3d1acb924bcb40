import fc from "fast-check";
import { prepareTask } from "../../../src/problem/task.js";
import { seededRandom } from "../../../src/support/random.js";
import { datasetOf } from "../../support/datasets.js";

/** Random labels on distinct random points. `widths` are the columns' numbers of values. */
export function noisyDataset(seed, rowCount, widths, classCount) {
  const random = seededRandom(seed);
  const below = (count) => Math.floor(random() * count);
  const rows = new Map();
  for (let row = 0; row < rowCount; row++) {
    const cells = widths.map(below);
    rows.set(String(cells), [...cells, random() < 0.3 ? 0 : below(classCount)]);
  }
  return datasetOf([...rows.values()]);
}

const SHAPES = [
  [12, [30, 30, 30, 30, 30, 30, 30, 30]],
  [20, [2, 2, 2, 2, 2, 2, 2]],
  [18, [9, 9, 2, 2]],
  [30, [4, 4, 3]],
  [31, [7, 6]],
];

/** Large enough for trees of ten splits and more, where budgets divide in many ways. */
export const noisyDatasets = fc
  .tuple(fc.nat(), fc.constantFrom(...SHAPES), fc.constantFrom(2, 2, 3, 5))
  .map(([seed, [rowCount, widths], classCount]) =>
    noisyDataset(seed, rowCount, widths, classCount),
  );

export const noisyInstances = noisyDatasets.map((dataset) => prepareTask(dataset, {}).instance);

export const rowsOf = (instance) => Array.from(instance.labels, (_, row) => row);

/** The fewest splits of a pure tree for some of 31 rows within a depth, by trying every split. */
export function fewestSplitsOracle(instance) {
  const maskOf = (rows) => rows.reduce((mask, row) => mask | (1 << row), 0);
  const where = (holds) => maskOf(rowsOf(instance).filter(holds));
  const classes = [...new Set(instance.labels)].map((label) =>
    where((row) => instance.labels[row] === label),
  );
  const tests = instance.features.flatMap(({ ranks }) =>
    [...new Set(ranks)].map((cut) => where((row) => ranks[row] <= cut)),
  );
  const known = new Map();
  const fewest = (rows, depth) => {
    if (classes.some((members) => (rows & ~members) === 0)) return 0;
    if (depth === 0) return Infinity;
    if (!known.has(depth)) known.set(depth, new Map());
    let best = known.get(depth).get(rows);
    if (best !== undefined) return best;
    best = Infinity;
    for (const test of tests) {
      const [yes, no] = [rows & test, rows & ~test];
      if (yes && no) best = Math.min(best, 1 + fewest(yes, depth - 1) + fewest(no, depth - 1));
    }
    known.get(depth).set(rows, best);
    return best;
  };
  return (rows, depth = Infinity) => fewest(maskOf(rows), depth);
}

/** Random points in a cube, labelled by a full random tree whose sibling leaves differ. */
export function plantedDataset(seed, rowCount, columnCount, depth) {
  const random = seededRandom(seed);
  const plant = (levels, low, high, label) => {
    if (levels === 0) return () => label;
    const column = Math.floor(random() * columnCount);
    const threshold = low[column] + (0.3 + 0.4 * random()) * (high[column] - low[column]);
    const yes = plant(levels - 1, low, high.with(column, threshold), label);
    const no = plant(levels - 1, low.with(column, threshold), high, 1 - label);
    return (cells) => (cells[column] <= threshold ? yes : no)(cells);
  };
  const labelOf = plant(depth, Array(columnCount).fill(0), Array(columnCount).fill(1), 0);
  return datasetOf(
    Array.from({ length: rowCount }, () => {
      const cells = Array.from({ length: columnCount }, random);
      return [...cells, labelOf(cells)];
    }),
  );
}
