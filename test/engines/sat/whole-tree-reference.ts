// Rules over the whole tree by their definitions: every small tree is tried on every kind of input.
import { valueAt } from "../../../src/data/dataset.js";
import { defaultFeatures, rankTable, testAt } from "../../../src/data/features.js";
import { leafFor } from "../../../src/tree/route.js";
import { depthOf, testsOf } from "../../../src/tree/tree.js";

export const testsOn = (dataset) =>
  defaultFeatures(dataset).flatMap((spec) =>
    Array.from({ length: rankTable(dataset, spec).rankCount - 1 }, (_, cut) =>
      testAt(dataset, spec, cut),
    ),
  );

/** With any labels, and with idle splits. */
export function* treesOfSize(tests, classes, splits) {
  if (splits === 0) for (const label of classes) yield { kind: "leaf", label };
  for (let yesSplits = 0; yesSplits < splits; yesSplits++) {
    for (const yes of treesOfSize(tests, classes, yesSplits)) {
      for (const no of treesOfSize(tests, classes, splits - 1 - yesSplits)) {
        for (const test of tests) yield { kind: "split", test, yes, no };
      }
    }
  }
}

export const labelFor = (root, input) => leafFor(root, (name) => input[name] ?? null).label;

export const rowsOf = ({ columns, labels }) =>
  Array.from(labels, (_, row) =>
    Object.fromEntries(columns.map((column) => [column.name, valueAt(column, row)])),
  );

const valuesOf = ({ kind, values }) => [...values, kind === "categorical" ? "unseen" : 1e9];

function isMonotone(dataset, root, { monotone = {}, positive }) {
  let inputs = [{}];
  for (const column of dataset.columns) {
    const values = [...valuesOf(column), null];
    inputs = inputs.flatMap((input) => values.map((value) => ({ ...input, [column.name]: value })));
  }
  return Object.entries(monotone).every(([name, direction]) => {
    const values = valuesOf(dataset.columns.find((column) => column.name === name));
    return inputs.every((input) => {
      const line = values.map((value) => labelFor(root, { ...input, [name]: value }) === positive);
      const rising = direction === "up" ? line : line.toReversed();
      return rising.every((isPositive, at) => isPositive || !rising[at - 1]);
    });
  });
}

function isFair(dataset, root, { fairColumn, maxGap, positive }) {
  const groups = new Map();
  rowsOf(dataset).forEach((row, at) => {
    if (dataset.classes[dataset.labels[at]] !== positive) return;
    const [hits, total] = groups.get(row[fairColumn]) ?? [0, 0];
    const weight = dataset.weights[at];
    groups.set(row[fairColumn], [
      hits + weight * (labelFor(root, row) === positive),
      total + weight,
    ]);
  });
  const rates = [...groups.values()].map(([hits, total]) => hits / total);
  return Math.max(...rates) - Math.min(...rates) <= maxGap + 1e-12;
}

export const obeys = (dataset, root, problem) =>
  new Set(testsOf(root).map(({ column }) => column)).size <= (problem.maxColumns ?? Infinity) &&
  (!problem.fairColumn || isFair(dataset, root, problem)) &&
  (!problem.monotone || isMonotone(dataset, root, problem));

/** The least score among the trees that obey and that `also` accepts, with errors as a weight. */
export function bestScore(dataset, problem, also = () => true) {
  const [tests, rows] = [testsOn(dataset), rowsOf(dataset)];
  let best: number[] | undefined;
  for (let splits = 0; splits <= problem.maxSplits; splits++) {
    for (const root of treesOfSize(tests, dataset.classes, splits)) {
      const depth = depthOf(root);
      const isWrong = (row, at) => labelFor(root, row) !== dataset.classes[dataset.labels[at]];
      const errors = rows.reduce((sum, row, at) => sum + isWrong(row, at) * dataset.weights[at], 0);
      const { objective, maxDepth = Infinity, maxErrors = 0 } = problem;
      if (depth > maxDepth || (objective !== "errors" && errors > maxErrors)) continue;
      const score = { errors: [errors, splits], size: [splits, 0], "depth-size": [depth, splits] }[
        objective
      ];
      if (best && score[0] >= best[0]) continue;
      if (obeys(dataset, root, problem) && also(root)) best = score;
    }
  }
  return best;
}
