import type { Dataset } from "../../data/dataset.js";
import type { TreeFigures } from "../../problem/outcome.js";
import { classFactors } from "../../problem/weights.js";
import { VerificationError } from "../../support/errors.js";
import { leavesFor } from "../../tree/route.js";
import { leavesOf } from "../../tree/tree.js";
import type { EnumerateOptions } from "./options.js";

/** Scores a tree afresh on the original rows, and throws if it does not cost what is claimed. */
export function verifyCost(dataset: Dataset, options: EnumerateOptions, found: TreeFigures): void {
  const { classes, labels, weights } = dataset;
  const factors = classFactors(dataset, options.classWeight);
  const first = Number(classes[labels[weights.findIndex((weight) => weight > 0)]]);
  let [total, loss, spread] = [0, 0, 0];
  leavesFor(found.tree, dataset).forEach(({ label, value }, row) => {
    const [truth, weight] = [classes[labels[row]], weights[row] * factors[labels[row]]];
    total += weight;
    loss += weight * (value === undefined ? Number(label !== truth) : (value - Number(truth)) ** 2);
    if (value !== undefined) spread += weight * (Number(truth) - first) ** 2;
  });
  const actual = loss / total + (options.leafPenalty ?? 0) * leavesOf(found.tree.root).length;
  if (!(Math.abs(actual - found.cost) <= 1e-6 * (actual + spread / total))) {
    throw new VerificationError(`the tree found costs ${actual}, not ${found.cost}`);
  }
}
