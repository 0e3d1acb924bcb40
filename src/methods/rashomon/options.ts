import { SAT_OPTIONS, type SatOptions } from "../../engines/sat/options.js";
import { BINARIZATION_OPTIONS, type Binarization } from "../../problem/binarize.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { RUN_OPTIONS, type RunOptions } from "../../run/options.js";
import {
  amount,
  choice,
  type OptionTable,
  parseNumber,
  text,
  toggle,
  wholeNumber,
} from "../../support/option-table.js";

const PROBLEM_KEYS = [
  "maxDepth",
  "maxSplits",
  "leafPenalty",
  "classWeight",
  "minLeaf",
  "forbid",
] as const;

/** Which trees there are, and what they cost. */
export type SetProblem = Binarization & Pick<Problem, (typeof PROBLEM_KEYS)[number]>;

export interface SetOptions {
  /** Keeps the trees that cost at most (1 + epsilon) times the optimum. */
  readonly epsilon?: number;
  /** Keeps the best so many trees. */
  readonly limit?: number;
  /** Drops trees in which two sibling leaves predict the same. */
  readonly dropTrivial?: boolean;
  /** Default `errors`. With `squared`, labels are numbers and leaves predict their mean. */
  readonly loss?: "errors" | "squared";
}

type SetRun = Pick<RunOptions, "engine" | "timeLimit" | "memory" | "seed"> &
  Pick<SatOptions, "solver" | "solverCommand" | "maxsat" | "cardinality">;

export interface EnumerateOptions extends SetProblem, SetOptions, SetRun {
  readonly signal?: AbortSignal;
}

export interface Fairness {
  /** Each of this column's values marks a group. */
  readonly fairColumn: string;
  /** The class whose true-positive rates are compared. */
  readonly positive: string;
  /** The most by which two groups' rates may differ. */
  readonly maxGap: number;
}

export type FairOptions = Omit<EnumerateOptions, "limit" | "loss"> & Fairness;

const subTable = <Table, Key extends keyof Table>(table: Table, keys: Key[]): Pick<Table, Key> =>
  Object.fromEntries(keys.map((key) => [key, table[key]])) as Pick<Table, Key>;

export const SET_PROBLEM_OPTIONS: OptionTable<SetProblem> = {
  ...subTable(PROBLEM_OPTIONS, [...PROBLEM_KEYS]),
  leafPenalty: amount("LAMBDA", "cost is the error rate plus LAMBDA per leaf (default: 0)"),
  ...BINARIZATION_OPTIONS,
};

export const SET_OPTIONS: OptionTable<SetOptions> = {
  epsilon: {
    ...amount("E", "keep trees within (1 + E) times the least cost, as in 0.05 or 1/7"),
    parse(given) {
      const [top, bottom = 1, ...more] = given.split("/").map(parseNumber);
      const valid = typeof top === "number" && typeof bottom === "number" && bottom > 0;
      return valid && more.length === 0 ? top / bottom : given;
    },
  },
  limit: wholeNumber("K", 1, "keep the K best trees"),
  dropTrivial: toggle("drop trees in which two sibling leaves predict the same"),
  loss: choice(["errors", "squared"], "squared gives regression trees (default: errors)"),
};

export const SET_RUN_OPTIONS: OptionTable<SetRun> = {
  ...subTable(RUN_OPTIONS, ["engine", "seed"]),
  timeLimit: { ...RUN_OPTIONS.timeLimit, help: "stop then; the trees so far are still the best" },
  memory: { ...RUN_OPTIONS.memory, help: "stop if the set needs more (default: 1024)" },
  ...subTable(SAT_OPTIONS, ["solver", "solverCommand", "maxsat", "cardinality"]),
};

export const ENUMERATE_OPTIONS = { ...SET_PROBLEM_OPTIONS, ...SET_OPTIONS, ...SET_RUN_OPTIONS };

export const FAIRNESS_OPTIONS: OptionTable<Fairness> = {
  fairColumn: text("COLUMN", "find the best tree that is fair to this column's groups"),
  positive: text("LABEL", "the class whose true-positive rates are compared"),
  maxGap: amount("G", "the most by which two groups' rates may differ"),
};
