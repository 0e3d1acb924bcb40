import { createHash } from "../../host/bytes.js";
import { resolve } from "../../host/paths.js";
import { thisProcess } from "../../host/processes.js";
import { packageVersion } from "../../host/version.js";
import { InputError } from "../../support/errors.js";
import { range } from "../../support/numbers.js";
import { seededRandom, shuffled } from "../../support/random.js";
import { canonical, defined, distinct } from "../collections.js";
import { checkExperiment, type Experiment } from "../experiment.js";
import type { PlanOptions } from "../options.js";
import type { RunSpec } from "../record.js";
import { Digests } from "./digests.js";
import { planEntrants } from "./entrants.js";
import { planInstances } from "./instances.js";
import { loadReferences } from "./references.js";

/** A run with the paths that it has on this machine. */
export interface PlannedRun {
  readonly spec: RunSpec;
  readonly dataFile: string;
  readonly folder: string;
  /** The other program, or the external solver. */
  readonly executable?: string;
  /** Of the solvers that it may use. */
  readonly versions: Readonly<Record<string, string>>;
  /** Why it is unsupported, where that is known without starting it. */
  readonly refusal?: string;
}

const DEFAULT_TIME_LIMIT = 60;

/** Lists the runs, all contestants of one instance together, so that they meet the same load. */
export async function planRuns(
  experiment: Experiment,
  options: PlanOptions,
): Promise<PlannedRun[]> {
  checkExperiment(experiment);
  const { seeds = [0], timeLimit = DEFAULT_TIME_LIMIT, references = [] } = experiment;
  const folder = resolve(experiment.folder ?? ".");
  const roots = distinct(defined([options.dataRoot, folder, thisProcess.env.TREESAT_DATA]));
  const instances = await planInstances(experiment, roots, options);
  const entrants = await planEntrants(experiment, folder, options);
  const referenceOf = await loadReferences(references, roots);
  const digests = new Digests(folder);
  const mode = options.sizesOnly ? "count" : "solve";

  const runs: PlannedRun[] = [];
  for (const instance of instances) {
    const { dataset, group, problem, expected, sha256 } = instance;
    const dataDigest = await digests.of(dataset.file);
    if (sha256 !== undefined && sha256 !== dataDigest) {
      throw new InputError(
        `${dataset.path}: it differs from its manifest; the suite's command writes it again`,
      );
    }
    for (const seed of options.sizesOnly ? seeds.slice(0, 1) : distinct(seeds)) {
      for (const entrant of entrants) {
        const entry = entrant({ problem, dataOptions: dataset.dataOptions, expected });
        const { name, alias, options: settings, program, command, executable, versions } = entry;
        const fileDigests = await digests.named([problem, settings, command]);
        if (executable) fileDigests[command[0]] = await digests.of(executable);
        const asked: Omit<RunSpec, "key" | "position"> = {
          mode,
          dataset: dataset.name,
          dataDigest,
          dataOptions: dataset.dataOptions,
          group,
          problem,
          contestant: alias ?? name,
          options: settings,
          program,
          fileDigests,
          seed,
          timeLimit,
          expected,
        };
        const optimum = typeof expected === "number" ? expected : undefined;
        const reference =
          expected === undefined && !settings.rules ? referenceOf(dataset, problem) : optimum;
        const spec = {
          key: keyOf(asked),
          position: runs.length,
          ...asked,
          contestant: name,
          alias,
          reference,
        };
        runs.push({
          spec,
          dataFile: dataset.file,
          folder,
          executable,
          versions,
          refusal: entry.refusal,
        });
      }
    }
  }
  const [index, count] = options.shard ?? [1, 1];
  return shardsOf(runs, count)[index - 1] ?? [];
}

const keyOf = (asked: object): string =>
  createHash("sha256")
    .update(canonical([asked, packageVersion()]))
    .digest("hex")
    .slice(0, 24);

/** Deals the runs in a fixed random order: dealing in turn could give a shard one contestant. */
export function shardsOf(runs: readonly PlannedRun[], count: number): PlannedRun[][] {
  const deck = shuffled(runs, seededRandom(0));
  deck.sort((a, b) => Number(Boolean(a.refusal)) - Number(Boolean(b.refusal)));
  const shards = range(Math.min(count, runs.length)).map((): PlannedRun[] => []);
  for (const [at, run] of deck.entries()) shards[at % count].push(run);
  return shards.map((shard) => shard.sort((a, b) => a.spec.position - b.spec.position));
}
