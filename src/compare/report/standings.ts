import type { SolverCounters } from "../../sat/solvers/counters.js";
import { defined } from "../collections.js";
import { isSolved, type RunRecord } from "../record.js";
import {
  type Group,
  type Instance,
  instancesWhereAll,
  runsOf,
  typicalSeconds,
} from "./instances.js";
import { confinedPrimalIntegral, geometricMean, mean, penalisedSeconds } from "./measures.js";

export interface Baseline {
  /** The contestant whose times divide the others'. */
  readonly baseline?: string;
  /** The least and most seconds that the baseline may take on an instance that counts. */
  readonly window?: readonly [number, number];
}

/** How one contestant did on one problem. */
export interface Standing {
  readonly problem: string;
  readonly contestant: string;
  /** Without the unsupported ones. */
  readonly runs: number;
  readonly solved: number;
  readonly failed: number;
  /** Mean seconds, with an unsolved run at twice or ten times its limit. */
  readonly par2?: number;
  readonly par10?: number;
  /** The mean confined primal integral. */
  readonly primalIntegral?: number;
  /** The geometric mean of its time over the baseline's, on `ratioInstances` instances. */
  readonly ratio?: number;
  readonly ratioInstances?: number;
  /** Whether an unsolved run entered the ratio at its limit, so that the true ratio is higher. */
  readonly ratioIsLowerBound?: boolean;
  /** Geometric means, over the instances on which all that build formulas built one. */
  readonly variables?: number;
  readonly clauses?: number;
  readonly literals?: number;
  readonly rowsUsed?: number;
  /** Geometric means, over the instances that all who reveal such counts have solved. */
  readonly conflicts?: number;
  readonly decisions?: number;
  readonly propagations?: number;
  readonly peakMegabytes?: number;
}

export const COUNTERS = ["conflicts", "decisions", "propagations"] as const;

export function standingsOf(group: Group, baseline: Baseline): Standing[] {
  const sized = instancesWhereAll(group, (run) => statistic(run, "variables") !== undefined);
  const [conflicts, decisions, propagations] = COUNTERS.map((key) => workMeter(group, key));
  return group.contestants.map((contestant) => {
    const runs = runsOf(group.instances, contestant);
    const size = (key: string): number | undefined =>
      geometricMean(defined(runsOf(sized, contestant).map((run) => statistic(run, key))));
    const peaks = defined(runs.map(({ peakMegabytes }) => peakMegabytes));
    return {
      problem: group.name,
      contestant,
      runs: runs.length,
      solved: runs.filter(isSolved).length,
      failed: runs.filter(({ status }) => status === "failed").length,
      ...(group.mode === "solve" && {
        par2: mean(runs.map((run) => penalisedSeconds(run, 2))),
        par10: mean(runs.map((run) => penalisedSeconds(run, 10))),
        primalIntegral: mean(group.instances.flatMap((each) => integralsOf(each, contestant))),
        ...ratioOf(group, contestant, baseline),
      }),
      variables: size("variables"),
      clauses: size("clauses"),
      literals: size("literals"),
      rowsUsed: size("rowsUsed"),
      conflicts: conflicts(contestant),
      decisions: decisions(contestant),
      propagations: propagations(contestant),
      peakMegabytes: peaks.length > 0 ? peaks.reduce((a, b) => Math.max(a, b)) : undefined,
    };
  });
}

/** A count from the run's statistics, if it is there and positive. */
export function statistic({ statistics }: RunRecord, key: string): number | undefined {
  const value = statistics?.[key];
  return typeof value === "number" && value > 0 ? value : undefined;
}

/** Per counter of a solver, what gives a contestant's mean. */
function workMeter(group: Group, key: keyof SolverCounters): (name: string) => number | undefined {
  const isCounted = (run: RunRecord): boolean =>
    isSolved(run) && typeof run.statistics?.[key] === "number";
  const shared = instancesWhereAll(group, isCounted);
  return (contestant) => {
    const runs = runsOf(shared, contestant).filter(isCounted);
    // Shifted by 1, since a count of 0 would make the whole mean 0.
    const shifted = geometricMean(runs.map(({ statistics }) => Number(statistics?.[key]) + 1));
    return shifted && shifted - 1;
  };
}

function integralsOf(instance: Instance, contestant: string): number[] {
  const { best } = instance;
  if (best === undefined) return [];
  return runsOf([instance], contestant).map((run) => confinedPrimalIntegral(run, best));
}

/** Only instances that the baseline solves with every seed count. */
function ratioOf(
  { instances }: Group,
  contestant: string,
  { baseline = "", window: [least, most] = [0, Infinity] }: Baseline,
): Partial<Standing> {
  const pairs = instances.flatMap(({ runs }) => {
    const [own, theirs] = [runs.get(contestant), runs.get(baseline)];
    if (!own || !theirs?.every(isSolved)) return [];
    const base = Number(typicalSeconds(theirs));
    if (base < least || base > most) return [];
    return { ratio: Number(typicalSeconds(own)) / base, solved: own.every(isSolved) };
  });
  if (pairs.length === 0) return {};
  return {
    ratio: geometricMean(pairs.map(({ ratio }) => ratio)),
    ratioInstances: pairs.length,
    ratioIsLowerBound: pairs.some(({ solved }) => !solved),
  };
}
