import { RUN_OPTIONS } from "../../run/options.js";
import { amount, type OptionSpec, type OptionTable } from "../../support/option-table.js";

export interface Limits {
  /** In seconds. */
  readonly timeLimit?: number;
  readonly seed?: number;
  /** In megabytes: the cap on caches and formulas. */
  readonly memory?: number;
}

export interface ModelProgress {
  readonly seconds: number;
  readonly cost: number;
  readonly lowerBound: number;
}

export interface ModelRunOptions extends Limits {
  /** Stops the run, which then returns its best model. */
  readonly signal?: AbortSignal;
  /** Called whenever the best model or the lower bound improves. */
  readonly onProgress?: (progress: ModelProgress) => void;
}

export const LIMIT_OPTIONS: OptionTable<Limits> = {
  timeLimit: amount("SECONDS", "stop then, with the best model and a lower bound"),
  seed: RUN_OPTIONS.seed,
  memory: RUN_OPTIONS.memory,
};

export const positiveAmount = (placeholder: string, help: string): OptionSpec => ({
  ...amount(placeholder, help),
  expects: "a number above 0",
  accepts: (value) => Number.isFinite(value) && (value as number) > 0,
});

export const wholeBetween = (least: number, most: number, help: string): OptionSpec => ({
  ...amount("N", help),
  expects: `a whole number from ${least} to ${most}`,
  accepts: (value) => Number.isInteger(value) && Number(value) >= least && Number(value) <= most,
});
