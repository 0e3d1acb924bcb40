import type { Encoding } from "../../../encodings/encoding.js";
import type { EncodingName } from "../../../encodings/registry.js";
import { CARDINALITY_METHODS, type CardinalityMethod } from "../../sat/cnf/formula.js";
import { MAXSAT_ALGORITHMS, type MaxSatAlgorithm } from "../../sat/solvers/algorithms.js";
import type { SolverName } from "../../sat/solvers/choice.js";
import { allValues, choice, type OptionTable, text, toggle } from "../../support/option-table.js";
import type { TreeRules } from "./own-rules.js";

const FORMULA_ORDERS = ["ascending", "descending", "bisecting"] as const;

export type FormulaOrder = (typeof FORMULA_ORDERS)[number];

export interface EncodingOptions {
  /** A built-in name, a module's path, or an encoding. Default `ordered`. */
  readonly encoding?: EncodingName | Encoding;
  /** The encoding's own options, as `treesat encodings` lists them. */
  readonly encodingOptions?: Readonly<Record<string, string>>;
  readonly cardinality?: CardinalityMethod;
  /** Your own rules over the whole tree: a callback, or the path of a module that exports one. */
  readonly rules?: string | TreeRules;
}

export interface SatOptions extends EncodingOptions {
  /** `auto` (the default), `minisat`, `cadical`, or an external solver's preset. */
  readonly solver?: SolverName;
  /** Any other solver's command line. No shell reads it. */
  readonly solverCommand?: string | readonly string[];
  /** Whether rows join the formula only as counterexamples. */
  readonly incremental?: boolean;
  readonly maxsat?: MaxSatAlgorithm;
  /** Which sizes or depths are asked about, and in what order. Default `ascending`. */
  readonly formulaOrder?: FormulaOrder;
  /** Whether to look for better trees during the proof. By default only `ordered` does. */
  readonly improve?: "on" | "off";
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const isText = (value: unknown): boolean => typeof value === "string" && value !== "";

export const ENCODING_OPTIONS: OptionTable<EncodingOptions> = {
  encoding: {
    ...text("NAME|MODULE", "see `treesat encodings` (default: ordered)"),
    expects: "a name, a module's path or an encoding",
    accepts: (value) => isText(value) || isObject(value),
  },
  encodingOptions: {
    help: "the encoding's own options",
    placeholder: "KEY=VALUE,…",
    expects: "pairs such as weights=index",
    accepts: allValues(isText),
    parse: (given) => Object.fromEntries(given.split(",").map((pair) => pair.split("="))),
  },
  cardinality: choice(CARDINALITY_METHODS, "how sums are bounded (default: by their size)"),
  rules: {
    ...text("MODULE", "your own rules over the whole tree; see the manual"),
    expects: "a module's path or a function",
    accepts: (value) => isText(value) || typeof value === "function",
  },
};

export const SAT_OPTIONS: OptionTable<SatOptions> = {
  ...ENCODING_OPTIONS,
  solver: text("NAME", "see `treesat solvers` (default: auto)"),
  solverCommand: {
    ...text("CMD", "any other solver; see the manual for {cnf}, {wcnf} and {result}"),
    accepts: (value) =>
      isText(value) || (Array.isArray(value) && value.length > 0 && value.every(isText)),
  },
  incremental: toggle("encode all rows at once, not counterexamples as they are needed", true),
  maxsat: choice(MAXSAT_ALGORITHMS, "SAT-UNSAT or core-guided search (default: linear)"),
  formulaOrder: choice(FORMULA_ORDERS, "the order in which bounds are tried (default: ascending)"),
  improve: choice(["on", "off"], "look for better trees during the proof (default: with ordered)"),
};
