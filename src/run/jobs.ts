import type { ColumnSetsInput } from "../engines/search/errors/column-sets.js";
import { sharesMemory } from "../host/machine.js";
import type { LocalJob, ThreadJob } from "../host/threads/supervise.js";
import type { RankTree } from "../problem/rank-tree.js";
import type { Task } from "../problem/task.js";
import type { Scoreboard } from "../support/scoreboard.js";
import { chooseEngine } from "./engine.js";
import { memoryBytesOf, type SolveOptions, threadsOf } from "./options.js";
import { satJobs } from "./sat-plan.js";
import { planSearch } from "./search-plan.js";

/** The work of a run, as jobs that share its scoreboard. */
export async function jobsFor(
  engine: "sat" | "search",
  task: Task,
  options: SolveOptions,
  board: Scoreboard<RankTree>,
): Promise<(ThreadJob | LocalJob)[]> {
  if (engine === "search") return planSearch(task, options);
  // Where it was `auto` that chose SAT, the search may spend one thread on bounds.
  const threads = threadsOf(options);
  const boundable = task.wholeTree && task.objective === "errors" && !task.terms?.shifts;
  if (!boundable || chooseEngine(options) === "sat" || threads === 1 || !sharesMemory) {
    return satJobs(task, options, board);
  }
  const input: ColumnSetsInput = { task, cacheBytes: memoryBytesOf(options) / threads };
  return [
    ...(await satJobs(task, { ...options, threads: threads - 1 }, board)),
    { module: "src/engines/search/errors/column-sets.js", input },
  ];
}
