import type { Dataset } from "../data/dataset.js";
import { VerificationError } from "../support/errors.js";
import { leavesFor } from "../tree/route.js";
import { depthOf, splitsOf } from "../tree/tree.js";
import { wholeTreeFaults } from "./constraints/whole-tree/audit.js";
import type { TreeFigures } from "./outcome.js";
import { type Candidate, costOf } from "./score.js";
import type { Task } from "./task.js";
import { Audit } from "./terms/audit.js";
import { toTree } from "./to-tree.js";
import { classFactors } from "./weights.js";

/** Restates a candidate for the user, and scores that tree afresh on the original rows. */
export function verifiedFigures(dataset: Dataset, task: Task, candidate: Candidate): TreeFigures {
  const { problem, objective, instance, scale } = task;
  const tree = toTree(dataset, instance, candidate.value);
  const [splits, depth] = [splitsOf(tree.root), depthOf(tree.root)];
  const factors = classFactors(dataset, problem.classWeight);
  let wrong = 0;
  let impure = false;
  leavesFor(tree, dataset).forEach(({ label }, row) => {
    const [truth, merged] = [dataset.labels[row], instance.mergedInto[row]];
    if (label !== dataset.classes[truth]) {
      wrong += Math.round(dataset.weights[row] * factors[truth] * scale);
    }
    if (merged < 0) return;
    const required = problem.conflicts === "majority" ? instance.labels[merged] : truth;
    impure ||= label !== dataset.classes[required];
  });

  const penalty = Math.round((problem.splitPenalty ?? 0) * scale) * splits;
  const audit = task.terms && new Audit(dataset, task, tree);
  const errors = audit?.cost ?? (wrong + penalty) / scale;
  const actual = { size: splits, depth, "depth-size": splits, errors };
  const cost = costOf(task, candidate.score);
  const faults = [
    impure && objective !== "errors" && !problem.maxErrors && "is not pure",
    ...(audit?.faults ?? []),
    ...(task.wholeTree ? wholeTreeFaults(dataset, problem, tree) : []),
    depth > (problem.maxDepth ?? Infinity) && `has depth ${depth}`,
    splits > (problem.maxSplits ?? Infinity) && `has ${splits} splits`,
    actual[objective] !== cost && `costs ${actual[objective]}, not ${cost}`,
  ].filter(Boolean);
  if (faults.length > 0) throw new VerificationError(`the tree found ${faults.join(" and ")}`);
  const figures = { tree, cost, splits, nodes: 2 * splits + 1, depth, errors: wrong / scale };
  return audit && objective === "errors" ? { ...figures, breakdown: audit.breakdown } : figures;
}
