import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { amount, type OptionTable, toggle, wholeNumber } from "../../support/option-table.js";

export interface NormOptions {
  /** k: the moment of the error rate to minimise. Default 2; a higher one prunes more. */
  readonly norm?: number;
  /** λ, added to every class count. Default 0.5; `auto` suits a fully grown tree. */
  readonly classSmoothing?: number | "auto";
  /** η, added to the rows on either side of a split. Default 0.5. */
  readonly branchSmoothing?: number;
  /** Minimises the squared error of the leaves' class shares instead. */
  readonly probabilities?: boolean;
}

export type PruneOptions = NormOptions & Pick<Problem, "costMatrix" | "classWeight">;

/** With costs, the work grows with the square of k. */
const HIGHEST_NORM = 1000;

export const NORM_OPTIONS: OptionTable<NormOptions> = {
  norm: {
    ...wholeNumber("K", 1, "minimise this norm of the error rate; higher prunes more (default: 2)"),
    expects: `a whole number from 1 to ${HIGHEST_NORM}`,
    accepts: (value) =>
      Number.isInteger(value) && Number(value) >= 1 && Number(value) <= HIGHEST_NORM,
  },
  classSmoothing: {
    ...amount("LAMBDA|auto", "added to every class count (default: 0.5)"),
    expects: 'a number above 0, or "auto"',
    accepts: (value) => value === "auto" || (Number.isFinite(value) && Number(value) > 0),
  },
  branchSmoothing: amount("ETA", "added to the rows on either side of a split (default: 0.5)"),
  probabilities: toggle("prune for accurate class shares rather than labels"),
};

export const PRUNE_OPTIONS: OptionTable<PruneOptions> = {
  ...NORM_OPTIONS,
  costMatrix: PROBLEM_OPTIONS.costMatrix,
  classWeight: PROBLEM_OPTIONS.classWeight,
};
