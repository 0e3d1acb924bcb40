import type { Command } from "commander";
import { counted } from "../../data/cells.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { VERIFY_OPTIONS, type VerifyOptions, verifyNamedProof } from "../../run/verify-proof.js";
import { nameOfInput, piecesOf } from "../../sat/cnf/input.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, flagOf, pickOptions } from "../../support/option-table.js";
import { addOptions } from "../options.js";
import { interruptible, print, printNotes } from "../terminal.js";

interface Request {
  readonly name: string;
  readonly pieces: AsyncIterable<Uint8Array>;
  /** The data or the formula. */
  readonly against: string;
  readonly flags: { readonly json?: boolean };
  readonly options: VerifyOptions;
}

export function configure(command: Command): void {
  command
    .argument("<CERTIFICATE|PROOF>", "what solve --certificate wrote, or a DRAT or LRAT proof")
    .argument("<DATA|FORMULA>", "the table that the certificate is about, or the CNF")
    .option("--json", "print one JSON object");
  addOptions(command, "Refutations", VERIFY_OPTIONS);
  addOptions(command, "Data (default: as solve was told to read it)", DATA_OPTIONS);
  command.action(async (path: string, against: string, flags: Request["flags"]) => {
    const options = pickOptions<Omit<VerifyOptions, "signal">>(VERIFY_OPTIONS, flags);
    checkOptions(VERIFY_OPTIONS, options);
    if (path === "-" && against === "-") throw new InputError("only one input can be -");
    const name = nameOfInput(path, path);
    // The first piece tells the two apart. It is read once, as it may come from a pipe.
    const rest = piecesOf(path, name);
    const opening: Uint8Array = (await rest.next()).value ?? new Uint8Array();
    const pieces = (async function* () {
      yield opening;
      yield* rest;
    })();
    // No clausal proof starts as JSON does.
    const check = opening[0] === "{".charCodeAt(0) ? checkCertificate : checkClausalProof;
    await check({ name, pieces, against, flags, options });
  });
}

async function checkCertificate({ name, pieces, against, flags, options }: Request): Promise<void> {
  // Loaded only here, since a short clausal proof takes less time to check than they do to load.
  const { openCertificate, verifyOpened } = await import("../../run/verify.js");
  const { readData } = await import("../data.js");
  const started = performance.now();
  const opened = await openCertificate(pieces, name);
  const given = pickOptions(DATA_OPTIONS, flags);
  const stored = pickOptions(DATA_OPTIONS, opened.header.readWith ?? {});
  const readWith = Object.keys(given).length > 0 ? given : stored;
  const dataset = await readData(against, readWith);
  const certificate = { ...opened, header: { ...opened.header, readWith } };
  const verified = await interruptible((signal) =>
    verifyOpened(certificate, dataset, { ...options, signal }, started),
  );
  printNotes(verified.notes);
  const { status, objective, lemmas, seconds, proven, trusted } = verified;
  const effort = `${counted(lemmas, "lemma")}, ${seconds.toFixed(2)} s`;
  const text = report(proven, trusted, `${status} for ${objective} (${effort})`);
  print(flags.json ? JSON.stringify(verified) : text);
}

async function checkClausalProof({
  name,
  pieces,
  against,
  flags,
  options,
}: Request): Promise<void> {
  const { lrat, ...others } = options;
  const [misplaced] = Object.keys({ ...others, ...pickOptions(DATA_OPTIONS, flags) });
  if (misplaced) {
    throw new InputError(`${name}: ${flagOf(misplaced)} is for certificates, and this is none`);
  }
  const verified = await interruptible((signal) =>
    verifyNamedProof(pieces, name, against, { lrat, signal }),
  );
  const { binary, clauses, lemmas, checked, seconds } = verified;
  const format = verified.format.toUpperCase();
  const proven = [
    `No assignment satisfies the ${counted(clauses, "clause")} of ${nameOfInput(against, against)}.`,
  ];
  const trusted = [
    `The reader of DIMACS, and the checker of ${format} proofs. No solver is trusted.`,
  ];
  const effort = `${binary ? "binary" : "text"} ${format}, ${checked} of ${counted(lemmas, "lemma")} checked, ${seconds.toFixed(2)} s`;
  print(
    flags.json ? JSON.stringify(verified) : report(proven, trusted, `unsatisfiable (${effort})`),
  );
}

function report(proven: readonly string[], trusted: readonly string[], verdict: string): string {
  const indented = (sentences: readonly string[]): string[] => sentences.map((each) => `  ${each}`);
  return [
    "Proven:",
    ...indented(proven),
    "Trusted:",
    ...indented(trusted),
    "",
    `verified: ${verdict}`,
  ].join("\n");
}
