import { ENCODING_OPTIONS, type EncodingOptions } from "../../engines/sat/options.js";
import { PROBLEM_OPTIONS, type Problem } from "../../problem/problem.js";
import { choice, type OptionTable, toggle } from "../../support/option-table.js";

interface ExportOptions {
  /** The dialect of a `.wcnf` file. Default `classic`, which more solvers read. */
  readonly wcnf?: "classic" | "2022";
  /** Whether a search of up to a second tightens the bounds first. Default true. */
  readonly presolve?: boolean;
}

export interface EncodeOptions extends Problem, EncodingOptions, ExportOptions {
  /** Aborting rejects the call, and leaves any earlier file as it was. */
  readonly signal?: AbortSignal;
}

export const EXPORT_OPTIONS: OptionTable<EncodingOptions & ExportOptions> = {
  ...ENCODING_OPTIONS,
  wcnf: choice(["classic", "2022"], "the WCNF dialect (default: classic)"),
  presolve: toggle("take bounds from a greedy tree alone, without a short search", true),
};

export const ENCODE_OPTIONS = { ...PROBLEM_OPTIONS, ...EXPORT_OPTIONS };
