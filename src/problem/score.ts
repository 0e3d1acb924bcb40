import { isBelow, type Score } from "../support/scoreboard.js";
import { obeysWholeTree, wholeTreeVariants } from "./constraints/whole-tree/obey.js";
import { unavoidableErrors } from "./instance.js";
import { roundedBeside } from "./objectives/squared.js";
import { leafOfRow, type RankTree, splitCount, tidied, treeDepth } from "./rank-tree.js";
import type { Task } from "./task.js";
import { costUnderTerms, floorUnderTerms, tidiedUnderTerms } from "./terms/assess.js";

/** A tree with its score, ready for a scoreboard. */
export interface Candidate {
  readonly value: RankTree;
  readonly score: Score;
}

/**
 * `size`: [splits, 0]. `depth`: [depth, 0]. `depth-size`: [depth, splits].
 * `errors`: [errors + splitCost · splits, splits]. Costs, scores and shifts change what `errors`
 * stands for. Undefined if the tree does not qualify.
 */
export function scoreOf(task: Task, tree: RankTree): Score | undefined {
  const { instance, objective } = task;
  const [splits, depth] = [splitCount(tree), treeDepth(tree)];
  if (splits > task.maxSplits || depth > task.maxDepth) return undefined;
  if (task.wholeTree && !obeysWholeTree(task, tree)) return undefined;
  if (task.demands.length > 0) {
    const cost = costUnderTerms(task, tree);
    if (cost === Infinity) return undefined;
    // In regression, a tiny price on each split breaks the ties.
    if (objective === "errors") return [cost, task.terms?.targets ? 0 : splits];
  } else {
    let errors = 0;
    for (let row = 0; row < instance.rowCount; row++) {
      if (leafOfRow(instance, tree, row).label !== instance.labels[row])
        errors += instance.weights[row];
    }
    if (objective === "errors") return [errors + task.splitCost * splits, splits];
    if (errors > 0) return undefined;
  }
  if (objective === "size") return [splits, 0];
  return [depth, objective === "depth" ? 0 : splits];
}

/** Tidies and scores what an engine found. */
export function candidateOf(task: Task, tree: RankTree): Candidate | undefined {
  const tidy = task.demands.length > 0 ? tidiedUnderTerms(task, tree) : tidied(task.instance, tree);
  let best: Candidate | undefined;
  for (const value of task.wholeTree ? wholeTreeVariants(task, tree, tidy) : [tidy]) {
    const score = scoreOf(task, value);
    if (score && (!best || isBelow(score, best.score))) best = { value, score };
  }
  return best;
}

/** What counting classes and conflicts proves, with no search. */
export function countingBound(task: Task): Score {
  const { instance, objective, maxDepth, maxSplits, demands } = task;
  if (demands.length > 0 && (objective === "errors" || task.problem.maxErrors)) {
    const floor = floorUnderTerms(task);
    if (floor === Infinity) return [Infinity, Infinity];
    return [objective === "errors" ? floor : 0, 0];
  }
  if (objective === "errors") return [unavoidableErrors(instance), 0];
  const splits = new Set(instance.labels).size - 1;
  const depth = Math.ceil(Math.log2(splits + 1));
  if (splits > maxSplits || depth > maxDepth) return [Infinity, Infinity];
  if (objective === "size") return [splits, 0];
  return [depth, objective === "depth" ? 0 : splits];
}

/** The `cost` that a user sees for a score. */
export function costOf({ objective, scale, cost }: Task, [first, second]: Score): number {
  if (objective !== "errors") return objective === "depth-size" ? second : first;
  if (!cost) return first / scale;
  const value = (first + cost.offset) / cost.divisor;
  return cost.magnitude ? roundedBeside(Math.max(0, value), cost.magnitude) : value;
}
