// The embedded CaDiCaL writes no proof, but it reports every clause that it learns. With all other
// reasoning switched off, those clauses are a DRAT proof. As nothing promises so, each is checked.
import { Cadical, createModule, type SolverOptions } from "../../host/cadical.js";
import { pacer } from "../../host/pacing.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { Values } from "../cnf/literal.js";
import type { ClauseList } from "../cnf/sink.js";
import { checkProof } from "./check.js";
import { type ByteSink, NumberWriter } from "./number-writer.js";

/** What derives or strengthens clauses without reporting them. */
const UNREPORTED = `backbone block compact condition congruence cover decompose deduplicate
  eagersubsume elim factor fastelim inprobing inprocessing instantiate lucky otfs preprocesslight
  probe subsume sweep ternary transred vivify`.split(/\s+/);

/** The solver runs in the caller's thread, and lets timers and signals run this often. */
const SLICE_CONFLICTS = 2000;
const MOST_PROOF_BYTES = 2 ** 31;
const LONGEST_TIMER = 2 ** 31 - 1;

let shared: ReturnType<typeof createModule> | undefined;

export type ProvenVerdict =
  | { readonly satisfiable: true; readonly values: Values }
  /** `write` gives the checked proof as text. */
  | { readonly satisfiable: false; write(sink: ByteSink): void };

export interface LoggingOptions {
  /** Aborting rejects the call. */
  readonly signal?: AbortSignal;
  readonly seed?: number;
  /** Trimmed LRAT in place of DRAT. */
  readonly lrat?: boolean;
}

/** A signal that fires with `signal`, or after some time, which may be none or `Infinity`. */
export function signalWithin(milliseconds: number, signal?: AbortSignal): AbortSignal {
  const stops = signal ? [signal] : [];
  if (milliseconds <= 0) stops.push(AbortSignal.abort());
  else if (milliseconds < LONGEST_TIMER) {
    // `AbortSignal.timeout` will not do: within `any`, Node 20 may collect it before it fires.
    const late = new AbortController();
    const timer: { unref?(): void } = setTimeout(() => late.abort(), milliseconds);
    timer.unref?.();
    stops.push(late.signal);
  }
  return AbortSignal.any(stops);
}

export async function solveWithProof(
  cnf: ClauseList,
  options: LoggingOptions = {},
): Promise<ProvenVerdict> {
  const pieces: Uint8Array[] = [];
  let bytes = 0;
  const log = new NumberWriter((piece) => {
    pieces.push(piece);
    bytes += piece.length;
  });
  const learn = (clause: readonly number[]): void => {
    for (const literal of clause) log.number(literal);
    log.number(0);
    log.endLine();
  };
  const values = await search(cnf, learn, options, () => {
    if (bytes > MOST_PROOF_BYTES) throw new OutOfMemory("the proof has outgrown 2 GiB");
  });
  if (values) return { satisfiable: true, values };
  learn([]);
  log.flush();

  const proof = (async function* () {
    yield* pieces;
  })();
  const checking = { signal: options.signal, trim: options.lrat, name: "CaDiCaL's proof" };
  const { writeLrat } = await checkProof(cnf, proof, checking).catch((error) => {
    throw error instanceof InputError ? new VerificationError(error.message) : error;
  });
  const writeDrat = (sink: ByteSink): void => {
    for (const piece of pieces) sink(piece);
  };
  return { satisfiable: false, write: writeLrat ?? writeDrat };
}

/** A model, or undefined if there is none. */
async function search(
  cnf: ClauseList,
  learn: (clause: readonly number[]) => void,
  { signal, seed = 0 }: LoggingOptions,
  betweenSlices: () => void,
): Promise<Values | undefined> {
  const settings: SolverOptions = Object.fromEntries(UNREPORTED.map((name) => [name, 0]));
  shared ??= createModule({ print() {}, printErr() {} });
  const solver = new Cadical(await shared, {
    ...settings,
    quiet: true,
    phase: false,
    seed: seed % 2e9,
  });
  const pace = pacer();
  let broken = false;
  try {
    solver.setLearn(2 ** 31 - 1, learn);
    for (const clause of cnf) {
      solver.addClause(clause);
      const pause = pace();
      if (pause) await pause.then(() => signal?.throwIfAborted());
    }
    for (;;) {
      await pace();
      signal?.throwIfAborted();
      betweenSlices();
      const status = solver.solve({ conflicts: SLICE_CONFLICTS });
      if (status === "unsatisfiable") return undefined;
      if (status === "satisfiable") return Uint8Array.from(solver.model(), Number);
    }
  } catch (error) {
    // A failed allocation aborts the module, which is then of no further use.
    broken = error instanceof Error && error.name === "RuntimeError";
    throw broken ? new OutOfMemory("CaDiCaL's heap is full") : error;
  } finally {
    if (broken) shared = undefined;
    else solver.dispose();
  }
}
