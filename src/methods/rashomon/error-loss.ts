import type { Dataset } from "../../data/dataset.js";
import type { Instance } from "../../problem/instance.js";
import type { Task } from "../../problem/task.js";
import { InputError } from "../../support/errors.js";
import { commonScale, gcd, range, sum } from "../../support/numbers.js";
import { type Loss, totalsOf } from "./loss.js";

/** The error rate plus `leafPenalty` a leaf. */
export function errorLoss(dataset: Dataset, task: Task, leafPenalty: number): Loss {
  const { instance } = task;
  const { labels, classCount } = instance;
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
  const amounts = instance.weights.map((weight) => weight * factor);
  const byClass = { width: classCount, channels: [{ slots: labels, amounts }] };
  const counted = {
    ...byClass,
    channels: [{ slots: labels, amounts: givenWeights(dataset, task) }],
  };
  return {
    ...byClass,
    leafCost,
    noise: 0,
    unavoidable: outvoted(instance, amounts),
    valueOf(totals) {
      let all = 0;
      let most = 0;
      for (let label = 0; label < classCount; label++) {
        all += totals[label];
        most = Math.max(most, totals[label]);
      }
      return all - most + leafCost;
    },
    predictions(rows) {
      const totals = totalsOf(byClass, rows);
      const most = totals.reduce((a, b) => Math.max(a, b));
      return range(classCount).filter((label) => totals[label] === most);
    },
    leaf: (rows, label) => ({
      kind: "leaf",
      label: dataset.classes[label],
      counts: Array.from(totalsOf(counted, rows), (count) => Number(count.toPrecision(15))),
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

/** The amounts of the rows that are not the heaviest among their equals, and 0 for the others. */
function outvoted({ points, pointCount }: Instance, amounts: Float64Array): Float64Array {
  const heaviest = new Int32Array(pointCount).fill(-1);
  points.forEach((point, row) => {
    if (heaviest[point] < 0 || amounts[row] > amounts[heaviest[point]]) heaviest[point] = row;
  });
  return amounts.map((amount, row) => (heaviest[points[row]] === row ? 0 : amount));
}
