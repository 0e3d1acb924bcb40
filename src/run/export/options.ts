import { ENCODING_OPTIONS, type EncodingOptions } from "../../engines/sat/options.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { choice, type OptionTable, text, toggle, wholeNumber } from "../../support/option-table.js";

interface ExportOptions {
  /**
   * The dialect of a `.wcnf` file: by default `classic`, which more solvers read. Standard output
   * and memory get WCNF if this is given or the objective is `errors`, and otherwise CNF.
   */
  readonly wcnf?: "classic" | "2022";
  /** Whether a search of up to a second tightens the bounds first. Default true. */
  readonly presolve?: boolean;
  /** Whether comments name every variable and head each family of clauses. */
  readonly annotate?: boolean;
  /** Where the decoding file goes. Default: beside the formula; with standard output, nowhere. */
  readonly decodingFile?: string;
  /** Writes iCNF, with the formula cut into this many cubes that can be solved apart. */
  readonly cubes?: number;
}

export interface EncodeOptions extends Problem, EncodingOptions, ExportOptions {
  /** Aborting rejects the call, and leaves any earlier file as it was. */
  readonly signal?: AbortSignal;
}

export const EXPORT_OPTIONS: OptionTable<EncodingOptions & ExportOptions> = {
  ...ENCODING_OPTIONS,
  wcnf: choice(["classic", "2022"], "the WCNF dialect (default: classic); with -o -, write WCNF"),
  presolve: toggle("take bounds from a greedy tree alone, without a short search", true),
  annotate: toggle("name every variable and family of clauses, in comments"),
  decodingFile: text("FILE", "where to write what decode needs (default: beside the formula)"),
  cubes: {
    ...wholeNumber("N", 1, "write iCNF, with N cubes that can be solved apart"),
    expects: "a whole number from 1 to 100000",
    accepts: (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) <= 1e5,
  },
};

export const ENCODE_OPTIONS = { ...PROBLEM_OPTIONS, ...EXPORT_OPTIONS };
