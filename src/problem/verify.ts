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
  const tree = toTree(dataset, instance, candidate.value, task.terms?.targets);
  const [splits, depth] = [splitsOf(tree.root), depthOf(tree.root)];
  const factors = classFactors(dataset, problem.classWeight);
  let wrong = 0;
  let impure = false;
  const leaves = leavesFor(tree, dataset);
  for (let row = 0; row < leaves.length; row++) {
    const { label } = leaves[row];
    const truth = dataset.labels[row];
    const merged = instance.mergedInto[row];
    if (label !== dataset.classes[truth]) {
      wrong += Math.round(dataset.weights[row] * factors[truth] * scale);
    }
    if (merged < 0) continue;
    const required = problem.conflicts === "majority" ? instance.labels[merged] : truth;
    impure ||= label !== dataset.classes[required];
  }

  const penalty = Math.round((problem.splitPenalty ?? 0) * scale) * splits;
  const audit = task.terms && new Audit(dataset, task, tree);
  const errors = audit?.cost ?? (wrong + penalty) / scale;
  const actual = { size: splits, depth, "depth-size": splits, errors };
  const claimed = costOf(task, candidate.score);
  const cost = actual[objective];
  // The search rounds each squared error, so in regression the audit's cost is the truer one.
  const tolerance = (task.cost?.magnitude ?? 0) * 1e-6;
  const faults = [
    impure && objective !== "errors" && !problem.maxErrors && "is not pure",
    ...(audit?.faults ?? []),
    ...(task.wholeTree ? wholeTreeFaults(dataset, problem, tree) : []),
    depth > (problem.maxDepth ?? Infinity) && `has depth ${depth}`,
    splits > (problem.maxSplits ?? Infinity) && `has ${splits} splits`,
    !(Math.abs(cost - claimed) <= tolerance) && `costs ${cost}, not ${claimed}`,
  ].filter(Boolean);
  if (faults.length > 0) throw new VerificationError(`the tree found ${faults.join(" and ")}`);
  const loss = audit && problem.loss === "squared" ? audit.breakdown.loss : wrong / scale;
  const figures = { tree, cost, splits, nodes: 2 * splits + 1, depth, errors: loss };
  return audit && objective === "errors" ? { ...figures, breakdown: audit.breakdown } : figures;
}
