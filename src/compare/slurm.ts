import { SAT_OPTIONS } from "../engines/sat/options.js";
import { resolve } from "../host/paths.js";
import { thisProcess } from "../host/processes.js";
import { InputError } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import { checkOptions, pickOptions } from "../support/option-table.js";
import type { CompareOptions } from "./compare.js";
import type { Experiment } from "./experiment.js";
import { EXECUTION_OPTIONS } from "./options.js";
import { type PlannedRun, planRuns, shardsOf } from "./plan/plan.js";
import type { RunSpec } from "./record.js";
import { commandPath } from "./run/environment.js";

/** What a run may need beyond its limit and its `memory` option: start-up, data, overtime. */
const EXTRA_SECONDS = 10;
const EXTRA_MEGABYTES = 1024;
/** The heaps that the embedded solvers can grow to. An external one is allowed CaDiCaL's. */
const HEAP_MEGABYTES = { minisat: 1024, cadical: 4096 };
/** Slurm's default MaxArraySize is 1001, and every index must be below it. */
const MOST_TASKS = 1000;

const quote = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;

/**
 * A batch script for a job array, which merges the shards' results when run with the argument
 * `merge`. `args` follow `treesat compare`, and name no shard or output.
 */
export async function slurmScript(
  experiment: Experiment,
  options: CompareOptions,
  count: number,
  args: readonly string[],
): Promise<string> {
  checkOptions(EXECUTION_OPTIONS, options, ["output"]);
  const { jobs = 1, output = "results.jsonl" } = options;
  const runs = await planRuns(experiment, options);
  if (!(Number.isInteger(count) && count >= 1 && count <= runs.length)) {
    throw new InputError(`--slurm must be a whole number from 1 to the ${runs.length} runs`);
  }
  const tasks = Math.ceil(count / Math.ceil(count / MOST_TASKS));
  const shardSeconds = shardsOf(runs, count).map((shard) => worstSeconds(shard, jobs));
  const specs = runs.map(({ spec }) => spec);
  const most = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));
  const threads = most(specs.map((spec) => spec.options.threads ?? 1));
  const megabytes = most(specs.map(megabytesOf));
  const seconds = most(shardSeconds) * Math.ceil(count / tasks);
  const treesat = `${quote(thisProcess.execPath)} ${quote(commandPath())}`;
  const stem = quote(resolve(output).replace(/\.jsonl$/, ""));
  const { TREESAT_DATA } = thisProcess.env;
  return `#!/bin/sh
#SBATCH --job-name=treesat
#SBATCH --array=1-${tasks}
#SBATCH --cpus-per-task=${jobs * threads}
#SBATCH --mem=${jobs * megabytes}M
#SBATCH --time=${Math.ceil(seconds / 60) + 1}
#SBATCH --output=treesat-%A-%a.log

# Submit with "sbatch FILE". Submitting again repeats only the runs that did not finish.
# Afterwards, "sh FILE merge" gathers the shards into one result file.
set -eu
cd ${quote(thisProcess.cwd())}
${TREESAT_DATA ? `export TREESAT_DATA=${quote(TREESAT_DATA)}\n` : ""}
if [ "\${1-}" = merge ]; then
  exec ${treesat} compare merge ${stem}.*-of-${count}.jsonl --output ${quote(resolve(output))}
fi
shard=\${SLURM_ARRAY_TASK_ID:?submit this script with sbatch}
status=0
while [ "$shard" -le ${count} ]; do
  ${treesat} compare \\
    --shard "$shard/${count}" --output ${stem}."$shard"-of-${count}.jsonl \\
    ${args.map(quote).join(" ")} || status=$?
  shard=$((shard + ${tasks}))
done
exit $status
`;
}

/** `memory` caps the search's cache or the formula, but not the solver that holds the formula. */
function megabytesOf({ options, expected }: RunSpec): number {
  const { memory = 1024, engine, solver } = options;
  const usesSat =
    expected !== undefined ||
    engine === "sat" ||
    Object.keys(pickOptions(SAT_OPTIONS, options)).length > 0;
  const heap = HEAP_MEGABYTES[solver === "minisat" ? "minisat" : "cadical"];
  return memory + EXTRA_MEGABYTES + (usesSat ? heap : 0);
}

/** The time that a shard takes if every run meets its limit. */
function worstSeconds(runs: readonly PlannedRun[], jobs: number): number {
  const times = runs.map(({ spec, refusal }) => (refusal ? 0 : spec.timeLimit + EXTRA_SECONDS));
  return sum(times) / jobs + (jobs > 1 ? (runs[0]?.spec.timeLimit ?? 0) : 0);
}

/** The arguments without the named flags, each of which takes a value. */
export function withoutFlags(args: readonly string[], flags: readonly string[]): string[] {
  const isJoined = (arg: string): boolean =>
    flags.some((flag) => arg.startsWith(flag.startsWith("--") ? `${flag}=` : flag));
  return args.filter(
    (arg, at) => !flags.includes(arg) && !flags.includes(args[at - 1]) && !isJoined(arg),
  );
}
