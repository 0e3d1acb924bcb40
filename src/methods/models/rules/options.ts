import { BINARIZATION_OPTIONS, type Binarization } from "../../../problem/binarize.js";
import { PROBLEM_OPTIONS, type Problem } from "../../../problem/problem.js";
import {
  amount,
  choice,
  type OptionTable,
  toggle,
  wholeNumber,
} from "../../../support/option-table.js";
import { SOLVER_OPTIONS, type SolverOptions } from "../lists/options.js";
import { type ModelRunOptions, wholeBetween } from "../options.js";

interface RuleShape {
  /** What a rule costs, against the error rate. Default 0.01. */
  readonly rulePenalty?: number;
  /** Conditions in one rule: 1 or 2, the default. */
  readonly maxConditions?: number;
  readonly maxRules?: number;
  /** Whether a condition may exclude a category. Default true. */
  readonly negations?: boolean;
}

export interface RuleProblem extends RuleShape, Binarization, Pick<Problem, "classWeight"> {}

interface RuleEngine extends SolverOptions {
  /** Default `auto`, which is `search` unless a solver option is given. */
  readonly engine?: "auto" | "search" | "sat";
}

export interface RuleListOptions extends RuleProblem, RuleEngine, ModelRunOptions {}

export const RULE_OPTIONS: OptionTable<RuleShape> = {
  rulePenalty: amount("LAMBDA", "what a rule costs, against the error rate (default: 0.01)"),
  maxConditions: { ...wholeBetween(1, 2, "conditions in a rule (default: 2)"), placeholder: "1|2" },
  maxRules: wholeNumber("K", 0, "at most K rules before the default"),
  negations: toggle('leave out conditions such as "colour != red"', true),
};

export const RULE_PROBLEM_OPTIONS: OptionTable<RuleProblem> = {
  ...RULE_OPTIONS,
  classWeight: PROBLEM_OPTIONS.classWeight,
  ...BINARIZATION_OPTIONS,
};

export const RULE_ENGINE_OPTIONS: OptionTable<RuleEngine> = {
  engine: choice(["auto", "search", "sat"], "branch and bound, or MaxSAT (default: auto)"),
  ...SOLVER_OPTIONS,
};
