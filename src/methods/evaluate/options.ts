import { SOLVE_OPTIONS, type SolveOptions } from "../../run/options.js";
import { checkArgument, OBJECT } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import {
  amount,
  checkOptions,
  choice,
  flagOf,
  type OptionSpec,
  type OptionTable,
  parseNumber,
  toggle,
  wholeNumber,
} from "../../support/option-table.js";
import { DIVERSE_OPTIONS, type SelectionOptions } from "../diverse/options.js";
import { BOX_OPTIONS, type BoxOptions } from "../models/boxes/options.js";
import { DENSITY_OPTIONS, type DensityOptions } from "../models/density/options.js";
import { RULE_OPTIONS, type RuleListOptions } from "../models/rules/options.js";
import { NORM_OPTIONS, type NormOptions } from "../prune/options.js";
import type { EvaluationRun, Settings } from "./results.js";

/** The models of `fitDensity`, by their names here. */
export const DENSITY_MODELS = {
  density: "leaves",
  "density-branches": "branches",
  "density-list": "list",
} as const;

const MODELS = [
  ...(["tree", "fit", "diverse", "rules", "boxes"] as const),
  ...(Object.keys(DENSITY_MODELS) as (keyof typeof DENSITY_MODELS)[]),
];

export const isDensity = (model: unknown): model is keyof typeof DENSITY_MODELS =>
  Object.hasOwn(DENSITY_MODELS, String(model));

const { model: _model, ...DENSITY_SETTINGS } = DENSITY_OPTIONS;

export { DENSITY_SETTINGS };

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

/** `timeLimit` and `memory` hold for each fit; `threads` are shared among the fits. */
export interface EvaluateOptions
  extends Protocol,
    Omit<SolveOptions, "onProgress">,
    NormOptions,
    SelectionOptions,
    Pick<RuleListOptions, keyof typeof RULE_OPTIONS>,
    Pick<BoxOptions, keyof typeof BOX_OPTIONS>,
    Pick<DensityOptions, keyof typeof DENSITY_SETTINGS> {
  /** Called for each run in turn, once it and those before it have ended. */
  readonly onRun?: (run: EvaluationRun) => void;
}

/** These shape the splits or the table, so one evaluation has one value of each. */
const SINGLE_KEYS = ["folds", "holdOut", "repeats", "model", "seed", "threads", "loss"] as const;

/** An option that takes a number or a choice may also take a list, and each value is then tried. */
export type EvaluateGrid = {
  readonly [Key in keyof EvaluateOptions]: Key extends (typeof SINGLE_KEYS)[number]
    ? EvaluateOptions[Key]
    : EvaluateOptions[Key] | ListOf<Extract<EvaluateOptions[Key], number | string>>;
};

type ListOf<Value> = [Value] extends [never] ? never : readonly Value[];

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

const others = (table: Extra["table"], ...known: object[]): Extra["table"] =>
  Object.fromEntries(Object.entries(table).filter(([key]) => !known.some((each) => key in each)));

export const EXTRA_OPTIONS: readonly Extra[] = [
  { needs: "--prune", table: NORM_OPTIONS, applies: ({ prune }) => prune === true },
  { needs: "--model diverse", table: DIVERSE_OPTIONS, applies: ({ model }) => model === "diverse" },
  { needs: "--model rules", table: RULE_OPTIONS, applies: ({ model }) => model === "rules" },
  {
    needs: "--model boxes",
    table: others(BOX_OPTIONS, SOLVE_OPTIONS),
    applies: ({ model }) => model === "boxes",
  },
  {
    needs: "--model density",
    table: others(DENSITY_SETTINGS, SOLVE_OPTIONS, RULE_OPTIONS),
    applies: ({ model }) => isDensity(model),
  },
];

export const EVALUATE_OPTIONS: Extra["table"] = Object.assign(
  { ...PROTOCOL_OPTIONS, ...SOLVE_OPTIONS },
  ...EXTRA_OPTIONS.map(({ table }) => table),
);

function takesList(key: string): boolean {
  if (!Object.hasOwn(EVALUATE_OPTIONS, key) || SINGLE_KEYS.some((each) => each === key))
    return false;
  const { parse, expects } = EVALUATE_OPTIONS[key];
  return parse === parseNumber || expects.startsWith("one of");
}

/** The same flags, which also read lists such as `1,2,3`. */
export function withLists(table: Extra["table"]): Extra["table"] {
  const listed = (spec: OptionSpec): OptionSpec => ({
    ...spec,
    parse: (text) => (text.includes(",") ? text.split(",").map(spec.parse) : spec.parse(text)),
  });
  return Object.fromEntries(
    Object.entries(table).map(([key, spec]) => [key, takesList(key) ? listed(spec) : spec]),
  );
}

const MOST_VARIANTS = 1000;

/** One value from each list. */
export interface Variant {
  /** Absent if no option is a list. */
  readonly settings?: Settings;
  readonly options: EvaluateOptions;
}

/** Every combination of the lists' values, checked. */
export function variantsOf(grid: EvaluateGrid): Variant[] {
  checkArgument("evaluate", "options", grid, OBJECT);
  let combinations: (Settings | undefined)[] = [undefined];
  for (const [key, list] of Object.entries(grid)) {
    if (!Array.isArray(list) || !takesList(key)) continue;
    if (list.length === 0) throw new InputError(`${flagOf(key)} is an empty list`);
    const values = [...new Set(list)];
    combinations = combinations.flatMap((rest) => values.map((each) => ({ ...rest, [key]: each })));
    if (combinations.length > MOST_VARIANTS) {
      throw new InputError(`the lists make more than ${MOST_VARIANTS} combinations`);
    }
  }
  return combinations.map((settings) => {
    const options = { ...grid, ...settings } as EvaluateOptions;
    checkVariant(options);
    return { ...(settings && { settings }), options };
  });
}

function checkVariant(options: EvaluateOptions): void {
  const own = isDensity(options.model) ? DENSITY_SETTINGS : {};
  checkOptions({ ...EVALUATE_OPTIONS, ...own }, options, ["signal", "onRun"]);
  if (options.folds !== undefined && options.holdOut !== undefined) {
    throw new InputError("give either --folds or --hold-out, not both");
  }
  if (options.prune && options.loss === "squared") {
    throw new InputError(
      "--prune estimates error rates, so it cannot be combined with --loss squared",
    );
  }
  for (const { needs, table } of EXTRA_OPTIONS.filter(({ applies }) => !applies(options))) {
    const idle = Object.keys(others(table, own)).find(
      (key) => Reflect.get(options, key) !== undefined,
    );
    if (idle) throw new InputError(`${flagOf(idle)} needs ${needs}`);
  }
}
