import type { Outcome } from "../../problem/outcome.js";
import { sum } from "../../support/numbers.js";
import { type Trial, unflatteredError } from "./choose.js";
import type { Fold } from "./fold.js";
import type { FitProblem, FitSettings } from "./options.js";

/** On held-out rows, by weight. One of the two is present. */
export interface HeldOutScore {
  readonly accuracy?: number;
  readonly meanSquaredError?: number;
}

/** What to expect on new rows. No row is scored by settings that it helped to choose. */
export interface FitEstimate extends HeldOutScore {
  readonly standardError: number;
  /** With a cost matrix or fees: what a row costs, class weights included. */
  readonly meanCost?: number;
  readonly folds: number;
  /** The held-out rows of all folds. */
  readonly rows: number;
}

/** One setting's trees in the cross-validation. */
export interface FitSize extends FitSettings, HeldOutScore {
  /** The mean over the folds. */
  readonly splits: number;
}

/** The outcome of `solve` for the chosen settings, so `optimal` is a proof for those alone. */
export type FitOutcome = Outcome & {
  readonly loss: "errors" | "squared";
  /** `maxDepth` is absent if the chosen depth could not meet the constraints on all rows. */
  readonly settings: Partial<FitSettings>;
  /** Absent if no setting gave a tree on every fold. */
  readonly estimate?: FitEstimate;
  /** Every setting that was rated, by ascending size. The best of these scores is flattered. */
  readonly sizes: readonly FitSize[];
  /** Whether `signal` cut the run short. */
  readonly interrupted: boolean;
};

export function heldOutFigures(
  trials: readonly Trial[],
  folds: readonly Fold[],
  { loss, costMatrix, fees }: Pick<FitOutcome, "loss"> & Pick<FitProblem, "costMatrix" | "fees">,
): Pick<FitOutcome, "estimate" | "sizes"> {
  if (trials.length === 0) return { sizes: [] };
  const weights = folds.flatMap(({ blockWeights }) => Array.from(blockWeights));
  const scoreOf = (meanError: number): HeldOutScore =>
    loss === "squared" ? { meanSquaredError: meanError } : { accuracy: 1 - meanError };
  const { mean, standardError } = unflatteredError(trials, weights);
  const priced = (costMatrix ?? fees) && {
    meanCost: unflatteredError(trials, weights, "losses").mean,
  };
  const rows = sum(folds.map(({ split }) => split.test.length));
  const sizes = trials.map(({ settings, splits, errors }) => ({
    ...settings,
    splits,
    ...scoreOf(sum(errors) / sum(weights)),
  }));
  return {
    estimate: { ...scoreOf(mean), standardError, ...priced, folds: folds.length, rows },
    sizes: sizes.sort((a, b) => a.splits - b.splits),
  };
}
