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
  const read = (target: DimacsSink): Promise<FormulaSummary> =>
    readThrough(new DimacsReader(target, name), piecesOf(input, name), options.signal);
  if (!(sink instanceof Formula)) return read(sink);

  const target = new Allocating(sink, name);
  const summary = await read(target);
  if (isInProportion(summary.variables, summary)) sink.reserveUpTo(summary.variables);
  sink.soft([], target.unavoidable);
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

/** Gives a formula each variable of the file as it appears. */
class Allocating implements DimacsSink {
  /** Empty soft clauses wait, since a formula gives them a variable that the file may yet use. */
  unavoidable = 0;
  private largest = 0;

  constructor(
    private readonly formula: Formula,
    private readonly name: string,
  ) {}

  add(clause: readonly Lit[]): void {
    this.allocate(clause);
    this.formula.add(clause);
  }

  soft(clause: readonly Lit[], weight: number): void {
    this.allocate(clause);
    if (clause.length > 0) this.formula.soft(clause, weight);
    else this.unavoidable += weight;
  }

  private allocate(clause: readonly Lit[]): void {
    for (let at = 0; at < clause.length; at++) {
      const variable = Math.abs(clause[at]);
      if (variable <= this.largest) continue;
      if (variable >= TRUE) {
        throw new InputError(`${this.name}: a Formula holds under 2^30 variables`);
      }
      this.formula.reserveUpTo(variable);
      this.largest = variable;
    }
  }
}
