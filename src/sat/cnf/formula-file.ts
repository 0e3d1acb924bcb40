import { pacer } from "../../host/pacing.js";
import {
  checkArgument,
  FUNCTION,
  listOf,
  OBJECT,
  optional,
  PATH,
  TEXT,
} from "../../support/arguments.js";
import { choice } from "../../support/option-table.js";
import { DIALECTS, type Dialect, DimacsWriter, type WriterExtras } from "./dimacs-writer.js";
import { type CardinalityMethod, Formula } from "./formula.js";
import { Legend, type Vocabulary } from "./legend.js";
import { type Output, openOutput, withoutPackingSuffix } from "./output.js";
import { type ClauseSink, DISCARD } from "./sink.js";

/** Adds clauses to a formula. As a generator it can be interrupted at every `yield`. */
export type Build = ((formula: Formula) => void) | ((formula: Formula) => Iterable<void>);

export interface WriteOptions {
  /** Default: `classic` for a `.wcnf` path, else `cnf`. */
  readonly dialect?: Dialect;
  readonly comments?: readonly string[];
  readonly cardinality?: CardinalityMethod;
  /** Whether comments name every variable and head each family of clauses. */
  readonly annotate?: boolean;
  /** For those names: the words for each kind of index that `Formula.describe` mentions. */
  readonly vocabulary?: Vocabulary;
  readonly signal?: AbortSignal;
}

/**
 * Writes what `build` adds to a file, atomically and in constant memory. `build` runs twice, first
 * to count for the header, so it must add the same clauses each time. The path `-` is standard
 * output, and one that ends in `.gz` is packed.
 */
export async function writeFormula(
  path: string,
  build: Build,
  options: WriteOptions = {},
): Promise<Formula> {
  checkArgument("writeFormula", "path", path, PATH);
  checkArgument("writeFormula", "build", build, FUNCTION);
  checkArgument("writeFormula", "options", options, OBJECT);
  checkArgument("writeFormula", "dialect", options.dialect, optional(choice(DIALECTS, "")));
  checkArgument("writeFormula", "comments", options.comments, optional(listOf(TEXT)));
  const isWeighted = withoutPackingSuffix(path).endsWith(".wcnf");
  const dialect = options.dialect ?? (isWeighted ? "classic" : "cnf");
  const output = openOutput(path);
  try {
    const formula = await streamFormula((chunk) => output.write(chunk), build, {
      ...options,
      dialect,
      drained: output.drained,
    });
    output.commit();
    return formula;
  } finally {
    output.discard();
  }
}

type StreamOptions = WriteOptions & Pick<Output, "drained"> & Pick<WriterExtras, "digest">;

export async function streamFormula(
  write: (chunk: Uint8Array) => void,
  build: Build,
  options: StreamOptions & { readonly dialect: Dialect },
): Promise<Formula> {
  const { dialect, comments, digest } = options;
  const legend = options.annotate ? new Legend(options.vocabulary) : undefined;
  const { size, cubes } = await buildInto(DISCARD, build, options, legend);
  const extras = { digest, names: legend?.names(), hasCubes: cubes.length > 0 };
  const writer = new DimacsWriter(write, dialect, size, comments, extras);
  const formula = await buildInto(writer, build, options);
  for (const cube of formula.cubes) writer.cube(cube);
  writer.flush();
  if (JSON.stringify(formula.size) !== JSON.stringify(size)) {
    throw new RangeError("the formula changed between counting and writing");
  }
  return formula;
}

export async function buildInto(
  sink: ClauseSink,
  build: Build,
  options: StreamOptions,
  legend?: Legend,
): Promise<Formula> {
  const formula = new Formula(sink, options);
  formula.legend = legend;
  const pace = pacer();
  const steps: unknown = build(formula);
  // The clauses of an async function would otherwise be left out without a word.
  if (steps instanceof Promise) await steps;
  for (const _ of Symbol.iterator in Object(steps) ? (steps as Iterable<void>) : []) {
    const pause = options.drained?.() ?? pace();
    if (pause) await pause;
    options.signal?.throwIfAborted();
  }
  return formula;
}
