import { DATA_OPTIONS, type DataOptions } from "../../data/options.js";
import { ENCODING_OPTIONS, type EncodingOptions } from "../../engines/sat/options.js";
import { BINARIZATION_OPTIONS, type Binarization } from "../../problem/binarize.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { EXPORT_OPTIONS } from "../../run/export/options.js";
import { RUN_OPTIONS } from "../../run/options.js";
import { choice, type OptionTable, wholeNumber } from "../../support/option-table.js";
import type { Grid } from "../experiment.js";
import { SETTING_OPTIONS } from "../plan/contestants.js";

/** The objectives whose optimum is one whole number, so that "one less" has a meaning. */
export const SUITE_OBJECTIVES = ["size", "depth", "errors"] as const;

export type SuiteObjective = (typeof SUITE_OBJECTIVES)[number];

/** The options that may take several values. The suite holds every combination. */
export interface Axes {
  /** How many rows are sampled. Default 20, 40 and 80. */
  readonly rows?: number | "all";
  /** Default 0. */
  readonly seed?: number;
  /** Default `size` and `depth`. */
  readonly objective?: SuiteObjective;
  /** `errors` needs it. */
  readonly maxDepth?: number;
  /** A built-in name or a module's path. Default `ordered`. */
  readonly encoding?: string;
}

/** What shapes every formula of one command. */
export interface Shaping
  extends Binarization,
    Pick<Problem, "conflicts">,
    Pick<EncodingOptions, "encodingOptions" | "cardinality"> {
  /** Default `classic`. */
  readonly wcnf?: "classic" | "2022";
}

/** What decides which formulas are written, but none of their bytes. */
export interface Effort {
  /** Formulas that are estimated to be larger are left out. Default 5 million. */
  readonly maxLiterals?: number;
  /** In seconds, for the proof of each optimum. Default none. */
  readonly timeLimit?: number;
  readonly threads?: number;
}

export interface SuiteOptions extends Grid<Axes>, Shaping, Effort, DataOptions {
  /** Stops the work. What is finished stays, and the same call resumes. */
  readonly signal?: AbortSignal;
  /** Called with a sentence as each step begins. */
  readonly onStep?: (step: string) => void;
}

export const DEFAULT_AXES: Grid<Axes> = {
  rows: [20, 40, 80],
  seed: 0,
  objective: ["size", "depth"],
  encoding: "ordered",
};

export const DEFAULT_MAX_LITERALS = 5_000_000;

const rowCount = wholeNumber("N|all", 2, "how many rows to sample (default: 20,40,80)");

export const AXES: OptionTable<Axes> = {
  rows: {
    ...rowCount,
    expects: `${rowCount.expects}, or all`,
    accepts: (value) => value === "all" || rowCount.accepts(value),
  },
  seed: { ...RUN_OPTIONS.seed, help: "the seeds of the samples (default: 0)" },
  objective: choice(SUITE_OBJECTIVES, "what is bounded and minimised (default: size,depth)"),
  maxDepth: wholeNumber("D", 1, "at most D tests on a path; errors needs it"),
  encoding: { ...SETTING_OPTIONS.encoding, expects: "a name or a module's path" },
};

export const SHAPING_OPTIONS: OptionTable<Shaping> = {
  ...BINARIZATION_OPTIONS,
  conflicts: PROBLEM_OPTIONS.conflicts,
  encodingOptions: ENCODING_OPTIONS.encodingOptions,
  cardinality: ENCODING_OPTIONS.cardinality,
  wcnf: EXPORT_OPTIONS.wcnf,
};

export const EFFORT_OPTIONS: OptionTable<Effort> = {
  maxLiterals: wholeNumber("N", 1, "leave out formulas estimated to be larger (default: 5000000)"),
  timeLimit: { ...RUN_OPTIONS.timeLimit, help: "for the proof of each optimum (default: none)" },
  threads: RUN_OPTIONS.threads,
};

export const SINGLE_OPTIONS = { ...SHAPING_OPTIONS, ...EFFORT_OPTIONS, ...DATA_OPTIONS };
