import { pacer } from "../../host/pacing.js";
import { checkArgument } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { checkOptions } from "../../support/option-table.js";
import { DimacsReader, type DimacsSink, type FormulaSummary } from "./dimacs-reader.js";
import { Formula } from "./formula.js";
import { INPUT, type Input, nameOfInput, piecesOf } from "./input.js";
import { type Lit, TRUE } from "./literal.js";
import { type ClauseSink, DISCARD, SINK } from "./sink.js";

/** Up to here, a header is believed even if the clauses use few of its variables. */
const MOST_UNUSED_VARIABLES = 2 ** 20;

/** Whether arrays indexed by variable stay in proportion to the file. */
export const isInProportion = (variables: number, { literals }: FormulaSummary): boolean =>
  variables <= literals + MOST_UNUSED_VARIABLES;

/**
 * Streams the clauses of a CNF or WCNF file to `sink`. A `Formula` or `Solver` also gets the
 * file's variables, under the same numbers. A malformed file is an `InputError` with the line.
 */
export async function readFormula(
  input: Input,
  sink: ClauseSink = DISCARD,
  options: { readonly signal?: AbortSignal } = {},
): Promise<FormulaSummary> {
  checkArgument("readFormula", "input", input, INPUT);
  checkArgument("readFormula", "sink", sink, SINK);
  checkOptions({}, options, ["signal"]);
  const name = nameOfInput(input, "the formula");
  const reader = new DimacsReader(sink instanceof Formula ? allocating(sink, name) : sink, name);
  const summary = await readThrough(reader, piecesOf(input, name), options.signal);
  if (sink instanceof Formula && isInProportion(summary.variables, summary)) {
    sink.reserveUpTo(summary.variables);
  }
  return summary;
}

export async function readThrough(
  reader: DimacsReader,
  pieces: AsyncIterable<Uint8Array>,
  signal?: AbortSignal,
): Promise<FormulaSummary> {
  const pace = pacer();
  const iterator = pieces[Symbol.asyncIterator]();
  let interrupt = (): void => {};
  const onAbort = (): void => interrupt();
  signal?.addEventListener("abort", onAbort);
  try {
    for (;;) {
      await pace();
      signal?.throwIfAborted();
      // A pipe may stay silent for ever, so the signal does not wait for the next piece.
      const next = await new Promise<IteratorResult<Uint8Array>>((resolve, reject) => {
        interrupt = () => reject(signal?.reason);
        iterator.next().then(resolve, reject);
      });
      if (next.done) break;
      reader.push(next.value);
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
    iterator.return?.().catch(() => {});
  }
  return reader.end();
}

function allocating(formula: Formula, name: string): DimacsSink {
  let largest = 0;
  const allocate = (clause: readonly Lit[]): readonly Lit[] => {
    for (let at = 0; at < clause.length; at++) {
      if (Math.abs(clause[at]) <= largest) continue;
      largest = Math.abs(clause[at]);
      if (largest >= TRUE) throw new InputError(`${name}: a Formula holds under 2^30 variables`);
      formula.reserveUpTo(largest);
    }
    return clause;
  };
  return {
    add: (clause) => formula.add(allocate(clause)),
    soft: (clause, weight) => formula.soft(allocate(clause), weight),
  };
}
