import { canonical, defined, distinct, groupBy } from "../collections.js";
import type { Selection } from "../options.js";
import { select } from "../plan/patterns.js";
import { type Answer, problemNames, questionOf, type RunRecord } from "../record.js";
import { geometricMean, penalisedSeconds } from "./measures.js";

/** One data set under one problem. */
export interface Instance {
  readonly name: string;
  readonly group: string;
  /** The optimum, or else the best cost that any run found. */
  readonly best?: number;
  readonly proven: boolean;
  /** For a formula of a suite. */
  readonly expected?: Answer;
  /** By contestant, one run a seed. Unsupported runs are left out. */
  readonly runs: ReadonlyMap<string, readonly RunRecord[]>;
}

/** The instances of one problem, and the contestants that support any of them. */
export interface Group {
  readonly name: string;
  readonly mode: RunRecord["mode"];
  readonly instances: readonly Instance[];
  readonly contestants: readonly string[];
}

export function selectRecords(records: readonly RunRecord[], selection: Selection): RunRecord[] {
  if (records.length === 0) return [];
  const { datasets, contestants, problems } = selection;
  const byData = select("data set", records, (run) => [run.dataset], datasets);
  const byName = select(
    "contestant",
    byData,
    (run) => defined([run.contestant, run.alias]),
    contestants,
  );
  return select("problem", byName, problemNames, problems);
}

export function groupsOf(records: readonly RunRecord[]): Group[] {
  const order = distinct(records.map(({ contestant }) => contestant));
  const supported = records.filter(({ status }) => status !== "unsupported");
  return [...groupBy(supported, (run) => canonical([run.mode, run.group])).values()].map((runs) => {
    const [{ mode, group }] = runs;
    const name = mode === "count" ? `${group} (formula sizes)` : group;
    const instances = [...groupBy(runs, ({ dataset }) => dataset)].flatMap(([dataset, same]) => {
      // Runs from before and after a change of the data answer different questions.
      const versions = [...groupBy(same, questionOf).values()];
      return versions.map((each, at) =>
        instanceOf(versions.length > 1 ? `${dataset} (version ${at + 1})` : dataset, name, each),
      );
    });
    const present = new Set(runs.map(({ contestant }) => contestant));
    return { name, mode, instances, contestants: order.filter((each) => present.has(each)) };
  });
}

/** All solved problems together, for the contestants that take part in each. */
export function overallGroup(groups: readonly Group[]): Group | undefined {
  const solved = groups.filter(({ mode }) => mode === "solve");
  if (solved.length < 2) return undefined;
  const contestants = solved[0].contestants.filter((name) =>
    solved.every((group) => group.contestants.includes(name)),
  );
  if (contestants.length === 0) return undefined;
  const instances = solved.flatMap((group) => group.instances);
  return { name: "all problems", mode: "solve", instances, contestants };
}

function instanceOf(name: string, group: string, runs: readonly RunRecord[]): Instance {
  const optimum =
    runs.find(({ status }) => status === "optimal")?.cost ??
    runs.find(({ reference }) => reference !== undefined)?.reference;
  const byDepth = runs[0].problem.objective === "depth-size";
  const depthOf = ({ depth = Number.MAX_VALUE }: RunRecord): number => (byDepth ? depth : 0);
  const [leader] = runs
    .filter(({ cost }) => cost !== undefined)
    .sort((a, b) => depthOf(a) - depthOf(b) || Number(a.cost) - Number(b.cost));
  const best = optimum ?? leader?.cost;
  const byContestant = groupBy(runs, ({ contestant }) => contestant);
  return {
    name,
    group,
    best,
    proven: optimum !== undefined,
    expected: runs[0].expected,
    runs: byContestant,
  };
}

/** The geometric mean over the seeds, with an unsolved run at its time limit. */
export const typicalSeconds = (runs: readonly RunRecord[] = []): number | undefined =>
  geometricMean(runs.map((run) => penalisedSeconds(run)));

export const runsOf = (instances: readonly Instance[], contestant: string): RunRecord[] =>
  instances.flatMap(({ runs }) => runs.get(contestant) ?? []);

/** The instances on which every contestant that ever has a run of some kind has one. */
export function instancesWhereAll(
  { instances, contestants }: Group,
  isOfKind: (run: RunRecord) => boolean,
): Instance[] {
  const able = contestants.filter((name) => runsOf(instances, name).some(isOfKind));
  return instances.filter((each) => able.every((name) => runsOf([each], name).some(isOfKind)));
}
