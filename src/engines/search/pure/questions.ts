import type { RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import { IMPOSSIBLE, isBelow, type Score, type Scoreboard } from "../../../support/scoreboard.js";
import type { Limits } from "./kernel.js";

/** Is there a pure tree within these limits? */
export interface Question extends Limits {
  /** The lower bound if there is none. */
  readonly refutation: Score;
}

/** Whether either answer would still be news. */
export const isOpen = ({ refutation }: Question, board: Scoreboard<RankTree>): boolean =>
  isBelow(board.lowerBound, refutation) && !isBelow(board.upperBound, refutation);

/** A question whose refutation raises the bound by `stride`, or as far as the best tree allows. */
export function nextQuestion(task: Task, board: Scoreboard<RankTree>, stride: number): Question {
  const { problem, objective, maxSplits, maxDepth } = task;
  const [low, lowSplits] = board.lowerBound;
  const [high, highSplits] = board.upperBound;
  const reach = (from: number, below: number): number =>
    Math.min(from + stride - 1, below - 1, maxSplits);

  if (objective === "size") {
    // While there is no tree, the depth alone may rule all out, and that is quicker to show.
    const depthOnly =
      high === Infinity && problem.maxDepth !== undefined && problem.maxSplits === undefined;
    const splits = depthOnly ? maxSplits : reach(low, high);
    const refutation: Score = splits === maxSplits ? IMPOSSIBLE : [splits + 1, 0];
    return { maxSplits: splits, maxDepth, refutation };
  }
  if (low < high) {
    const deeper: Score = [low + 1, objective === "depth" ? 0 : low + 1];
    return { maxSplits, maxDepth: low, refutation: low >= maxDepth ? IMPOSSIBLE : deeper };
  }
  const splits = reach(lowSplits, highSplits);
  return { maxSplits: splits, maxDepth: low, refutation: [low, splits + 1] };
}

/** The bound that follows when every pure tree has at least this many splits. */
export function boundFromSplits(task: Task, splits: number, [knownDepth]: Score): Score {
  if (splits > task.maxSplits) return IMPOSSIBLE;
  if (task.objective === "size") return [splits, 0];
  const depth = Math.max(knownDepth, Math.ceil(Math.log2(splits + 1)));
  return [depth, task.objective === "depth" ? 0 : splits];
}
