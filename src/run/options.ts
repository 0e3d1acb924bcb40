import { SAT_OPTIONS, type SatOptions } from "../engines/sat/options.js";
import type { Policy } from "../engines/search/order/file.js";
import { availableParallelism } from "../host/machine.js";
import type { Statistics } from "../problem/outcome.js";
import { PROBLEM_OPTIONS, type Problem } from "../problem/problem.js";
import { amount, choice, type OptionTable, text, wholeNumber } from "../support/option-table.js";
import type { Tree } from "../tree/tree.js";
import type { CertificateOptions } from "./certify/options.js";

export interface RunOptions {
  /** Default `auto`. Any option of the SAT engine implies `sat`. */
  readonly engine?: "auto" | "sat" | "search";
  /** In seconds, encoding included. */
  readonly timeLimit?: number;
  readonly threads?: number;
  readonly seed?: number;
  /** In megabytes: the cap on the search's cache, or on a formula. */
  readonly memory?: number;
  /** Stop once (cost − lowerBound) / cost is at most this. */
  readonly gap?: number;
  /** The search's order of splits: `index`, `random`, `gini`, a policy or its path. */
  readonly branching?: string | Policy;
}

export interface Progress {
  readonly seconds: number;
  readonly lowerBound: number;
  /** The best tree so far and its cost. Absent until there is one. */
  readonly cost?: number;
  readonly tree?: Tree;
  readonly statistics: Statistics;
}

export interface SolveOptions extends Problem, RunOptions, SatOptions, CertificateOptions {
  /** Stops the run, which then returns its best tree. */
  readonly signal?: AbortSignal;
  /** Called whenever the best tree or the lower bound improves. */
  readonly onProgress?: (progress: Progress) => void;
}

export const RUN_OPTIONS: OptionTable<RunOptions> = {
  engine: choice(["auto", "sat", "search"], "how to find and prove the tree (default: auto)"),
  timeLimit: amount("SECONDS", "stop then, with the best tree and a lower bound"),
  threads: {
    ...wholeNumber("N", 1, "how many threads may work (default: the cores, up to 4)"),
    expects: "a whole number from 1 to 64",
    accepts: (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= 64,
  },
  seed: wholeNumber("N", 0, "seed for every random choice (default: 0)"),
  memory: wholeNumber("MB", 1, "cap on the search's cache or on a formula (default: 1024)"),
  gap: {
    ...amount("FRACTION", "stop once (cost - lower bound) / cost is at most this"),
    expects: "a fraction from 0 to 1",
    accepts: (value) => typeof value === "number" && value >= 0 && value <= 1,
  },
  branching: {
    ...text("ORDER|FILE", "for errors, the order of splits: gini, index, random or a policy"),
    expects: "an order's name, a policy or its path",
    accepts: (value) => typeof value === "string" || typeof value === "object",
  },
};

export const SOLVE_OPTIONS = { ...PROBLEM_OPTIONS, ...RUN_OPTIONS, ...SAT_OPTIONS };

export const threadsOf = ({ threads }: RunOptions): number =>
  threads ?? Math.min(availableParallelism(), 4);

export const memoryBytesOf = ({ memory = 1024 }: RunOptions): number => memory * 2 ** 20;
