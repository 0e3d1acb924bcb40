import { checkDataset } from "../data/check-dataset.js";
import type { Dataset } from "../data/dataset.js";
import { assertWritable } from "../host/atomic-file.js";
import { type Objective, objectiveOf, type Problem } from "../problem/problem.js";
import { withoutWeightlessRows } from "../problem/weights.js";
import { DimacsWriter } from "../sat/cnf/dimacs-writer.js";
import { INPUT, type Input, joined, nameOfInput, piecesOf } from "../sat/cnf/input.js";
import type { ClauseList } from "../sat/cnf/sink.js";
import type { ByteSink } from "../sat/proof/number-writer.js";
import { checkArgument } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { checkOptions } from "../support/option-table.js";
import type { Tree } from "../tree/tree.js";
import {
  checkData,
  type Header,
  LAST_LINE,
  MOST_BYTES,
  readHeader,
  startsAsJson,
} from "../verify/certificate.js";
import { checkLemmas } from "../verify/lemma-certificate.js";
import { provenBy, TRUSTED_FOR_LEMMAS, trustedForRefutation } from "../verify/statement.js";
import { VERIFY_OPTIONS, type VerifyOptions, writeThrough } from "./verify-proof.js";

export { type VerifyOptions, verifyProof } from "./verify-proof.js";

/** What a certificate has been found to prove. */
export interface Verified {
  readonly status: "optimal" | "feasible" | "infeasible" | "unknown";
  readonly objective: Objective;
  /** Absent for `infeasible`. */
  readonly lowerBound?: number;
  readonly tree?: Tree;
  readonly problem: Problem;
  readonly proof: "lemmas" | "refutation";
  /** How many of the certificate's lemmas were checked. */
  readonly lemmas: number;
  /** Sentences for the user. */
  readonly proven: readonly string[];
  readonly trusted: readonly string[];
  readonly notes: readonly string[];
  readonly seconds: number;
}

/** A certificate in memory, whose first line has the right form. */
export interface OpenCertificate {
  readonly name: string;
  readonly header: Header;
  /** The lines between the first and the last. */
  readonly proof: Uint8Array;
}

/**
 * Checks a certificate that `solve` wrote against the data. One that is wrong, cut or about other
 * data is an `InputError` with the place and the cause.
 */
export async function verify(
  certificate: Input,
  dataset: Dataset,
  options: VerifyOptions = {},
): Promise<Verified> {
  checkArgument("verify", "certificate", certificate, INPUT);
  checkDataset(dataset, "verify");
  checkOptions(VERIFY_OPTIONS, options, ["signal"]);
  const started = performance.now();
  const name = nameOfInput(certificate, "the certificate");
  const opened = await openCertificate(piecesOf(certificate, name), name);
  return verifyOpened(opened, dataset, options, started);
}

export async function openCertificate(
  pieces: AsyncIterable<Uint8Array>,
  name: string,
): Promise<OpenCertificate> {
  const read: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    read.push(piece);
    size += piece.length;
    if (size > MOST_BYTES) throw new InputError(`${name}: it is past the limit of 2 GiB`);
    if (!startsAsJson(read[0])) break;
  }
  const bytes = joined(read);
  const { header, proofAt } = readHeader(bytes, name);
  const endAt = bytes.length - LAST_LINE.length;
  if (endAt < proofAt || new TextDecoder().decode(bytes.subarray(endAt - 1)) !== `\n${LAST_LINE}`) {
    let line = 1;
    for (let at = 0; at < bytes.length; at++) if (bytes[at] === 10) line++;
    throw new InputError(`${name}: line ${line}: it is cut short: its last line is not "end"`);
  }
  return { name, header, proof: bytes.subarray(proofAt, endAt) };
}

export async function verifyOpened(
  { name, header, proof }: OpenCertificate,
  given: Dataset,
  { signal, cnf, lrat, timeLimit = 600 }: VerifyOptions,
  started: number,
): Promise<Verified> {
  const outputs = [cnf, lrat].filter((path) => path !== undefined);
  if (header.proof === "lemmas" && outputs.length > 0) {
    throw new InputError(
      `${name}: it holds lemmas about boxes, so there is nothing for --cnf or --lrat to write; ` +
        "solve with --engine sat for a refutation",
    );
  }
  for (const path of outputs) assertWritable(path);
  const problem: Problem = header.problem;
  const dataset = withoutWeightlessRows(given, namedClasses(header));
  checkData(header, dataset, name);

  let lemmas: number | undefined;
  let trusted = TRUSTED_FOR_LEMMAS;
  if (header.proof === "lemmas")
    lemmas = await checkLemmas(header, proof, dataset, { name, signal });
  else {
    const { checkRefutation } = await import("../verify/refutation-certificate.js");
    const checking = { name, signal, timeLimit, trim: lrat !== undefined };
    const checked = await checkRefutation(header, proof, dataset, checking);
    if (cnf !== undefined) writeThrough(cnf, (sink) => writeCnf(checked.cnf, sink));
    if (lrat !== undefined && checked.writeLrat) writeThrough(lrat, checked.writeLrat);
    lemmas = checked.lemmas;
    trusted = trustedForRefutation(header.formula?.encoding ?? "");
  }

  const { status, lowerBound, tree } = header;
  const objective = objectiveOf(problem);
  const afresh =
    "The encoding has changed since the certificate was written. So its own proof was set aside, " +
    "and this release's CNF was refuted afresh.";
  return {
    status,
    objective,
    ...(status !== "infeasible" && { lowerBound }),
    problem,
    proof: header.proof,
    lemmas: lemmas ?? 0,
    proven: provenBy(header, objective, dataset.source),
    trusted,
    notes: lemmas === undefined ? [afresh] : [],
    seconds: (performance.now() - started) / 1000,
    ...(tree && { tree }),
  };
}

/** `solve` keeps a class that only weightless rows have if an option names it. */
function namedClasses({ data }: Header): object {
  const classes = Array.isArray(data.classes) ? data.classes : [];
  const labels = classes.filter((label) => typeof label === "string");
  return { classWeight: Object.fromEntries(labels.map((label) => [label, 1])) };
}

function writeCnf(cnf: ClauseList, sink: ByteSink): void {
  const clauses = cnf.flat.reduce((count, literal) => count + (literal === 0 ? 1 : 0), 0);
  const writer = new DimacsWriter(sink, "cnf", {
    variables: variablesOf(cnf),
    clauses,
    softWeight: 0,
  });
  for (const clause of cnf) writer.add(clause);
  writer.flush();
}

export const variablesOf = ({ flat }: ClauseList): number =>
  flat.reduce((most, literal) => Math.max(most, Math.abs(literal)), 0);
