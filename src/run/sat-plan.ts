import { DEFAULT_ENCODING, isBuiltIn, loadEncoding } from "../../encodings/registry.js";
import type { Dataset } from "../data/dataset.js";
import type { SatSettings } from "../engines/sat/context.js";
import type { SatInput } from "../engines/sat/job.js";
import type { EncodingOptions } from "../engines/sat/options.js";
import { checkSupport } from "../engines/sat/question.js";
import { TEAM_BYTES } from "../engines/sat/team.js";
import { sharedMemory, sharesMemory } from "../host/machine.js";
import { pacer } from "../host/pacing.js";
import { resolve } from "../host/paths.js";
import type { LocalJob, ThreadJob } from "../host/threads/supervise.js";
import {
  WHOLE_TREE_DEMANDS,
  type WithOwnRules,
} from "../problem/constraints/whole-tree/options.js";
import { PROBLEM_OPTIONS, type Problem } from "../problem/problem.js";
import type { RankTree } from "../problem/rank-tree.js";
import type { Task } from "../problem/task.js";
import { chooseSolver } from "../sat/solvers/choice.js";
import { InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { pickOptions } from "../support/option-table.js";
import type { Scoreboard } from "../support/scoreboard.js";
import { memoryBytesOf, type SolveOptions, threadsOf } from "./options.js";

/**
 * The problem that the options state, with the clauses of `rules` if they have any. Those name rows
 * by position, so `dataset` is the one that the user gave.
 */
export async function problemOf(
  dataset: Dataset,
  options: Problem & EncodingOptions,
): Promise<Problem & WithOwnRules> {
  const problem = pickOptions(PROBLEM_OPTIONS, options);
  if (options.rules === undefined) return problem;
  const { recordRules } = await import("../engines/sat/own-rules.js");
  return { ...problem, ownRules: await recordRules(dataset, problem, options.rules) };
}

export const SAT_JOB = "bundles/sat.js";
/** Runs that end sooner than this stay on one thread. */
const HELPER_DELAY_MILLISECONDS = 200;

/**
 * The jobs of the SAT engine, one for each thread. There is one alone if the encoding is an object
 * or the solver a child process: those stay with the caller, and only the solving happens elsewhere.
 */
export async function satJobs(
  task: Task,
  options: SolveOptions,
  board: Scoreboard<RankTree>,
): Promise<(ThreadJob | LocalJob)[]> {
  const { encoding: given = DEFAULT_ENCODING, seed = 0 } = options;
  const encoding = await loadEncoding(given);
  const encodingOptions = checkSupport(encoding, task, options.encodingOptions);
  const solver = await chooseSolver(options);
  const needsAllRows = task.demands.some((key) => !WHOLE_TREE_DEMANDS.includes(key));
  if (needsAllRows && options.incremental) {
    throw new InputError(
      "costs and constraints need every row at once, so incremental must be off",
    );
  }
  const inThread = typeof given === "string" && solver.kind === "embedded";
  if (options.improve === "on" && !inThread) {
    throw new InputError("--improve needs an embedded solver, and an encoding by its name or path");
  }
  const settings: SatSettings = {
    task,
    encodingOptions,
    cardinality: options.cardinality,
    // An external solver starts afresh at every call, so counterexamples would waste its work.
    incremental: options.incremental ?? (solver.kind === "embedded" && !needsAllRows),
    maxsat: options.maxsat ?? "linear",
    formulaOrder: options.formulaOrder,
    // The other encodings are there to be compared, so nothing helps them unasked.
    improve: options.improve ? options.improve === "on" : inThread && given === DEFAULT_ENCODING,
    seed,
    memoryBytes: memoryBytesOf(options),
  };
  board.record({ encoding: encoding.name, solver: solver.name, rowsUsed: 0 });

  if (typeof given === "string" && solver.kind === "embedded") {
    const name = isBuiltIn(given) ? given : resolve(given);
    const input: SatInput = { ...settings, encoding: name, solver: solver.name };
    return threadJobs(
      input,
      given === DEFAULT_ENCODING ? threadsOf(options) : (options.threads ?? 1),
    );
  }
  const local: LocalJob = async (stop) => {
    const { proveBySat } = await import("../engines/sat/prove.js");
    const { threadedSolvers } = await import("../sat/solvers/threaded.js");
    const finished = new AbortController();
    const over = AbortSignal.any([stop, finished.signal]);
    const newSolver =
      solver.kind === "external" ? solver.factory(over) : threadedSolvers(solver.name, seed, over);
    const pace = pacer();
    const pause = (): Promise<void> | undefined => pace()?.then(() => board.checkpoint());
    try {
      await proveBySat({ ...settings, encoding, board, newSolver, pause });
    } finally {
      finished.abort();
    }
  };
  return [local];
}

function threadJobs(input: SatInput, size: number): ThreadJob[] {
  if (size === 1 || !sharesMemory) return [{ module: SAT_JOB, input }];
  const shared = sharedMemory(TEAM_BYTES);
  return range(size).map((member) => ({
    module: SAT_JOB,
    input: {
      ...input,
      team: { member, size, shared },
      seed: input.seed + member,
      // The others leave once a formula is too large for all to hold a copy.
      memoryBytes: member === 0 ? input.memoryBytes : input.memoryBytes / size,
    } satisfies SatInput,
    delay: member === 0 ? 0 : HELPER_DELAY_MILLISECONDS,
  }));
}
