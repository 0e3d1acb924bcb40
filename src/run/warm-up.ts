import { warmWorker } from "../host/threads/pool.js";
import { objectiveOf } from "../problem/problem.js";
import { chooseEngine } from "./engine.js";
import type { SolveOptions } from "./options.js";
import { SAT_JOB } from "./sat-plan.js";
import { plainSearchJob } from "./search-plan.js";

/** Starts the thread that `solve` will need, so that it loads while the data is read. */
export function warmUp(options: SolveOptions): void {
  warmWorker(chooseEngine(options) === "sat" ? SAT_JOB : plainSearchJob(objectiveOf(options)));
}
