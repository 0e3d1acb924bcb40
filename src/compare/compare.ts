import { setMaxListeners } from "../host/processes.js";
import { checkArgument, OBJECT, optional, PATH } from "../support/arguments.js";
import { range } from "../support/numbers.js";
import { checkOptions } from "../support/option-table.js";
import { defined } from "./collections.js";
import { findContradictions } from "./contradictions.js";
import type { Experiment } from "./experiment.js";
import { EXECUTION_OPTIONS, type ExecutionOptions } from "./options.js";
import { type PlannedRun, planRuns } from "./plan/plan.js";
import { RESULT_FORMAT, type RunRecord, slotOf, versionFor } from "./record.js";
import { ResultLog } from "./results.js";
import { describeEnvironment } from "./run/environment.js";
import { runIsolated } from "./run/isolate.js";

export interface CompareOptions extends ExecutionOptions {
  /** A JSON Lines file to append to. Runs that it already holds are not repeated. */
  readonly output?: string;
  /** Stops the runs under way, which are not recorded. */
  readonly signal?: AbortSignal;
  /** Called after each new run. `done` includes the runs that were on file. */
  readonly onResult?: (record: RunRecord, progress: { done: number; total: number }) => void;
}

export interface Comparison {
  /** In the experiment's order, whether new or found on file. */
  readonly records: RunRecord[];
  /** How many of them were found on file. */
  readonly reused: number;
  /** False after an abort. */
  readonly complete: boolean;
  /** Sentences that name runs which cannot both be right. Check that there are none. */
  readonly contradictions: string[];
}

/** Runs an experiment, each run in a process of its own. A run that fails is a result too. */
export async function compare(
  experiment: Experiment,
  options: CompareOptions = {},
): Promise<Comparison> {
  checkArgument("compare", "experiment", experiment, OBJECT);
  checkOptions(EXECUTION_OPTIONS, options, ["output", "signal", "onResult"]);
  checkArgument("compare", "output", options.output, optional(PATH));
  const { jobs = 1, output, onResult } = options;
  const runs = await planRuns(experiment, options);
  const log = output === undefined ? undefined : new ResultLog(output);
  const slots = log ? recall(runs, log, options.rerun) : runs.map(() => undefined);
  const waiting = range(runs.length).filter((at) => !slots[at]);
  const reused = runs.length - waiting.length;
  const { versions, machine } = describeEnvironment(jobs);

  const failure = new AbortController();
  const stop = AbortSignal.any(defined([failure.signal, options.signal]));
  setMaxListeners(0, stop);
  const queue = waiting.values();
  let done = reused;
  const work = async (): Promise<void> => {
    for (const at of queue) {
      const result = stop.aborted ? undefined : await runIsolated(runs[at], stop);
      if (!result) return;
      const record: RunRecord = {
        format: RESULT_FORMAT,
        version: versionFor(runs[at].spec),
        ...runs[at].spec,
        ...result,
        finished: new Date().toISOString(),
        versions: { ...versions, ...runs[at].versions },
        machine,
      };
      log?.append(record);
      slots[at] = record;
      done++;
      onResult?.(record, { done, total: runs.length });
    }
  };
  const lanes = range(Math.min(jobs, waiting.length));
  await Promise.all(lanes.map(() => work().catch((error) => failure.abort(error))));
  failure.signal.throwIfAborted();

  const records = defined(slots);
  const complete = records.length === runs.length;
  return { records, reused, complete, contradictions: findContradictions(records) };
}

/** For each run, its record if the file holds one that still stands. */
function recall(
  runs: readonly PlannedRun[],
  log: ResultLog,
  rerun: CompareOptions["rerun"],
): (RunRecord | undefined)[] {
  const byKey = new Map(log.earlier.map((record) => [record.key, record]));
  const bySlot = new Map(log.earlier.map((record) => [slotOf(record), record]));
  return runs.map(({ spec }) => {
    const found = byKey.get(spec.key);
    if (!found || rerun === "all" || rerun === found.status) return undefined;
    const { contestant, alias, reference } = spec;
    const isCurrent = found.reference === reference && found.contestant === contestant;
    if (isCurrent && bySlot.get(slotOf(spec)) === found) return found;
    // Reports read a slot's last line, so a record that is current again must become the last.
    const record = { ...found, contestant, alias, reference };
    log.append(record);
    return record;
  });
}
