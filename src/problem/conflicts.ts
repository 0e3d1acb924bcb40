import type { Dataset } from "../data/dataset.js";
import { mergingAdvice } from "../data/equal-rows.js";
import { InfeasibleError } from "../support/errors.js";
import { indexOfMax } from "../support/numbers.js";
import type { Instance } from "./instance.js";
import type { Problem } from "./problem.js";
import { wholeWeights } from "./weights.js";

export const hasConflicts = (instance: Instance): boolean =>
  instance.pointCount < instance.rowCount;

/** Names the first two rows that no test tells apart although their labels differ. */
export function conflictError(
  dataset: Dataset,
  instance: Instance,
  problem: Problem = {},
): InfeasibleError {
  const { mergedInto, points } = instance;
  // Up to the first conflict, every merged row opens a new point.
  const second = points.findIndex((point, row) => point !== row);
  const [a, b] = [points[second], second].map((merged) => mergedInto.indexOf(merged));
  const labelOf = (row: number): string => JSON.stringify(dataset.classes[dataset.labels[row]]);
  const differing = dataset.columns.filter(({ codes }) => codes[a] !== codes[b]);
  let [alike, remedy] = ["have equal features but", "Use"];
  if (differing.some(({ name }) => !problem.forbid?.includes(name))) {
    [alike, remedy] = [
      "fall into the same bins but have",
      "Use more --bins, drop --binarize, or use",
    ];
  } else if (differing.length > 0) alike = "differ only in forbidden columns but have";
  return new InfeasibleError(
    `${dataset.source}: lines ${dataset.lines[a]} and ${dataset.lines[b]} ${alike} ` +
      `different labels (${labelOf(a)} and ${labelOf(b)}), so no pure tree exists. ` +
      `${remedy} --objective errors, or --conflicts majority.${mergingAdvice(dataset)}`,
  );
}

/**
 * Per row of the data set, the heaviest label among its equals. A tie goes to the label that
 * comes first in `classes`, which are sorted, so the order of the rows plays no part.
 */
export function majorityLabels(dataset: Dataset, instance: Instance): Int32Array {
  const { points, weights, labels, mergedInto } = instance;
  const heaviest = new Int32Array(instance.pointCount).fill(-1);
  points.forEach((point, row) => {
    const rival = heaviest[point];
    const lead = rival < 0 ? 1 : weights[row] - weights[rival] || labels[rival] - labels[row];
    if (lead > 0) heaviest[point] = row;
  });
  return dataset.labels.map((label, row) =>
    mergedInto[row] < 0 ? label : labels[heaviest[points[mergedInto[row]]]],
  );
}

/**
 * The instance with the labels on which treesat 0.1 built its formulas: under `conflicts:
 * "majority"` it gave a tie to the label that it saw first.
 */
export function withTiesByRowOrder(
  dataset: Dataset,
  problem: Problem,
  instance: Instance,
): Instance {
  if (problem.conflicts !== "majority") return instance;
  const { weights } = wholeWeights(dataset, problem, []);
  // A map keeps its keys in the order in which they were first set.
  const votes = Array.from(instance.labels, () => new Map<number, number>());
  instance.mergedInto.forEach((merged, row) => {
    const label = dataset.labels[row];
    votes[merged]?.set(label, (votes[merged].get(label) ?? 0) + weights[row]);
  });
  const labels = Int32Array.from(votes, (vote) => [...vote.keys()][indexOfMax([...vote.values()])]);
  return { ...instance, labels };
}
