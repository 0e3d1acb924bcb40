// `verify` for a clausal proof, and the options that it shares with `verify` for a certificate.
import { AtomicFile, assertWritable } from "../host/atomic-file.js";
import { INPUT, type Input, nameOfInput } from "../sat/cnf/input.js";
import { checkProof } from "../sat/proof/check.js";
import type { ByteSink } from "../sat/proof/number-writer.js";
import { checkArgument } from "../support/arguments.js";
import { amount, checkOptions, type OptionTable, text } from "../support/option-table.js";

export interface VerifyProofOptions {
  /** Where to write the refutation as trimmed LRAT. */
  readonly lrat?: string;
  /** Aborting rejects the call. */
  readonly signal?: AbortSignal;
}

export interface VerifyOptions extends VerifyProofOptions {
  /** Where to write the CNF that a refutation is about. */
  readonly cnf?: string;
  /** Seconds for finding a refutation again, should its encoding have changed. Default 600. */
  readonly timeLimit?: number;
}

export interface VerifiedProof {
  readonly status: "unsatisfiable";
  readonly format: "drat" | "lrat";
  readonly binary: boolean;
  /** How many the formula has. */
  readonly clauses: number;
  /** How many clauses the proof adds, and how many of those had to be checked. */
  readonly lemmas: number;
  readonly checked: number;
  readonly seconds: number;
}

export const VERIFY_OPTIONS: OptionTable<Omit<VerifyOptions, "signal">> = {
  cnf: text("FILE", "write the CNF that the certificate refutes"),
  lrat: text("FILE", "write the refutation as trimmed LRAT, for other checkers"),
  timeLimit: amount("SECONDS", "to refute a CNF again whose encoding has changed (default: 600)"),
};

/**
 * Checks that a DRAT or LRAT proof, in text or binary, refutes a CNF. One that does not is an
 * `InputError` with the place and the cause.
 */
export async function verifyProof(
  proof: Input,
  formula: Input,
  options: VerifyProofOptions = {},
): Promise<VerifiedProof> {
  checkArgument("verifyProof", "proof", proof, INPUT);
  checkArgument("verifyProof", "formula", formula, INPUT);
  checkOptions({ lrat: VERIFY_OPTIONS.lrat }, options, ["signal"]);
  return verifyNamedProof(proof, nameOfInput(proof, "the proof"), formula, options);
}

export async function verifyNamedProof(
  proof: Input,
  name: string,
  formula: Input,
  { lrat, signal }: VerifyProofOptions,
): Promise<VerifiedProof> {
  const started = performance.now();
  if (lrat !== undefined) assertWritable(lrat);
  const trim = lrat !== undefined;
  const { writeLrat, ...checked } = await checkProof(formula, proof, { name, signal, trim });
  if (lrat !== undefined && writeLrat) writeThrough(lrat, writeLrat);
  return { status: "unsatisfiable", ...checked, seconds: (performance.now() - started) / 1000 };
}

/** Writes a file whole or not at all. */
export function writeThrough(path: string, write: (sink: ByteSink) => void): void {
  const file = new AtomicFile(path);
  try {
    write((piece) => file.write(piece));
    file.commit();
  } finally {
    file.discard();
  }
}
