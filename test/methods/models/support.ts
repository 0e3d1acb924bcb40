import fc from "fast-check";
import { valueAt } from "../../../src/data/dataset.js";
import { range, sum } from "../../../src/support/numbers.js";

export const maskOf = (dataset, has) =>
  range(dataset.labels.length).reduce((mask, row) => mask | (Number(has(row)) << row), 0);

export const rowsIn = (dataset, mask) =>
  range(dataset.labels.length).filter((row) => (mask >> row) & 1);

/** The rows that each test or its negation selects, as bit masks, straight from the values. */
export function conditionMasks(dataset) {
  const everything = maskOf(dataset, () => true);
  const masks = dataset.columns.flatMap((column) =>
    [...column.values].map((value) =>
      maskOf(dataset, (row) => {
        const cell = valueAt(column, row);
        return column.kind === "categorical" ? cell === value : cell !== null && cell <= value;
      }),
    ),
  );
  return [...new Set([everything, ...masks, ...masks.map((mask) => everything ^ mask)])];
}

/** Rows with these names, from lists of cells. */
export const table = (names, rows) =>
  rows.map((cells) => Object.fromEntries(names.split(",").map((name, at) => [name, cells[at]])));

export const SOLVERS = [
  { solver: "minisat" },
  { solver: "cadical", maxsat: "linear" },
  { maxsat: "oll" },
];

export const boxProblems = fc.record({
  maxBoxes: fc.integer({ min: 1, max: 3 }),
  negativeWeight: fc.constantFrom(0.3, 0.5, 1, 2),
  boxPenalty: fc.constantFrom(0, 0.25, 1.5),
});

/** The least cost over every union of intersections of conditions. */
export function bestBoxes(dataset, { positive, maxBoxes, negativeWeight, boxPenalty }) {
  const boxes = new Set(conditionMasks(dataset));
  for (const box of boxes) for (const other of conditionMasks(dataset)) boxes.add(box & other);
  const costOf = (covered) =>
    dataset.weights.reduce((cost, weight, row) => {
      const inside = (covered >> row) & 1;
      const isPositive = dataset.classes[dataset.labels[row]] === positive;
      return cost + weight * (isPositive ? 1 - inside : inside * negativeWeight);
    }, 0);
  let [unions, best] = [[0], costOf(0)];
  for (let count = 1; count <= maxBoxes; count++) {
    unions = [...new Set(unions.flatMap((union) => [...boxes].map((box) => union | box)))];
    best = Math.min(best, ...unions.map((union) => costOf(union) + count * boxPenalty));
  }
  return best;
}

/** Tries every rule on every set of uncaptured rows, without any bound. */
export function bestRuleList(dataset, { rulePenalty, maxConditions, maxRules = 99 }) {
  const singles = conditionMasks(dataset);
  const pool =
    maxConditions === 1 ? singles : [...new Set(singles.flatMap((a) => singles.map((b) => a & b)))];
  const total = sum(dataset.weights);
  const errorRate = (mask) => {
    const counts = dataset.classes.map(() => 0);
    for (const row of rowsIn(dataset, mask)) counts[dataset.labels[row]] += dataset.weights[row];
    return (sum(counts) - Math.max(...counts)) / total;
  };
  const known = new Map();
  const best = (open, rules) => {
    const key = open * 100 + rules;
    if (!known.has(key)) {
      const captures = rules === 0 ? [] : pool.map((rule) => rule & open).filter(Boolean);
      const rest = maxRules === 99 ? rules : rules - 1;
      const costs = captures.map(
        (taken) => rulePenalty + errorRate(taken) + best(open ^ taken, rest),
      );
      known.set(key, Math.min(errorRate(open), ...costs));
    }
    return known.get(key);
  };
  return best(
    maskOf(dataset, () => true),
    maxRules,
  );
}

export const ruleProblems = fc.record(
  {
    rulePenalty: fc.constantFrom(0, 0.01, 0.03, 0.05, 0.1, 0.25),
    maxConditions: fc.constantFrom(1, 2),
    maxRules: fc.nat(3),
  },
  { requiredKeys: ["rulePenalty", "maxConditions"] },
);
