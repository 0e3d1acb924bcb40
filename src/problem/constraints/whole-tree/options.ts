import type { Value } from "../../../data/dataset.js";
import {
  allValues,
  amount,
  type OptionTable,
  text,
  wholeNumber,
} from "../../../support/option-table.js";
import { parsePairs } from "../../terms/options.js";

/** Rules that no single leaf or path can check, so that only the SAT engine honours them. */
export interface WholeTreeOptions {
  /** The most different columns that the tree tests. */
  readonly maxColumns?: number;
  /** With `up`, raising the column never moves a prediction away from `positive`; with `down`, never towards it. */
  readonly monotone?: Readonly<Record<string, "up" | "down">>;
  /** Each of this column's values marks a group. */
  readonly fairColumn?: string;
  /** The most by which two groups' true-positive rates may differ. */
  readonly maxGap?: number;
  /** The class that `monotone` and `fairColumn` speak of. */
  readonly positive?: string;
}

export const WHOLE_TREE_OPTIONS: OptionTable<WholeTreeOptions> = {
  maxColumns: wholeNumber("K", 0, "the tree tests at most K different columns"),
  monotone: {
    help: "raising the column never moves a prediction away from (up) or to (down) --positive",
    placeholder: "COLUMN=up|down,…",
    expects: "up or down per column, as in age=up",
    accepts: allValues((value) => value === "up" || value === "down"),
    parse: (given) => parsePairs(given, (direction) => direction),
  },
  fairColumn: text("COLUMN", "this column's groups have like true-positive rates"),
  maxGap: amount("G", "the most by which two groups' rates may differ"),
  positive: text("LABEL", "the class that --monotone and --fair-column speak of"),
};

/** A statement about a tree. A node is named by the answers on its path, as in "yn". */
export type Fact =
  | { readonly kind: "splits"; readonly node: string }
  | { readonly kind: "tests"; readonly node: string; readonly column: string }
  | { readonly kind: "uses"; readonly column: string }
  /** `values` has one entry per column of the data set. */
  | { readonly kind: "predicts"; readonly values: readonly Value[]; readonly label: string };

/** What a user's callback said, as JSON, so that it can go to a thread or into a decoding file. */
export interface OwnRules<Statement = Fact> {
  /** In DIMACS numbering. A variable that stands for no fact may take either value. */
  readonly clauses: readonly (readonly number[])[];
  readonly facts: readonly (readonly [variable: number, fact: Statement])[];
}

/** A problem to which `solve` or `encode` has added the clauses of its `rules` option. */
export type WithOwnRules = WholeTreeOptions & { readonly ownRules?: OwnRules };

/** The keys of `Task.demands` that stand for rules over the whole tree. */
export const WHOLE_TREE_DEMANDS: readonly string[] = [
  "maxColumns",
  "monotone",
  "fairColumn",
  "rules",
];

export const hasWholeTreeRules = (problem: WithOwnRules): boolean =>
  problem.ownRules !== undefined ||
  Object.keys(WHOLE_TREE_OPTIONS).some((key) => Reflect.get(problem, key) !== undefined);
