// From held-out losses to a choice of settings, and to an estimate that the choice has not flattered.
import { range, sum } from "../../support/numbers.js";
import { BLOCKS, type FoldResult } from "./fold.js";
import type { FitSettings } from "./options.js";

/** How one setting does over all folds. Lists hold one fold's blocks after another's. */
export interface Trial {
  readonly settings: FitSettings;
  /** The mean over the folds. */
  readonly splits: number;
  readonly losses: readonly number[];
  readonly errors: readonly number[];
}

/** A smaller tree wins unless it is worse by more than this many standard errors. */
export const NOISE = 0.4;
/** The estimate leaves out one of this many groups of blocks at a time. */
const GROUPS = 10;

export const trialOf = (settings: FitSettings, results: readonly FoldResult[]): Trial => ({
  settings,
  splits: sum(results.map(({ splits }) => splits)) / results.length,
  losses: results.flatMap(({ losses }) => Array.from(losses)),
  errors: results.flatMap(({ errors }) => Array.from(errors)),
});

/** The standard error of the sum of independent terms. */
function standardError(terms: readonly number[]): number {
  const mean = sum(terms) / terms.length;
  const squares = sum(terms.map((term) => (term - mean) ** 2));
  return Math.sqrt((squares * terms.length) / (terms.length - 1));
}

/** Best first: by held-out loss, then the simpler. */
export function ranked(trials: readonly Trial[]): Trial[] {
  const losses = new Map(trials.map((trial) => [trial, sum(trial.losses)]));
  return trials.toSorted((a, b) => Number(losses.get(a)) - Number(losses.get(b)) || simpler(a, b));
}

const simpler = (a: Trial, b: Trial): number =>
  a.splits - b.splits ||
  a.settings.maxDepth - b.settings.maxDepth ||
  b.settings.splitPenalty - a.settings.splitPenalty;

/**
 * Whether `trial` is within so many standard errors of `best`. The two are compared on the same
 * rows, so rows that both get wrong add no noise.
 */
export function isNear(trial: Trial, best: Trial, standardErrors: number): boolean {
  const differences = trial.losses.map((loss, block) => loss - best.losses[block]);
  return sum(differences) <= standardErrors * standardError(differences);
}

/** The smallest trees whose loss differs from the least by noise alone. */
export function choose(trials: readonly Trial[]): Trial {
  const [best] = ranked(trials);
  return trials.filter((trial) => isNear(trial, best, NOISE)).sort(simpler)[0];
}

/**
 * The mean error of choosing, which is higher than the chosen setting's own: each group of held-out
 * rows is scored by the setting that the other groups choose. `weights` are those of the blocks.
 */
export function unflatteredError(
  trials: readonly Trial[],
  weights: readonly number[],
  measure: "errors" | "losses" = "errors",
): { mean: number; standardError: number } {
  const groupOf = (block: number): number => (Math.floor(block / BLOCKS) + block) % GROUPS;
  const choices = range(GROUPS).map((group) => {
    const others = (trial: Trial): number[] =>
      trial.losses.filter((_, at) => groupOf(at) !== group);
    const blinded = trials.map((trial): Trial => ({ ...trial, losses: others(trial) }));
    return trials[blinded.indexOf(choose(blinded))];
  });
  const errors = weights.map((_, block) => choices[groupOf(block)][measure][block]);
  const mean = sum(errors) / sum(weights);
  const surprises = errors.map((error, block) => error - mean * weights[block]);
  return { mean, standardError: standardError(surprises) / sum(weights) };
}
