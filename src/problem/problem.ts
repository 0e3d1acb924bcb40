import {
  allValues,
  amount,
  choice,
  type OptionTable,
  wholeNumber,
} from "../support/option-table.js";
import { BINARIZATION_OPTIONS, type Binarization } from "./binarize.js";
import { WHOLE_TREE_OPTIONS, type WholeTreeOptions } from "./constraints/whole-tree/options.js";
import {
  type ConstraintOptions,
  type CostOptions,
  isPositive,
  OBJECTIVE_KEYS,
  parsePairs,
  type ShiftOptions,
  TERM_OPTIONS,
} from "./terms/options.js";

export const OBJECTIVES = ["size", "depth", "depth-size", "errors"] as const;

export type Objective = (typeof OBJECTIVES)[number];

/** What is asked. Plain JSON, so it can be stored beside a formula or a result. */
export interface Problem
  extends Binarization,
    CostOptions,
    ConstraintOptions,
    ShiftOptions,
    WholeTreeOptions {
  /** Default `size`, or `errors` when costs, a score or shifts are given. */
  readonly objective?: Objective;
  /** The most tests on a path. */
  readonly maxDepth?: number;
  readonly maxSplits?: number;
  /** For `errors`: what one split costs, in errors. */
  readonly splitPenalty?: number;
  /** For pure objectives: what to do with equal rows that have different labels. */
  readonly conflicts?: "refuse" | "majority";
  /** A factor per class label; `balanced` gives every class the same total weight. */
  readonly classWeight?: "balanced" | Readonly<Record<string, number>>;
}

type TermOptions = CostOptions & ConstraintOptions & ShiftOptions & WholeTreeOptions;

export const BASIC_OPTIONS: OptionTable<Omit<Problem, keyof TermOptions>> = {
  objective: choice(OBJECTIVES, "what to minimise (default: size)"),
  maxDepth: wholeNumber("D", 0, "at most D tests on a path"),
  maxSplits: wholeNumber("S", 0, "at most S splits"),
  splitPenalty: amount("P", "for errors: each split costs as much as P errors"),
  conflicts: choice(["refuse", "majority"], "equal rows with different labels, for a pure tree"),
  classWeight: {
    help: "weigh classes, as in yes=5,no=1",
    placeholder: "LABEL=W,…|balanced",
    expects: '"balanced" or a positive weight per label, as in yes=5',
    accepts: (value) => value === "balanced" || allValues(isPositive)(value),
    parse: (text) => parsePairs(text),
  },
  ...BINARIZATION_OPTIONS,
};

export const PROBLEM_OPTIONS: OptionTable<Problem> = {
  ...BASIC_OPTIONS,
  ...TERM_OPTIONS,
  ...WHOLE_TREE_OPTIONS,
};

export function objectiveOf(problem: Problem): Objective {
  const paysFees = problem.fees !== undefined && problem.chargeFees !== false;
  const priced = paysFees || OBJECTIVE_KEYS.some((key) => problem[key] !== undefined);
  return problem.objective ?? (priced ? "errors" : "size");
}
