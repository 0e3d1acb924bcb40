import { checkDataset } from "../data/check-dataset.js";
import type { Dataset } from "../data/dataset.js";
import { supervise } from "../host/threads/supervise.js";
import type { Outcome } from "../problem/outcome.js";
import { objectiveOf } from "../problem/problem.js";
import type { RankTree } from "../problem/rank-tree.js";
import { costOf } from "../problem/score.js";
import { prepareTask, type Task } from "../problem/task.js";
import { verifiedFigures } from "../problem/verify.js";
import { withoutWeightlessRows } from "../problem/weights.js";
import { InfeasibleError } from "../support/errors.js";
import { checkOptions } from "../support/option-table.js";
import { Scoreboard } from "../support/scoreboard.js";
import type { Tree } from "../tree/tree.js";
import { CERTIFICATE_OPTIONS, certifierFor } from "./certify/options.js";
import { engineForTask } from "./engine.js";
import { seedWithGreedyTree, seedWithLeaf } from "./first-tree.js";
import { jobsFor } from "./jobs.js";
import { type Progress, SOLVE_OPTIONS, type SolveOptions } from "./options.js";
import { lowerBoundOf, outcomeOf } from "./outcome.js";
import { problemOf } from "./sat-plan.js";

/**
 * Finds an optimal tree. A time limit or abort is no error: the outcome then has the best tree
 * so far and a lower bound. Throws an `InputError` for options that cannot be honoured.
 */
export async function solve(dataset: Dataset, options: SolveOptions = {}): Promise<Outcome> {
  const started = performance.now();
  checkDataset(dataset, "solve");
  checkOptions({ ...SOLVE_OPTIONS, ...CERTIFICATE_OPTIONS }, options, [
    "signal",
    "onProgress",
    "readWith",
  ]);
  const rows = withoutWeightlessRows(dataset, options);
  const { signal, onProgress, timeLimit = Infinity, gap = 0 } = options;
  const objective = objectiveOf(options);
  const deadline = started + 1000 * timeLimit;
  const certifier = await certifierFor(rows, options, deadline);

  let task: Task;
  try {
    task = prepareTask(rows, await problemOf(dataset, options));
  } catch (error) {
    if (!(error instanceof InfeasibleError)) throw error;
    const seconds = (performance.now() - started) / 1000;
    const notes = [error.message];
    const outcome: Outcome = { status: "infeasible", objective, seconds, statistics: {}, notes };
    return certifier?.finish(outcome) ?? outcome;
  }

  const engine = engineForTask(task, options);
  const board = new Scoreboard<RankTree>();
  board.record({ engine });
  const planned = await jobsFor(engine, task, options, board);
  const jobs = (await certifier?.prepare(task, planned)) ?? planned;
  const isOver = (): boolean => signal?.aborted || performance.now() >= deadline;
  // The search has its optimum at this depth about as soon as a greedy tree would be grown.
  const greedyLast = engine === "search" && objective === "errors" && task.maxDepth <= 2;
  seedWithLeaf(task, board);
  if (!greedyLast) await seedWithGreedyTree(task, board, isOver);

  const onChange = (): void => {
    // An infinite bound is no progress to show: it is the outcome.
    if (board.lowerBound[0] < Infinity) onProgress?.(progressOf(rows, task, board, started));
  };
  const goodEnough = (): boolean => {
    if (gap === 0 || !board.best) return false;
    const { score } = board.best;
    if (objective === "depth-size" && board.lowerBound[0] < score[0]) return false;
    return costOf(task, score) - lowerBoundOf(task, board) <= gap * costOf(task, score);
  };
  onChange();
  const ending = await supervise({ board, jobs, deadline, signal, onChange, goodEnough });
  if (greedyLast) await seedWithGreedyTree(task, board, isOver);
  const outcome = outcomeOf(rows, task, board, ending, started);
  return certifier?.finish(outcome, { task, board }) ?? outcome;
}

function progressOf(
  dataset: Dataset,
  task: Task,
  board: Scoreboard<RankTree>,
  started: number,
): Progress {
  const { best } = board;
  const { families, ...counts } = board.statistics;
  let tree: Tree | undefined;
  return {
    seconds: (performance.now() - started) / 1000,
    lowerBound: lowerBoundOf(task, board),
    cost: best && costOf(task, best.score),
    statistics: counts,
    // Restating a tree takes a pass over the rows, which most listeners do not need.
    get tree() {
      tree ??= best && verifiedFigures(dataset, task, best).tree;
      return tree;
    },
  };
}
