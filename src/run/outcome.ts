import type { Dataset } from "../data/dataset.js";
import type { Outcome, StopReason, TreeFigures } from "../problem/outcome.js";
import type { RankTree } from "../problem/rank-tree.js";
import { costOf, countingBound } from "../problem/score.js";
import type { Task } from "../problem/task.js";
import { verifiedFigures } from "../problem/verify.js";
import type { Scoreboard } from "../support/scoreboard.js";

/** The board's lower bound as a bound on `cost`. */
export function lowerBoundOf(task: Task, { lowerBound, best }: Scoreboard<RankTree>): number {
  let bound = costOf(task, lowerBound);
  if (task.objective === "depth-size") {
    // A bound on splits holds at one depth only, which must be known to be the least.
    const atLeastDepth = lowerBound[0] === best?.score[0] ? bound : 0;
    bound = Math.max(atLeastDepth, lowerBound[0], countingBound(task)[1]);
  }
  return best ? Math.min(bound, costOf(task, best.score)) : bound;
}

/** Verifies the board's best tree, and states what is and is not proven. */
export function outcomeOf(
  dataset: Dataset,
  task: Task,
  board: Scoreboard<RankTree>,
  reason: StopReason,
  started: number,
): Outcome {
  const { memoryLimit, families, ...counts } = board.statistics;
  const figures = board.best && verifiedFigures(dataset, task, board.best);
  const notes = [
    ...(memoryLimit && !board.settled ? [`Stopped early: ${memoryLimit}.`] : []),
    ...(board.settled ? explanations(task, figures) : []),
  ];
  const statistics = { ...counts, rows: task.instance.rowCount };
  const { objective } = task;
  const common = {
    seconds: (performance.now() - started) / 1000,
    statistics,
    notes,
    ...(families !== undefined && { families: JSON.parse(String(families)) }),
  };
  if (!figures && board.settled) return { status: "infeasible", objective, ...common };
  const lowerBound = lowerBoundOf(task, board);
  if (!figures) return { status: "unknown", objective, reason, lowerBound, ...common };
  const { cost, tree, ...shape } = figures;
  // In regression the verified cost may differ from the board's in its last digit.
  const bound = board.settled ? cost : Math.min(lowerBound, cost);
  const result = { objective, cost, lowerBound: bound, ...shape, ...common, tree };
  return board.settled
    ? { status: "optimal", ...result }
    : { status: "feasible", reason, ...result };
}

function explanations(task: Task, figures: TreeFigures | undefined): string[] {
  const { maxDepth, maxSplits } = task.problem;
  const limits = [
    maxDepth !== undefined && `--max-depth ${maxDepth}`,
    maxSplits !== undefined && `--max-splits ${maxSplits}`,
  ].filter(Boolean);
  const within = limits.length > 0 ? ` within ${limits.join(" and ")}` : "";
  const hasTerms = task.terms !== undefined;
  if (!figures) {
    return [hasTerms ? `No tree${within} meets the constraints.` : `No pure tree exists${within}.`];
  }
  if (figures.splits > 0) return [];
  let why = `no tree${within} beats the majority class`;
  const alone = task.terms?.targets?.alone;
  if (alone === undefined ? new Set(task.instance.labels).size === 1 : alone === 0)
    why = "every row has the same label";
  else if (task.instance.pointCount === 1) why = "no test tells any two rows apart";
  else if (hasTerms) why = `no tree${within} does better under the costs and constraints`;
  else if (task.splitCost > 0) why += " by more than its splits cost";
  return [`The best tree is a single leaf: ${why}.`];
}
