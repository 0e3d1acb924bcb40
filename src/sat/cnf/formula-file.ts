import { AtomicFile } from "../../host/atomic-file.js";
import { pacer } from "../../host/pacing.js";
import { type Dialect, DimacsWriter } from "./dimacs-writer.js";
import { type CardinalityMethod, Formula } from "./formula.js";
import { type ClauseSink, DISCARD } from "./sink.js";

/** Adds clauses to a formula. As a generator it can be interrupted at every `yield`. */
export type Build = ((formula: Formula) => void) | ((formula: Formula) => Iterable<void>);

export interface WriteOptions {
  /** Default: `classic` for a `.wcnf` path, else `cnf`. */
  readonly dialect?: Dialect;
  readonly comments?: readonly string[];
  readonly cardinality?: CardinalityMethod;
  readonly signal?: AbortSignal;
}

/**
 * Writes what `build` adds to a file, atomically and in constant memory. `build` runs twice, first
 * to count for the header, so it must add the same clauses each time.
 */
export async function writeFormula(
  path: string,
  build: Build,
  options: WriteOptions = {},
): Promise<Formula> {
  const dialect = options.dialect ?? (path.endsWith(".wcnf") ? "classic" : "cnf");
  const file = new AtomicFile(path);
  try {
    const formula = await streamFormula((chunk) => file.write(chunk), build, {
      ...options,
      dialect,
    });
    file.commit();
    return formula;
  } finally {
    file.discard();
  }
}

export async function streamFormula(
  write: (chunk: Uint8Array) => void,
  build: Build,
  options: WriteOptions & { readonly dialect: Dialect },
): Promise<Formula> {
  const { size } = await buildInto(DISCARD, build, options);
  const writer = new DimacsWriter(write, options.dialect, size, options.comments);
  const formula = await buildInto(writer, build, options);
  writer.flush();
  if (JSON.stringify(formula.size) !== JSON.stringify(size)) {
    throw new RangeError("the formula changed between counting and writing");
  }
  return formula;
}

export async function buildInto(
  sink: ClauseSink,
  build: Build,
  options: WriteOptions,
): Promise<Formula> {
  const formula = new Formula(sink, options);
  const pace = pacer();
  const steps: unknown = build(formula);
  for (const _ of Symbol.iterator in Object(steps) ? (steps as Iterable<void>) : []) {
    const pause = pace();
    if (pause) await pause;
    options.signal?.throwIfAborted();
  }
  return formula;
}
