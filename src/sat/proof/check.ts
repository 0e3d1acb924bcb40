import { pacer } from "../../host/pacing.js";
import { InputError } from "../../support/errors.js";
import { type Input, joined, nameOfInput, piecesOf } from "../cnf/input.js";
import { readFormula } from "../cnf/read-formula.js";
import { ClauseList } from "../cnf/sink.js";
import { Derivation } from "./derivation.js";
import { DratChecker } from "./drat.js";
import { LratChecker } from "./lrat.js";
import type { ByteSink } from "./number-writer.js";
import { kindOf, OPENING_BYTES, ProofFault, type ProofKind, ProofReader } from "./reader.js";
import { IntList } from "./tables.js";

export interface CheckOptions {
  readonly signal?: AbortSignal;
  /** What messages call the proof. Default: its path. */
  readonly name?: string;
  /** How many lines of its file come before the proof. */
  readonly linesBefore?: number;
  /** Whether `writeLrat` is wanted, which takes memory. */
  readonly trim?: boolean;
}

export interface CheckedProof extends ProofKind {
  /** How many the formula has. */
  readonly clauses: number;
  /** How many clauses the proof adds, and how many of those had to be checked. */
  readonly lemmas: number;
  readonly checked: number;
  /** With `trim`: writes text LRAT that holds only the steps that the refutation needs. */
  writeLrat?(sink: ByteSink): void;
}

/**
 * Checks that a DRAT or LRAT proof, in text or binary, refutes a CNF. Otherwise it throws an
 * `InputError` with the place and the cause.
 */
export async function checkProof(
  formula: Input | ClauseList,
  proof: Input,
  options: CheckOptions = {},
): Promise<CheckedProof> {
  const { signal, name = nameOfInput(proof, "the proof"), linesBefore = 0 } = options;
  const pieces = piecesOf(proof, name);
  let kind: ProofKind | undefined;
  try {
    const { flat } = formula instanceof ClauseList ? formula : await readCnf(formula, signal);
    const clauses = flat.reduce((count, literal) => count + (literal === 0 ? 1 : 0), 0);
    const opening = await openingOf(pieces);
    kind = kindOf(opening, clauses);
    const checker = kind.format === "drat" ? new DratChecker() : new LratChecker();
    const derivation = options.trim ? new Derivation(flat, clauses) : undefined;
    checker.derivation = derivation;
    addOriginals(checker, flat);

    let lemmas = 0;
    const reader = new ProofReader(kind, (step) => {
      if (!step.deletes) lemmas++;
      checker.take(step);
    });
    const pace = pacer();
    reader.push(opening);
    for await (const piece of pieces) {
      await pace();
      signal?.throwIfAborted();
      reader.push(piece);
    }
    const end = reader.end();
    for (const _ of checker.finish()) {
      const pause = pace();
      if (pause) await pause;
      signal?.throwIfAborted();
    }
    if (!checker.refuted) throw new ProofFault(end, "the proof ends before the formula is refuted");
    const writeLrat = derivation?.writeLrat.bind(derivation);
    return { ...kind, clauses, lemmas, checked: checker.checked, writeLrat };
  } catch (error) {
    if (error instanceof RangeError) {
      throw new InputError(`${name}: it is too large to check: ${error.message}`);
    }
    if (!(error instanceof ProofFault)) throw error;
    const place = kind?.binary ? `byte ${error.place}` : `line ${error.place + linesBefore}`;
    throw new InputError(`${name}: ${place}: ${error.message}`);
  } finally {
    await pieces.return(undefined);
  }
}

async function readCnf(input: Input, signal?: AbortSignal): Promise<ClauseList> {
  const clauses = new ClauseList();
  const refuse = (): never => {
    throw new InputError(`${nameOfInput(input, "the formula")}: a proof refutes CNF, not WCNF`);
  };
  const sink = { add: clauses.add.bind(clauses), soft: refuse };
  const { dialect } = await readFormula(input, sink, { signal });
  return dialect === "cnf" ? clauses : refuse();
}

async function openingOf(pieces: AsyncIterator<Uint8Array>): Promise<Uint8Array> {
  const first: Uint8Array[] = [];
  for (let bytes = 0; bytes < OPENING_BYTES; ) {
    const { done, value } = await pieces.next();
    if (done) break;
    first.push(value);
    bytes += value.length;
  }
  return joined(first);
}

function addOriginals(checker: DratChecker | LratChecker, flat: Int32Array): void {
  const clause = new IntList();
  for (let at = 0; at < flat.length; at++) {
    if (flat[at] !== 0) clause.push(flat[at]);
    else {
      checker.addOriginal(clause);
      clause.length = 0;
    }
  }
}
