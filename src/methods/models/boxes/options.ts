import { BINARIZATION_OPTIONS, type Binarization } from "../../../problem/binarize.js";
import { amount, choice, type OptionTable, text } from "../../../support/option-table.js";
import type { SolverOptions } from "../lists/options.js";
import { type ModelRunOptions, positiveAmount, wholeBetween } from "../options.js";

interface BoxShape {
  /** The class to cover. Default: the rarest. */
  readonly positive?: string;
  /** Default 2. */
  readonly maxBoxes?: number;
  /** What a covered negative row costs; a missed positive costs 1. Default: the classes' ratio. */
  readonly negativeWeight?: number;
  /** What a box costs, in missed positive rows. Default 0. */
  readonly boxPenalty?: number;
  /** Default `exact`. */
  readonly method?: "exact" | "fast";
  /** How far Fast Boxes pushes its faces outwards. Default: the best of a few values. */
  readonly expansion?: number;
}

export interface BoxProblem extends BoxShape, Binarization {}

export interface BoxOptions extends BoxProblem, SolverOptions, ModelRunOptions {}

export const BOX_OPTIONS: OptionTable<BoxShape> = {
  positive: text("LABEL", "the class to cover (default: the rarest)"),
  maxBoxes: { ...wholeBetween(1, 100, "at most K boxes (default: 2)"), placeholder: "K" },
  negativeWeight: positiveAmount(
    "C",
    "cost of a covered negative (default: positives / negatives)",
  ),
  boxPenalty: amount("P", "what a box costs, in missed positives (default: 0)"),
  method: choice(["exact", "fast"], "Exact Boxes, or the heuristic alone (default: exact)"),
  expansion: amount("BETA", "how far Fast Boxes pushes faces out (default: the best of a few)"),
};

export const BOX_PROBLEM_OPTIONS: OptionTable<BoxProblem> = {
  ...BOX_OPTIONS,
  ...BINARIZATION_OPTIONS,
};
