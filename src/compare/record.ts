import type { DataOptions } from "../data/options.js";
import type { Statistics, StopReason } from "../problem/outcome.js";
import type { Problem } from "../problem/problem.js";
import type { FamilySize } from "../sat/cnf/families.js";
import { canonical, defined } from "./collections.js";
import type { Program, SolverSettings } from "./experiment.js";

export const RESULT_FORMAT = "treesat-result";
export const RESULT_VERSION = 2;

/** Version 2 adds runs on formulas. Other runs keep version 1, which every release reads. */
export const versionFor = ({ expected }: RunSpec): number => (expected === undefined ? 1 : 2);

export const STATUSES = [
  "optimal",
  "feasible",
  "infeasible",
  "unknown",
  "satisfiable",
  "unsatisfiable",
  "counted",
  "unsupported",
  "failed",
] as const;

/** What a formula of a suite is known to be: for a WCNF, its optimum. */
export type Answer = "SAT" | "UNSAT" | number;

/** What one run is asked. It holds no path of the machine that it runs on. */
export interface RunSpec {
  /** A digest of all that can change the result. A run whose key is on file is not repeated. */
  readonly key: string;
  readonly mode: "solve" | "count";
  readonly dataset: string;
  /** The SHA-256 digest of the data file. */
  readonly dataDigest: string;
  readonly dataOptions: DataOptions;
  /** The name of the problem, under which reports gather the run. */
  readonly group: string;
  readonly problem: Problem;
  readonly contestant: string;
  /**
   * For a user's encoding: the contestant's name with the module's path in place of the
   * encoding's name. It identifies the run, and selects it as `contestant` does.
   */
  readonly alias?: string;
  readonly options: SolverSettings;
  readonly program?: Program;
  /** The digests of the files that the options or the command name, by those names. */
  readonly fileDigests: Readonly<Record<string, string>>;
  readonly seed: number;
  readonly timeLimit: number;
  /** Its place in the experiment, which reports follow whatever order the runs end in. */
  readonly position: number;
  /** The known optimum. */
  readonly reference?: number;
  /** For a formula of a suite, which then stands in for the data set. */
  readonly expected?: Answer;
}

/** Seconds, the best cost by then (null before the first tree), and the lower bound. */
export type TracePoint = readonly [number, number | null, number];

export interface RunResult {
  readonly status: (typeof STATUSES)[number];
  readonly reason?: StopReason | "input" | "verification" | "crash";
  readonly message?: string;
  readonly cost?: number;
  readonly lowerBound?: number;
  readonly splits?: number;
  readonly depth?: number;
  readonly errors?: number;
  /** For treesat, the time after reading the data. For another program, its wall time. */
  readonly seconds: number;
  /** From the start of the process to its end. */
  readonly wallSeconds?: number;
  readonly cpuSeconds?: number;
  readonly peakMegabytes?: number;
  readonly statistics?: Statistics;
  /** The size of the last formula, by clause family. */
  readonly families?: readonly FamilySize[];
}

/** One line of a result file. */
export interface RunRecord extends RunSpec, RunResult {
  readonly format: typeof RESULT_FORMAT;
  readonly version: number;
  readonly trace: readonly TracePoint[];
  /** In ISO 8601. */
  readonly finished: string;
  readonly versions: Readonly<Record<string, string>>;
  readonly machine: {
    readonly processor: string;
    readonly cores: number;
    readonly megabytes: number;
    readonly system: string;
    /** How many runs were allowed at once. */
    readonly jobs: number;
  };
}

export const isSolved = ({ status }: RunResult): boolean =>
  ["optimal", "infeasible", "satisfiable", "unsatisfiable", "counted"].includes(status);

/** What `--problems` may call a run's problem. */
export const problemNames = ({
  group,
  problem,
  expected,
}: Pick<RunSpec, "group" | "problem" | "expected">): string[] =>
  defined([group, typeof expected === "string" ? expected : problem.objective]);

/** A later record in the same slot replaces an earlier one. */
export const slotOf = ({ mode, dataset, group, contestant, alias, seed }: RunSpec): string =>
  canonical([mode, dataset, group, alias ?? contestant, seed]);

/** Runs with the same question must agree, whatever their data sets are called. */
export const questionOf = (run: RunSpec): string => {
  const { dataDigest, dataOptions, problem, options, fileDigests } = run;
  const files = [...Object.values(problem), options.rules].map((value) =>
    typeof value === "string" && Object.hasOwn(fileDigests, value) ? fileDigests[value] : "",
  );
  return canonical([dataDigest, dataOptions, problem, files.filter(Boolean).sort()]);
};
