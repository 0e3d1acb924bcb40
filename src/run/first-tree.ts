import { pacer } from "../host/pacing.js";
import { GreedyGrowth } from "../problem/greedy.js";
import { allRows, majorityLeaf, type RankTree } from "../problem/rank-tree.js";
import { candidateOf, countingBound } from "../problem/score.js";
import type { Task } from "../problem/task.js";
import type { Scoreboard } from "../support/scoreboard.js";

/** The greedy tree may take this long past a stop, so that the shortest limit gives an answer. */
const OVERTIME_MILLISECONDS = 150;

/** Puts the lone leaf, a greedy tree and the counting bound on the board. */
export async function seedBoard(
  task: Task,
  board: Scoreboard<RankTree>,
  isOver: () => boolean = () => false,
): Promise<void> {
  seedWithLeaf(task, board);
  await seedWithGreedyTree(task, board, isOver);
}

export function seedWithLeaf(task: Task, board: Scoreboard<RankTree>): void {
  board.raise(countingBound(task));
  board.offer(candidateOf(task, majorityLeaf(task.instance, allRows(task.instance))));
}

export async function seedWithGreedyTree(
  task: Task,
  board: Scoreboard<RankTree>,
  isOver: () => boolean,
): Promise<void> {
  if (!board.settled) board.offer(candidateOf(task, await growGreedily(task, isOver)));
}

/** The greedy tree for a task, or as much of it as has grown shortly after `isOver`. */
export async function growGreedily(task: Task, isOver: () => boolean): Promise<RankTree> {
  // Under other costs or constraints, `candidateOf` does the cutting back.
  const splitCost = task.demands.length > 0 ? 0 : task.splitCost;
  const growth = new GreedyGrowth(task.instance, { ...task, splitCost });
  const pace = pacer();
  let cutoff = Infinity;
  for (const _ of growth.steps()) {
    const pause = pace();
    if (!pause) continue;
    await pause;
    if (isOver()) cutoff = Math.min(cutoff, performance.now() + OVERTIME_MILLISECONDS);
    if (performance.now() > cutoff) break;
  }
  return growth.tree();
}
