import {
  allValues,
  amount,
  choice,
  type OptionSpec,
  type OptionTable,
  parseNumber,
  toggle,
  wholeNumber,
} from "../../support/option-table.js";

type ByName<Value> = Readonly<Record<string, Value>>;

export interface CostOptions {
  /** Default `errors`. With `squared`, labels are numbers and leaves predict their mean. */
  readonly loss?: "errors" | "squared";
  /** `costMatrix[truth][prediction]`. Absent entries are 0 on the diagonal and 1 off it. */
  readonly costMatrix?: ByName<ByName<number>>;
  /** Per column or group, what a row pays once if its path tests it. */
  readonly fees?: ByName<number>;
  readonly feeGroups?: ByName<readonly string[]>;
  /** If false, fees count only towards `maxPathCost`. */
  readonly chargeFees?: boolean;
  /** With it, `cost` is the mean cost of a row plus this much per leaf. */
  readonly leafPenalty?: number;
  /** What a leaf costs, in place of its errors. */
  readonly score?: "pessimistic" | "bayesian";
  readonly confidenceFactor?: number;
  readonly priorAlpha?: number;
  readonly priorBeta?: number;
  readonly classPrior?: number;
}

/** Errors count by weight; everything else counts rows. */
export interface ConstraintOptions {
  readonly minLeaf?: number;
  /** Each leaf holds at least this share of the rows of some class. */
  readonly minClassSupport?: number;
  readonly maxLeafErrors?: number;
  /** The least entropy of the classes in a leaf, in bits. */
  readonly minEntropy?: number;
  /** The most rows by which the two sides of a split differ. */
  readonly maxImbalance?: number;
  /** The least share of a split's rows on either side. */
  readonly minBalance?: number;
  readonly maxPathCost?: number;
  readonly maxColumnTests?: number;
  readonly forbid?: readonly string[];
  /** Lets `size`, `depth` and `depth-size` make this many errors. */
  readonly maxErrors?: number;
}

/** What an adversary may do to the rows. A lone number serves every column. */
export interface ShiftOptions {
  readonly shiftBudget?: number;
  /** λ, which sets the budget to −rows · ln λ. */
  readonly robustness?: number;
  readonly shiftCosts?: number | ByName<number>;
  /** ρ, the chance that a value stays as it is, which sets the cost of shifting it. */
  readonly stability?: number | ByName<number>;
  readonly shiftSteps?: number | ByName<number>;
  /** `null` leaves an end open. */
  readonly shiftBounds?: ByName<readonly [low: number | null, high: number | null]>;
  readonly shiftDirections?: ByName<"up" | "down" | "none">;
}

type Check = (value: unknown) => boolean;

const within =
  (test: (value: number) => boolean): Check =>
  (value) =>
    Number.isFinite(value) && test(value as number);
const isAmount = within((value) => value >= 0);
export const isPositive = within((value) => value > 0);
const isShare = within((value) => value > 0 && value <= 1);
const isNames: Check = (value) =>
  Array.isArray(value) && value.every((name) => typeof name === "string");

const bounded = (placeholder: string, help: string, expects: string, accepts: Check) => ({
  ...amount(placeholder, help),
  expects,
  accepts,
});

/** Reads `a=1,b=2`, or JSON for names that hold such marks. Other text is left for the check. */
export function parsePairs(text: string, parse: (value: string) => unknown = parseNumber): unknown {
  if (text.startsWith("{")) {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  }
  const pairs = [...text.matchAll(/(.+?)=([^=,]+)(?:,|$)/gy)];
  if (pairs.length === 0 || pairs.map(([whole]) => whole).join("") !== text) return text;
  return Object.fromEntries(pairs.map(([, name, value]) => [name, parse(value)]));
}

function parseMatrix(text: string): unknown {
  const pairs = parsePairs(text);
  if (typeof pairs === "string" || text.startsWith("{")) return pairs;
  const rows = new Map<string, object>();
  for (const [key, cost] of Object.entries(pairs as object)) {
    const [truth, prediction, ...rest] = key.split(":");
    if (prediction === undefined || rest.length > 0) return text;
    rows.set(truth, { ...rows.get(truth), [prediction]: cost });
  }
  return Object.fromEntries(rows);
}

const byName = (
  placeholder: string,
  help: string,
  expects: string,
  check: Check,
  parse?: (value: string) => unknown,
): OptionSpec => ({
  help,
  placeholder,
  expects,
  accepts: allValues(check),
  parse: (text) => parsePairs(text, parse),
});

const perColumn = (symbol: string, help: string, expects: string, check: Check): OptionSpec => ({
  help,
  placeholder: `${symbol}|COLUMN=${symbol},…`,
  expects: `${expects}, alone or per column as in age=0.8`,
  accepts: (value) => check(value) || allValues(check)(value),
  parse: (text) => (/[={]/.test(text) ? parsePairs(text) : parseNumber(text)),
});

const SHARE = "a number above 0 and at most 1";

export const COST_OPTIONS: OptionTable<CostOptions> = {
  loss: choice(["errors", "squared"], "squared gives a regression tree (default: errors)"),
  costMatrix: {
    help: "what each mistake costs, as in ill:well=20,well:ill=1",
    placeholder: "TRUTH:PREDICTION=COST,…",
    expects: 'costs of 0 or more, as in ill:well=20 or {"ill":{"well":20}}',
    accepts: allValues(allValues(isAmount)),
    parse: parseMatrix,
  },
  fees: byName(
    "NAME=FEE,…",
    "what a row pays, once, if its path tests the column or group",
    "a fee of 0 or more per column or group, as in scan=40",
    isAmount,
  ),
  feeGroups: byName(
    "GROUP=COLUMN+COLUMN,…",
    "name groups of columns for --fees",
    "columns per group, as in blood=iron+sugar",
    isNames,
    (names) => names.split("+"),
  ),
  chargeFees: toggle("count fees only towards --max-path-cost", true),
  leafPenalty: amount("LAMBDA", "minimise the mean cost of a row plus LAMBDA per leaf"),
  score: choice(["pessimistic", "bayesian"], "minimise this score in place of the errors"),
  confidenceFactor: bounded(
    "CF",
    "for the pessimistic score; lower gives smaller trees (default: 0.25)",
    "a number above 0 and at most 0.5",
    within((value) => value > 0 && value <= 0.5),
  ),
  priorAlpha: bounded(
    "ALPHA",
    "for the Bayesian score: the chance that the root splits (default: 0.95)",
    "a number between 0 and 1",
    within((value) => value > 0 && value < 1),
  ),
  priorBeta: amount("BETA", "for the Bayesian score: how fast that chance falls (default: 1)"),
  classPrior: bounded(
    "A",
    "for the Bayesian score: the Dirichlet parameter (default: 1)",
    "a number above 0",
    isPositive,
  ),
};

export const CONSTRAINT_OPTIONS: OptionTable<ConstraintOptions> = {
  minLeaf: wholeNumber("N", 1, "at least N rows in each leaf"),
  minClassSupport: bounded("SHARE", "each leaf holds this share of some class", SHARE, isShare),
  maxLeafErrors: amount("E", "at most E errors in each leaf"),
  minEntropy: amount("BITS", "the classes in each leaf have at least this entropy"),
  maxImbalance: wholeNumber("N", 0, "the sides of a split differ by at most N rows"),
  minBalance: bounded(
    "SHARE",
    "each side of a split gets at least this share of its rows",
    "a number from 0 to 0.5",
    within((value) => value >= 0 && value <= 0.5),
  ),
  maxPathCost: amount("COST", "the fees on any path total at most this"),
  maxColumnTests: wholeNumber("K", 1, "a path tests a column at most K times"),
  forbid: {
    help: "columns that the tree may not test",
    placeholder: "COLUMNS",
    expects: "a list of column names",
    accepts: isNames,
    parse: (text) => text.split(","),
  },
  maxErrors: amount("E", "the smallest or shallowest tree with at most E errors"),
};

export const SHIFT_OPTIONS: OptionTable<ShiftOptions> = {
  shiftBudget: amount("EPSILON", "count worst-case errors when all shifts cost at most this"),
  robustness: bounded("LAMBDA", "set the budget to -rows * ln(LAMBDA)", SHARE, isShare),
  shiftCosts: perColumn("C", "the cost of one step (default: 1)", "a number, 0 or more", isAmount),
  stability: perColumn("RHO", "set that cost by the chance that a value stays", SHARE, isShare),
  shiftSteps: perColumn("S", "the size of one step (default: 1)", "a number above 0", isPositive),
  shiftBounds: byName(
    "COLUMN=LOW..HIGH,…",
    "the values that a column can take",
    "a range per column, as in age=0..120 or count=0..",
    (ends) =>
      Array.isArray(ends) &&
      ends.length === 2 &&
      ends.every((end) => end === null || Number.isFinite(end)),
    (range) => range.split("..").map((end) => (end === "" ? null : parseNumber(end))),
  ),
  shiftDirections: byName(
    "COLUMN=up|down|none,…",
    "let a column shift one way only, or not at all",
    "up, down or none per column, as in age=up",
    (value) => value === "up" || value === "down" || value === "none",
    (direction) => direction,
  ),
};

export const TERM_OPTIONS = { ...COST_OPTIONS, ...CONSTRAINT_OPTIONS, ...SHIFT_OPTIONS };

/** The options that change what is minimised, and so imply `--objective errors`. */
export const OBJECTIVE_KEYS = [
  "loss",
  "costMatrix",
  "leafPenalty",
  "score",
  "shiftBudget",
  "robustness",
] as const;
