import { pacer } from "../host/pacing.js";
import { WHOLE_TREE_DEMANDS } from "../problem/constraints/whole-tree/options.js";
import { GreedyGrowth, type GreedyLimits } from "../problem/greedy.js";
import { allRows, majorityLeaf, type RankTree } from "../problem/rank-tree.js";
import { candidateOf, countingBound } from "../problem/score.js";
import type { Task } from "../problem/task.js";
import { AllowedCuts } from "../problem/terms/allowed-cuts.js";
import { rulesOf } from "../problem/terms/rules.js";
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
  if (board.settled) return;
  for (const tree of await growGreedily(task, isOver)) board.offer(candidateOf(task, tree));
}

/**
 * The greedy trees for a task, or as much of them as has grown shortly after `isOver`. Under costs
 * or constraints, `candidateOf` must still cut them back.
 */
export async function growGreedily(task: Task, isOver: () => boolean): Promise<RankTree[]> {
  const trees: RankTree[] = [];
  const pace = pacer();
  let cutoff = Infinity;
  for (const limits of waysToGrow(task)) {
    const growth = new GreedyGrowth(task.instance, limits);
    for (const _ of growth.steps()) {
      const pause = pace();
      if (!pause) continue;
      await pause;
      if (isOver()) cutoff = Math.min(cutoff, performance.now() + OVERTIME_MILLISECONDS);
      if (performance.now() > cutoff) return [...trees, growth.tree()];
    }
    trees.push(growth.tree());
  }
  return trees;
}

/** These say nothing about any one cut. */
const NOT_ON_CUTS = [
  "maxErrors",
  "shiftBudget",
  "robustness",
  "costMatrix",
  "score",
  ...WHOLE_TREE_DEMANDS,
];

/** Under constraints, a tree that heeds them as it grows, and one that is only cut back to them. */
function waysToGrow(task: Task): GreedyLimits[] {
  const { maxDepth, maxSplits, splitCost, demands } = task;
  if (demands.length === 0) return [{ maxDepth, maxSplits, splitCost }];
  const free = { maxDepth, maxSplits };
  if (demands.every((key) => NOT_ON_CUTS.includes(key))) return [free];
  const rules = rulesOf(task);
  const heeding = { ...free, allowed: new AllowedCuts(rules) };
  if (!task.terms?.targets) return [heeding, free];
  const isCheap = (rows: Int32Array): boolean =>
    rules.relaxedCost(rules.tallies.of(rows)) <= splitCost;
  return [{ ...heeding, isCheap }];
}
