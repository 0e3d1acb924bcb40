import type { Dataset } from "../data/dataset.js";
import type { FeatureSpec } from "../data/features.js";
import { InputError } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import { checkOptions, pickOptions } from "../support/option-table.js";
import { candidateFeatures } from "./binarize.js";
import { conflictError, hasConflicts, majorityLabels } from "./conflicts.js";
import { hasWholeTreeRules } from "./constraints/whole-tree/options.js";
import { withWholeTree } from "./constraints/whole-tree/resolve.js";
import type { WholeTree } from "./constraints/whole-tree/whole-tree.js";
import { buildInstance, type Instance, withDistinctFeatures } from "./instance.js";
import { type Objective, objectiveOf, PROBLEM_OPTIONS, type Problem } from "./problem.js";
import { TERM_OPTIONS } from "./terms/options.js";
import { TermsPlan } from "./terms/plan.js";
import type { Terms } from "./terms/terms.js";
import { wholeWeights } from "./weights.js";

/** A `Problem` checked and resolved against its data. Plain data, for any engine or thread. */
export interface Task {
  readonly problem: Problem;
  readonly objective: Objective;
  /** For a pure objective it holds no conflicts, unless `maxErrors` allows for them. */
  readonly instance: Instance;
  /** Both limits are finite: they are capped at what the data can use. */
  readonly maxDepth: number;
  readonly maxSplits: number;
  /** The split penalty, in the units of the instance's weights. */
  readonly splitCost: number;
  /** How many of those units make one error. */
  readonly scale: number;
  /** Keys of `problem` that an engine must honour or refuse, beyond the objective and limits. */
  readonly demands: readonly string[];
  /** Present if any cost or constraint was given, even one that weights or features absorb. */
  readonly terms?: Terms;
  /** Present, with `terms`, if any rule spans the whole tree. */
  readonly wholeTree?: WholeTree;
  /**
   * For `errors`, `cost` is (score + offset) / divisor; absent, they are 0 and `scale`. Regression
   * drops the digits that are noise next to `magnitude`.
   */
  readonly cost?: {
    readonly offset: number;
    readonly divisor: number;
    readonly magnitude?: number;
  };
}

/**
 * Throws an `InfeasibleError` when conflicts rule out a pure tree. A decoding file passes the
 * `features` that its formula was built on.
 */
export function prepareTask(
  dataset: Dataset,
  problem: Problem,
  features?: readonly FeatureSpec[],
): Task {
  checkOptions(PROBLEM_OPTIONS, problem, ["ownRules"]);
  const { splitPenalty = 0 } = problem;
  const objective = objectiveOf(problem);
  if (objective !== "errors" && splitPenalty > 0) {
    throw new InputError("--split-penalty needs --objective errors");
  }
  if (objective === "errors" && problem.conflicts === "majority") {
    throw new InputError("--conflicts is for pure trees; --objective errors counts every row");
  }

  const spansTree = hasWholeTreeRules(problem);
  const hasTerms = spansTree || Object.keys(pickOptions(TERM_OPTIONS, problem)).length > 0;
  const plan = hasTerms ? new TermsPlan(dataset, problem, objective) : undefined;
  const { weights, scale } = plan ?? wholeWeights(dataset, problem, [splitPenalty]);
  const specs = features ?? plan?.features() ?? candidateFeatures(dataset, problem);
  // Regression merges all equal rows, whatever their labels.
  const labels = problem.loss === "squared" ? new Int32Array(weights.length) : dataset.labels;
  let instance = buildInstance(dataset, specs, weights, labels);
  if (objective !== "errors" && !problem.maxErrors && hasConflicts(instance)) {
    if (problem.conflicts !== "majority") throw conflictError(dataset, instance, problem);
    instance = buildInstance(dataset, specs, weights, majorityLabels(dataset, instance));
  }
  if (!features) instance = plan?.withUsefulFeatures(instance) ?? withDistinctFeatures(instance);

  // Every split of a best tree parts two points, and no path repeats a test.
  const testCount = sum(instance.features.map(({ rankCount }) => rankCount - 1));
  const parting = plan?.mostUsefulSplits(instance) ?? instance.pointCount - 1;
  const usefulSplits = Math.min(problem.maxSplits ?? Infinity, parting);
  const maxDepth = Math.min(problem.maxDepth ?? Infinity, usefulSplits, testCount);
  const maxSplits = Math.min(usefulSplits, 2 ** maxDepth - 1);
  const splitCost = Math.round(splitPenalty * scale);
  const task = {
    problem,
    objective,
    instance,
    maxDepth,
    maxSplits,
    splitCost,
    scale,
    demands: [],
  };
  const complete = plan ? plan.complete(task) : task;
  return spansTree ? withWholeTree(dataset, complete) : complete;
}
