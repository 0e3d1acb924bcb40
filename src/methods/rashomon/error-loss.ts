import type { Dataset } from "../../data/dataset.js";
import { classWeights } from "../../problem/instance.js";
import type { Task } from "../../problem/task.js";
import { InputError } from "../../support/errors.js";
import { commonScale, gcd, range, sum } from "../../support/numbers.js";
import type { Loss } from "./loss.js";

/** The error rate plus `leafPenalty` a leaf. */
export function errorLoss(dataset: Dataset, task: Task, leafPenalty: number): Loss {
  const { instance } = task;
  const total = sum(instance.weights);
  const denominator = commonScale([leafPenalty], "--leaf-penalty");
  const shared = gcd(total, denominator);
  const factor = denominator / shared;
  const leafCost = Math.round(leafPenalty * denominator) * (total / shared);
  if (total * factor + leafCost * (task.maxSplits + 1) > 2 ** 52) {
    throw new InputError(
      `${dataset.source}: as whole numbers the weights and --leaf-penalty are too large to count ` +
        "exactly; round them",
    );
  }
  const weights = instance.weights.map((weight) => weight * factor);
  const terms = task.terms && { ...task.terms, errorPrice: factor };
  const given = { ...instance, weights: givenWeights(dataset, task) };
  return {
    task: { ...task, instance: { ...instance, weights }, terms, splitCost: leafCost },
    noise: 0,
    predictions(rows) {
      const totals = classWeights(instance, rows);
      const most = totals.reduce((a, b) => Math.max(a, b));
      return range(instance.classCount).filter((label) => totals[label] === most);
    },
    leaf: (rows, label) => ({
      kind: "leaf",
      label: dataset.classes[label],
      counts: Array.from(classWeights(given, rows), (count) => Number(count.toPrecision(15))),
    }),
    costOf: (value) => value / (total * factor),
    errorsOf: (value) => value / (task.scale * factor),
  };
}

/** Per merged row, its weight as the user gave it: unscaled, and without class weights. */
function givenWeights(dataset: Dataset, { instance }: Task): Float64Array {
  const weights = new Float64Array(instance.rowCount);
  instance.mergedInto.forEach((merged, row) => {
    if (merged >= 0) weights[merged] += dataset.weights[row];
  });
  return weights;
}
