import type { Dataset } from "../../data/dataset.js";
import type { Problem } from "../../problem/problem.js";
import { tidied } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { prepareTask } from "../../problem/task.js";
import { toTree } from "../../problem/to-tree.js";
import { growGreedily } from "../../run/first-tree.js";
import type { Tree } from "../../tree/tree.js";

/**
 * The Gini tree on the same tests and weights and within the same limits. Where there are costs
 * or constraints it is cut back to suit them, which can fail.
 */
export async function greedyBaseline(
  train: Dataset,
  problem: Problem,
  isOver: () => boolean,
): Promise<{ tree: Tree; breaksConstraints: boolean }> {
  const task = prepareTask(train, problem);
  const grown = await growGreedily(task, isOver);
  const candidate = candidateOf(task, grown);
  return {
    tree: toTree(train, task.instance, candidate?.value ?? tidied(task.instance, grown)),
    breaksConstraints: !candidate && task.demands.length > 0,
  };
}
