import { choice, type OptionTable, toggle, wholeNumber } from "../../../support/option-table.js";
import { type ModelRunOptions, positiveAmount, wholeBetween } from "../options.js";

export interface DensityProblem {
  /** The thesis's Models I, II and III. Default `leaves`. */
  readonly model?: "leaves" | "branches" | "list";
  /** The preferred number of leaves, branches or rules. Default 5, 2 or 3. */
  readonly lambda?: number;
  /** The Dirichlet parameter. Default 2, or 1 for a list. */
  readonly alpha?: number;
  /** The most ranges that a numeric column is cut into. Default 8. */
  readonly bins?: number;
  /** Whether to report posterior means, which are never 0 inside the domain. */
  readonly smooth?: boolean;
  readonly maxDepth?: number;
  /** For `leaves` only. */
  readonly maxLeaves?: number;
  /** More categories than this split one against the rest. Default 8. */
  readonly subsetLimit?: number;
  /** The preferred number of conditions in a list's rule. Default 1. */
  readonly eta?: number;
  /** Default 2. */
  readonly maxConditions?: number;
  /** Of simulated annealing. Default 20,000. */
  readonly steps?: number;
}

export interface DensityOptions extends DensityProblem, ModelRunOptions {}

export const DENSITY_OPTIONS: OptionTable<DensityProblem> = {
  model: choice(["leaves", "branches", "list"], "Model I, II or III (default: leaves)"),
  lambda: positiveAmount("L", "preferred leaves, branches or rules (default: 5, 2 or 3)"),
  alpha: positiveAmount("A", "the Dirichlet parameter (default: 2; 1 for a list)"),
  bins: wholeBetween(1, 1000, "the most ranges in a numeric column (default: 8)"),
  smooth: toggle("use posterior means, so that no density in the domain is 0"),
  maxDepth: wholeNumber("D", 0, "trees: at most D splits on a path"),
  maxLeaves: wholeNumber("K", 1, "--model leaves: at most K leaves"),
  subsetLimit: wholeBetween(
    2,
    12,
    "trees: more categories split one against the rest (default: 8)",
  ),
  eta: positiveAmount("E", "lists: preferred conditions in a rule (default: 1)"),
  maxConditions: wholeBetween(1, 10, "lists: the most conditions in a rule (default: 2)"),
  steps: wholeNumber("N", 0, "lists: steps of annealing (default: 20000)"),
};

/** The options with their defaults. */
export type Settings = Required<DensityProblem> & { readonly seed: number };

export function settingsOf(options: DensityOptions): Settings {
  const { model = "leaves" } = options;
  return {
    model,
    lambda: options.lambda ?? { leaves: 5, branches: 2, list: 3 }[model],
    alpha: options.alpha ?? (model === "list" ? 1 : 2),
    bins: options.bins ?? 8,
    smooth: options.smooth ?? false,
    maxDepth: options.maxDepth ?? Infinity,
    maxLeaves: options.maxLeaves ?? Infinity,
    subsetLimit: options.subsetLimit ?? 8,
    eta: options.eta ?? 1,
    maxConditions: options.maxConditions ?? 2,
    steps: options.steps ?? 20_000,
    seed: options.seed ?? 0,
  };
}
