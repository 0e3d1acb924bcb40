import { BINARIZATION_OPTIONS, type Binarization } from "../../../problem/binarize.js";
import { PROBLEM_OPTIONS } from "../../../problem/problem.js";
import { choice, type OptionTable, text, wholeNumber } from "../../../support/option-table.js";
import { type ModelRunOptions, positiveAmount } from "../options.js";

/** How to read a study. The data set's label is the outcome. */
export interface StudyOptions {
  /** The column that tells treated rows from controls. */
  readonly treatment: string;
  /** Its value on treated rows. Default: one such as 1, yes, true or treated. */
  readonly treated?: string;
  /** The good outcome. Default: one such as 1, yes, true or success. */
  readonly success?: string;
  /** The column with each row's probability of being treated. Default: a randomised trial. */
  readonly propensity?: string;
}

export type Loss = "minimax" | "average";

interface LossOption {
  /** The larger of the two groups' losses (the default), or their mean. */
  readonly loss?: Loss;
}

interface TreeShape extends Binarization {
  /** Default 2. */
  readonly maxDepth?: number;
  readonly maxSplits?: number;
}

interface SvmShape {
  /** Default `rbf`. */
  readonly kernel?: "rbf" | "linear";
  /** The weight of the squared norm. Default 0.001. */
  readonly regularization?: number;
  /** Of the RBF kernel, in standard deviations. Default: the root of half the columns. */
  readonly kernelWidth?: number;
}

export interface TreatmentTreeOptions
  extends StudyOptions,
    LossOption,
    TreeShape,
    ModelRunOptions {}

export interface CausalSvmOptions extends StudyOptions, LossOption, SvmShape, ModelRunOptions {}

export const STUDY_OPTIONS: OptionTable<StudyOptions & LossOption> = {
  treatment: text("COLUMN", "the column that tells treated rows from controls (required)"),
  treated: text("VALUE", "its value on treated rows (default: 1, yes, true or treated)"),
  success: text("LABEL", "the good outcome (default: 1, yes, true or success)"),
  propensity: text("COLUMN", "each row's probability of being treated (default: randomised)"),
  loss: choice(["minimax", "average"], "how the two groups' losses combine (default: minimax)"),
};

export const TREE_OPTIONS: OptionTable<TreeShape> = {
  maxDepth: wholeNumber("D", 0, "at most D tests on a path (default: 2)"),
  maxSplits: PROBLEM_OPTIONS.maxSplits,
  ...BINARIZATION_OPTIONS,
};

export const SVM_OPTIONS: OptionTable<SvmShape> = {
  kernel: choice(["rbf", "linear"], "the kernel (default: rbf)"),
  regularization: positiveAmount("GAMMA", "the weight of the squared norm (default: 0.001)"),
  kernelWidth: positiveAmount(
    "SIGMA",
    "in standard deviations (default: root of half the columns)",
  ),
};
