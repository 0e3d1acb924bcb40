import { expect } from "vitest";
import { complete, search as searchErrors } from "../../../src/engines/search/errors/search.js";
import { search as searchPure } from "../../../src/engines/search/pure/search.js";
import { engineFor } from "../../../src/problem/engines.js";
import { prepareTask } from "../../../src/problem/task.js";
import { verifiedFigures } from "../../../src/problem/verify.js";
import { seedBoard } from "../../../src/run/first-tree.js";
import { InfeasibleError } from "../../../src/support/errors.js";
import { Scoreboard } from "../../../src/support/scoreboard.js";
import { runOf } from "../../engines/search/errors-support.js";
import { satBoard } from "../../support/sat.js";

/** Costs that fold into weights go to the plain searches, as they do in a run. */
async function searchBoard(task, { cacheBytes = 2 ** 24, ...tuning }) {
  const board = new Scoreboard();
  const shared = new SharedArrayBuffer(1 << 20);
  const input = { task, seed: 0, cacheBytes, lane: 0, laneCount: 1, shared, gap: 0 };
  const isTunable = task.objective === "errors" && !task.terms?.shifts;
  if (isTunable) complete(runOf(task, input, tuning, board));
  else if (task.demands.length > 0) await searchErrors(input, board);
  else {
    await seedBoard(task, board);
    if (!board.settled) searchPure({ ...input, cacheBytes: 2 ** 20 }, board);
  }
  return board;
}

function taskUnlessInfeasible(dataset, problem) {
  try {
    return prepareTask(dataset, problem);
  } catch (error) {
    if (error instanceof InfeasibleError) return undefined;
    throw error;
  }
}

/**
 * The verified figures of the proven optimum, found in this thread; undefined if there is no tree,
 * and null if the engine does not offer the problem.
 */
export async function optimumBy(engine, dataset, problem, settings = {}) {
  const task = taskUnlessInfeasible(dataset, problem);
  if (!task) return undefined;
  if (![engine, "either"].includes(engineFor(task))) return null;
  const board = await (engine === "sat"
    ? satBoard(task, { ...settings, incremental: false })
    : searchBoard(task, settings));
  expect(board.settled).toBe(true);
  return board.best && verifiedFigures(dataset, task, board.best);
}
