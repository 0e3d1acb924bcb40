import type { Dataset } from "../../data/dataset.js";
import { pacer } from "../../host/pacing.js";
import { GreedyGrowth } from "../../problem/greedy.js";
import { classWeights } from "../../problem/instance.js";
import type { Problem } from "../../problem/problem.js";
import {
  allRows,
  isLeaf,
  majorityLeaf,
  partitionRows,
  type RankTree,
  tidied,
} from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { toTree } from "../../problem/to-tree.js";
import { sum } from "../../support/numbers.js";
import type { Tree } from "../../tree/tree.js";

/**
 * The Gini tree on the same tests and weights and within the same limits. Where there are costs
 * or constraints it is cut back to suit them, which can fail.
 */
export async function greedyBaseline(
  train: Dataset,
  problem: Problem,
  signal?: AbortSignal,
): Promise<{ tree: Tree; breaksConstraints: boolean }> {
  const task = prepareTask(train, problem);
  const growth = new GreedyGrowth(task.instance, task);
  const pace = pacer();
  for (const _ of growth.steps()) {
    await pace();
    if (signal?.aborted) break;
  }
  // With demands, `candidateOf` does the cutting back.
  const penalised = task.splitCost > 0 && task.demands.length === 0;
  const grown = penalised ? withPayingSplits(task, growth.tree()).tree : growth.tree();
  const candidate = candidateOf(task, grown);
  return {
    tree: toTree(train, task.instance, candidate?.value ?? tidied(task.instance, grown)),
    breaksConstraints: !candidate && task.demands.length > 0,
  };
}

/** Removes the subtrees that save fewer errors than their splits cost. */
function withPayingSplits(
  task: Task,
  tree: RankTree,
  rows = allRows(task.instance),
): { tree: RankTree; cost: number } {
  const leaf = majorityLeaf(task.instance, rows);
  const totals = classWeights(task.instance, rows);
  const asLeaf = { tree: leaf, cost: sum(totals) - totals[leaf.label] };
  if (isLeaf(tree)) return asLeaf;
  const [yesRows, noRows] = partitionRows(task.instance, rows, tree);
  const [yes, no] = [
    withPayingSplits(task, tree.yes, yesRows),
    withPayingSplits(task, tree.no, noRows),
  ];
  const cost = task.splitCost + yes.cost + no.cost;
  return cost < asLeaf.cost ? { tree: { ...tree, yes: yes.tree, no: no.tree }, cost } : asLeaf;
}
