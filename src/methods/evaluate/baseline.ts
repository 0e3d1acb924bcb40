import type { Dataset } from "../../data/dataset.js";
import type { Problem } from "../../problem/problem.js";
import { type RankTree, tidied } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import { prepareTask } from "../../problem/task.js";
import { toTree } from "../../problem/to-tree.js";
import { growGreedily } from "../../run/first-tree.js";
import { Scoreboard } from "../../support/scoreboard.js";
import type { Tree } from "../../tree/tree.js";

/**
 * The greedy tree on the same tests and weights and within the same limits. Where there are costs
 * or constraints it heeds them and is cut back to suit them, which can fail.
 */
export async function greedyBaseline(
  train: Dataset,
  problem: Problem,
  isOver: () => boolean,
): Promise<{ tree: Tree; breaksConstraints: boolean }> {
  const task = prepareTask(train, problem);
  const grown = await growGreedily(task, isOver);
  const board = new Scoreboard<RankTree>();
  for (const tree of grown) board.offer(candidateOf(task, tree));
  const tree = board.best?.value ?? tidied(task.instance, grown[0]);
  return {
    tree: toTree(train, task.instance, tree, task.terms?.targets),
    breaksConstraints: !board.best && task.demands.length > 0,
  };
}
