// A formula goes out with a decoding file beside it; a solver's answer comes back and is checked.

import type { Dataset } from "../../data/dataset.js";
import { AtomicFile } from "../../host/atomic-file.js";
import { createHash } from "../../host/bytes.js";
import { Assignment } from "../../sat/cnf/assignment.js";
import type { Dialect } from "../../sat/cnf/dimacs-writer.js";
import type { FamilySize, FormulaSize } from "../../sat/cnf/families.js";
import { type Build, streamFormula, type WriteOptions } from "../../sat/cnf/formula-file.js";
import { Grid, Names } from "../../sat/cnf/grid.js";
import { type Input, nameOfInput, textOf } from "../../sat/cnf/input.js";
import { checkModel } from "../../sat/cnf/model-check.js";
import { type Output, openOutput } from "../../sat/cnf/output.js";
import { parseSolverOutput, type SolverAnswer } from "../../sat/cnf/solver-output.js";
import { InputError } from "../../support/errors.js";
import { decodingPathOf, decodingText, findDecodingFile, parseDecoding } from "./decoding-file.js";
import { restoredDataset, storedDataset } from "./stored-dataset.js";

export type { FormulaSize };

/** What a formula describes. `details` must be JSON. */
export interface About {
  readonly subject: string;
  readonly dataset: Dataset;
  readonly details: unknown;
}

interface Measured extends FormulaSize {
  readonly softWeight: number;
  readonly families: readonly FamilySize[];
}

/** A formula in memory, and the content of its decoding file. */
export interface FormulaText {
  readonly text: string;
  readonly decoding: string;
}

type ExchangeOptions = WriteOptions & { readonly dialect: Dialect };

/** `build` runs twice. Beside standard output, a decoding file is written only if one is named. */
export async function writeExchange(
  path: string,
  about: About,
  build: Build,
  options: ExchangeOptions & { readonly decodingFile?: string },
): Promise<Measured & { readonly file: string; readonly decodingFile: string }> {
  const { decodingFile = path === "-" ? "" : decodingPathOf(path) } = options;
  const output = openOutput(path);
  let beside: AtomicFile | undefined;
  try {
    beside = decodingFile ? new AtomicFile(decodingFile) : undefined;
    const { decoding, ...measured } = await compose(output, about, build, options);
    beside?.write(decoding);
    output.commit();
    beside?.commit();
    return { file: path, decodingFile, ...measured };
  } finally {
    output.discard();
    beside?.discard();
  }
}

/** Just under the longest string. */
const MOST_CHARACTERS = 5e8;

export async function exchangeInMemory(
  about: About,
  build: Build,
  options: ExchangeOptions,
): Promise<Measured & FormulaText> {
  const decoder = new TextDecoder();
  let text = "";
  const write = (chunk: Uint8Array): void => {
    text += decoder.decode(chunk, { stream: true });
    if (text.length > MOST_CHARACTERS) {
      throw new InputError("the formula is too long for a string; write it to a file");
    }
  };
  const composed = await compose({ write }, about, build, options);
  return { text, ...composed };
}

async function compose(
  output: Pick<Output, "write" | "drained">,
  { subject, details, dataset }: About,
  build: Build,
  options: ExchangeOptions,
): Promise<Measured & { readonly decoding: string }> {
  const { dialect, comments = [] } = options;
  const digest = createHash("sha256");
  const { size, names, families, cubes } = await streamFormula(
    (chunk) => output.write(chunk),
    build,
    {
      ...options,
      digest,
      drained: output.drained,
    },
  );
  const sha256 = digest.digest("hex");
  const decoding = decodingText({
    subject,
    details,
    formula: { ...size, dialect, sha256, comments, cubes: cubes.length || undefined },
    names: names.all.map(({ name, key, first, shape }) => [name, key ?? null, first, ...shape]),
    dataset: storedDataset(dataset),
  });
  return { ...size, families, decoding };
}

/** A solver's answer that fits its formula. Optimality and unsatisfiability are its claims. */
export interface Exchange {
  readonly subject: string;
  readonly details: unknown;
  readonly dataset: Dataset;
  readonly dialect: Dialect;
  readonly size: FormulaSize;
  /** The answer's name, for messages. */
  readonly source: string;
  readonly notes: readonly string[];
  readonly answer:
    | { readonly status: "unsatisfiable" | "unknown" }
    /** The model satisfies every hard clause; `cost` is recomputed from the soft ones. */
    | {
        readonly status: "satisfiable" | "optimum";
        readonly model: Assignment;
        readonly cost: number;
      };
}

export interface AnswerOptions {
  /** Where the decoding file is, if not beside the formula. */
  readonly decodingFile?: string;
  /** A DRAT or LRAT proof that must bear out an answer of unsatisfiable. */
  readonly proof?: Input;
}

/** `formula` and `output` may be paths, where `-` is standard input, or held in memory. */
export async function readExchange(
  formula: string | FormulaText,
  output: Input,
  options: AnswerOptions = {},
): Promise<Exchange> {
  if (formula === "-" && output === "-") {
    throw new InputError("only one of the formula and the answer can come from standard input");
  }
  const inMemory = typeof formula !== "string";
  const origin = inMemory ? "its decoding" : (options.decodingFile ?? findDecodingFile(formula));
  const decoding = parseDecoding(
    inMemory ? formula.decoding : await textOf(origin, origin),
    origin,
  );
  const { subject, details, names, dataset } = decoding;
  const { dialect, variables, clauses, literals, cubes } = decoding.formula;

  const [path, source] = [
    nameOfInput(formula, "the formula"),
    nameOfInput(output, "the solver's output"),
  ];
  const text = await textOf(output, source);
  const notes: string[] = [];
  const answer = cubes
    ? answerToCubes(text, variables, source, cubes, notes)
    : parseSolverOutput(text, variables, source);
  const values = "values" in answer ? answer.values : new Uint8Array(0);
  const mismatch = `it is not the formula that ${origin} describes; encode again`;
  const check = await checkModel(formula, decoding.formula, values, mismatch);
  if (options.proof !== undefined)
    notes.push(await noteOnProof(formula, dialect, answer, options.proof));
  const size = { variables, clauses, literals };
  const common = {
    subject,
    details,
    dataset: restoredDataset(dataset),
    dialect,
    size,
    source,
    notes,
  };
  if (!("values" in answer)) return { ...common, answer };

  if (check.violatedLine !== undefined) {
    throw new InputError(
      `${source}: the model does not satisfy the clause on line ${check.violatedLine} of ${path}: ` +
        "it is wrong, cut short, or answers another formula",
    );
  }
  const claimsOptimum = answer.status === "optimum" && dialect !== "cnf";
  // Z3 claims nothing where there are no soft clauses, but no model can cost less than 0.
  const optimum = claimsOptimum || (dialect !== "cnf" && check.cost === 0);
  if (claimsOptimum && answer.cost !== undefined && answer.cost !== check.cost) {
    throw new InputError(
      `${source}: it claims the cost ${answer.cost}, but its model costs ${check.cost}`,
    );
  }
  const known = new Names();
  for (const [name, key, first, ...shape] of names)
    known.add(new Grid(name, key ?? undefined, first, shape));
  const model = new Assignment(known, values);
  return {
    ...common,
    answer: { status: optimum ? "optimum" : "satisfiable", model, cost: check.cost },
  };
}

async function noteOnProof(
  formula: string | FormulaText,
  dialect: Dialect,
  { status }: SolverAnswer,
  proof: Input,
): Promise<string> {
  if (dialect !== "cnf") throw new InputError("--proof needs a .cnf formula, not a WCNF");
  if (formula === "-") throw new InputError("--proof needs the formula in a file");
  if (status !== "unsatisfiable") return "The proof was not read: the answer is not UNSATISFIABLE.";
  const { checkProof } = await import("../../sat/proof/check.js");
  const { format } = await checkProof(formula, proof);
  return `The ${format.toUpperCase()} proof was checked, and refutes the formula.`;
}

/** One model answers for all the cubes, but it takes a refutation of each to refute the formula. */
function answerToCubes(
  text: string,
  variables: number,
  source: string,
  cubes: number,
  notes: string[],
): SolverAnswer {
  const refutation = /^s UNSATISFIABLE\r?$/gm;
  const refuted = text.match(refutation)?.length ?? 0;
  const rest = text.replace(refutation, "").replace(/^s UNKNOWN\r?$/gm, "");
  const hasModel = /^s SATISFIABLE/m.test(rest);
  const answer = parseSolverOutput(hasModel ? rest : `${rest}\ns UNKNOWN\n`, variables, source);
  if ("values" in answer) return answer;
  if (refuted === cubes) return { status: "unsatisfiable" };
  notes.push(
    `To show that no tree exists, the output must say UNSATISFIABLE once for each of the ${cubes} cubes; it has ${refuted}.`,
  );
  return answer;
}
