import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { RUN_OPTIONS, type RunOptions } from "../../run/options.js";
import type { OptionTable } from "../../support/option-table.js";
import type { Tree } from "../../tree/tree.js";

/** `fit` minimises the errors plus a penalty on splits, so these have no meaning for it. */
const FOREIGN_KEYS = ["objective", "conflicts", "maxErrors", "leafPenalty"] as const;

export type FitProblem = Omit<Problem, (typeof FOREIGN_KEYS)[number]>;
type FitLimits = Pick<RunOptions, "timeLimit" | "threads" | "seed" | "memory">;

/** What `fit` chooses. */
export interface FitSettings {
  readonly maxDepth: number;
  readonly splitPenalty: number;
}

export interface FitProgress {
  readonly seconds: number;
  /** `tuning` compares settings on held-out rows; `solving` fits the chosen ones to all rows. */
  readonly stage: "tuning" | "solving";
  /** The searches that cross-validation has finished. */
  readonly searches: number;
  /** The best settings so far. */
  readonly settings: FitSettings;
  /** While solving: the cost of the best tree so far, and a lower bound. */
  readonly cost?: number;
  readonly lowerBound?: number;
  /** While solving: the best tree so far. */
  readonly tree?: Tree;
}

/** `maxDepth` is the greatest depth to try, and `splitPenalty`, if given, the only penalty. */
export interface FitOptions extends FitProblem, FitLimits {
  /** Stops the run, which then returns a tree for the best settings so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: FitProgress) => void;
}

export const DEFAULT_SECONDS = 30;

export const FIT_PROBLEM_OPTIONS = {
  ...Object.fromEntries(
    Object.entries(PROBLEM_OPTIONS).filter(([key]) => !FOREIGN_KEYS.some((each) => each === key)),
  ),
  loss: {
    ...PROBLEM_OPTIONS.loss,
    help: "classes or numbers (default: squared for a continuous label)",
  },
  maxDepth: { ...PROBLEM_OPTIONS.maxDepth, help: "try no depth above D" },
  splitPenalty: { ...PROBLEM_OPTIONS.splitPenalty, help: "try this penalty alone" },
} as OptionTable<FitProblem>;

export const FIT_RUN_OPTIONS: OptionTable<FitLimits> = {
  timeLimit: { ...RUN_OPTIONS.timeLimit, help: `the whole budget (default: ${DEFAULT_SECONDS})` },
  threads: { ...RUN_OPTIONS.threads, help: "how many threads may work (default: every core)" },
  seed: RUN_OPTIONS.seed,
  memory: RUN_OPTIONS.memory,
};

export const FIT_OPTIONS = { ...FIT_PROBLEM_OPTIONS, ...FIT_RUN_OPTIONS };
