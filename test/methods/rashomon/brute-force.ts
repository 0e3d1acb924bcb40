// Lists trees from raw cells, sharing nothing with the engines.
import { valueAt } from "../../../src/data/dataset.js";
import { passes } from "../../../src/data/test.js";

const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Every way in which one test parts the rows in two, once. */
function partitions(dataset, rows, forbid) {
  const found = new Map();
  for (const column of dataset.columns.filter(({ name }) => !forbid.includes(name))) {
    const cells = rows.map((row) => valueAt(column, row));
    const sides = [cells.map((cell) => cell !== null)];
    for (const value of cells.filter((cell) => cell !== null)) {
      const yes = (cell) => (column.kind === "categorical" ? cell === value : cell <= value);
      sides.push(cells.map((cell) => cell !== null && yes(cell)));
    }
    for (const side of sides) {
      const first = rows.filter((_, at) => side[at] === side[0]);
      if (first.length < rows.length) found.set(first.join(), new Set(first));
    }
  }
  return found;
}

const spelling = (key, a, b) => `[${key}](${[a, b].sort().join("|")})`;

/** A name for a tree's structure that does not depend on how its tests are worded. */
export function structureOf(dataset, node, rows = [...dataset.labels.keys()]) {
  if (node.kind === "leaf") return rows.join();
  const column = dataset.columns.find(({ name }) => name === node.test.column);
  const yes = (row) => passes(node.test, valueAt(column, row));
  const key = [...dataset.labels.keys()].filter((row) => yes(row) === yes(0)).join();
  const no = rows.filter((row) => !yes(row));
  return spelling(
    key,
    structureOf(dataset, node.yes, rows.filter(yes)),
    structureOf(dataset, node.no, no),
  );
}

/** All trees within the limits and epsilon, cheapest first. */
export function allTrees(dataset, options) {
  const { maxDepth, maxSplits = Infinity, minLeaf = 1, leafPenalty = 0, forbid = [] } = options;
  const everyRow = [...dataset.labels.keys()];
  const label = (row) => dataset.classes[dataset.labels[row]];
  const weight = (row) => dataset.weights[row] * (options.classWeight?.[label(row)] ?? 1);
  const tests = partitions(dataset, everyRow, forbid);

  const leafOf = (rows) => {
    const mean = total(rows.map((row) => weight(row) * label(row))) / total(rows.map(weight));
    const squared = options.loss === "squared";
    const lossIf = (guess) =>
      total(
        rows.map(
          (row) => weight(row) * (squared ? (label(row) - guess) ** 2 : guess !== label(row)),
        ),
      );
    const guesses = squared ? [mean] : dataset.classes;
    const loss = Math.min(...guesses.map(lossIf));
    const best = guesses.filter((guess) => lossIf(guess) === loss);
    return { loss, best, structure: rows.join(), leaves: [{ rows, label: best[0] }] };
  };
  const isTrivial = (a, b) =>
    a.best?.length === 1 && b.best?.length === 1 && a.best[0] === b.best[0];
  const grow = (rows, depth) => {
    if (rows.length < minLeaf) return [];
    const trees = [leafOf(rows)];
    for (const [key, side] of depth > 0 ? tests : []) {
      const seconds = grow(
        rows.filter((row) => !side.has(row)),
        depth - 1,
      );
      for (const a of grow(
        rows.filter((row) => side.has(row)),
        depth - 1,
      )) {
        for (const b of seconds) {
          const leaves = [...a.leaves, ...b.leaves];
          if (leaves.length - 1 > maxSplits || (options.dropTrivial && isTrivial(a, b))) continue;
          trees.push({
            loss: a.loss + b.loss,
            leaves,
            structure: spelling(key, a.structure, b.structure),
          });
        }
      }
    }
    return trees;
  };

  const trees = grow(everyRow, maxDepth)
    .map((tree) => ({
      ...tree,
      cost: tree.loss / total(everyRow.map(weight)) + leafPenalty * tree.leaves.length,
    }))
    .sort((a, b) => a.cost - b.cost);
  if (options.epsilon === undefined) return trees;
  return trees.filter(({ cost }) => cost <= (1 + options.epsilon) * trees[0].cost + 1e-9);
}
