import type { RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import { type Score, Scoreboard } from "../../../support/scoreboard.js";
import { Run } from "../errors/run.js";
import type { Verdict } from "./cache.js";

/** The best tree within the limits if it costs less than `limit`; else a bound of `limit` or more. */
export type RootSolver = (
  depth: number,
  splits: number,
  limit: number,
) => Verdict & { score?: Score };

/** For a series of questions about weighted errors alone, which that search answers faster. */
export function plainSolver(task: Task, cacheBytes: number, checkpoint: () => void): RootSolver {
  const board = new Scoreboard<RankTree>();
  board.link = { publish() {}, poll: checkpoint };
  const plain: Task = { ...task, objective: "errors", demands: [] };
  const alone = { seed: 0, lane: 0, laneCount: 1, shared: new SharedArrayBuffer(0), gap: 0 };
  const { solver, prices } = new Run({ task: plain, cacheBytes, ...alone }, board, {});
  const { rows } = solver;
  return (depth, splits, limit) => {
    const packedLimit = prices.costOf([limit, 0]);
    const cost = solver.solve(rows.root, depth, splits, packedLimit);
    if (cost >= packedLimit) return { cost: limit, tree: undefined };
    const tree = rows.reoriented(solver.chosenTree(rows.root, depth, cost));
    const score = prices.scoreOf(cost);
    return { cost: score[0], tree, score };
  };
}
