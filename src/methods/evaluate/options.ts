import { SOLVE_OPTIONS, type SolveOptions } from "../../run/options.js";
import { InputError } from "../../support/errors.js";
import {
  amount,
  checkOptions,
  choice,
  flagOf,
  type OptionSpec,
  type OptionTable,
  toggle,
  wholeNumber,
} from "../../support/option-table.js";
import { DIVERSE_OPTIONS, type SelectionOptions } from "../diverse/options.js";
import { BOX_OPTIONS, type BoxOptions } from "../models/boxes/options.js";
import { RULE_OPTIONS, type RuleListOptions } from "../models/rules/options.js";
import { NORM_OPTIONS, type NormOptions } from "../prune/options.js";
import type { EvaluationRun } from "./results.js";

const MODELS = ["tree", "diverse", "rules", "boxes"] as const;

export interface Protocol {
  /** Default 5. */
  readonly folds?: number;
  /** In place of folds: the share of the rows to test on. */
  readonly holdOut?: number;
  /** Default 1. Repeat r, from 0, splits the rows with `seed` + r. */
  readonly repeats?: number;
  /** What to fit beside the greedy tree. Default `tree`, which is `solve`. */
  readonly model?: (typeof MODELS)[number];
  /** Also scores every tree after k-norm pruning. */
  readonly prune?: boolean;
}

/** `timeLimit` holds for each fit. */
export interface EvaluateOptions
  extends Protocol,
    Omit<SolveOptions, "onProgress">,
    NormOptions,
    SelectionOptions,
    Pick<RuleListOptions, keyof typeof RULE_OPTIONS>,
    Pick<BoxOptions, keyof typeof BOX_OPTIONS> {
  /** Called as each run ends. */
  readonly onRun?: (run: EvaluationRun) => void;
}

export const PROTOCOL_OPTIONS: OptionTable<Protocol> = {
  folds: wholeNumber("K", 2, "test on each of K folds in turn (default: 5)"),
  holdOut: {
    ...amount("SHARE", "instead, test once on this share of the rows"),
    expects: "a fraction between 0 and 1",
    accepts: (value) => typeof value === "number" && value > 0 && value < 1,
  },
  repeats: wholeNumber("R", 1, "split the rows afresh R times (default: 1)"),
  model: choice(MODELS, "what to fit beside the greedy tree (default: tree)"),
  prune: toggle("also score every tree after k-norm pruning"),
};

interface Extra {
  /** The flag without which these options mean nothing. */
  readonly needs: string;
  readonly table: Readonly<Record<string, OptionSpec>>;
  applies(protocol: Protocol): boolean;
}

export const EXTRA_OPTIONS: readonly Extra[] = [
  { needs: "--prune", table: NORM_OPTIONS, applies: ({ prune }) => prune === true },
  { needs: "--model diverse", table: DIVERSE_OPTIONS, applies: ({ model }) => model === "diverse" },
  { needs: "--model rules", table: RULE_OPTIONS, applies: ({ model }) => model === "rules" },
  { needs: "--model boxes", table: BOX_OPTIONS, applies: ({ model }) => model === "boxes" },
];

export const EVALUATE_OPTIONS: Readonly<Record<string, OptionSpec>> = Object.assign(
  { ...PROTOCOL_OPTIONS, ...SOLVE_OPTIONS },
  ...EXTRA_OPTIONS.map(({ table }) => table),
);

export function checkEvaluation(options: EvaluateOptions): void {
  checkOptions(EVALUATE_OPTIONS, options, ["signal", "onRun"]);
  if (options.folds !== undefined && options.holdOut !== undefined) {
    throw new InputError("give either --folds or --hold-out, not both");
  }
  for (const { needs, table } of EXTRA_OPTIONS.filter(({ applies }) => !applies(options))) {
    const idle = Object.keys(table).find((key) => Reflect.get(options, key) !== undefined);
    if (idle) throw new InputError(`${flagOf(idle)} needs ${needs}`);
  }
}
