// A formula goes out with a decoding file beside it; a solver's answer comes back and is checked.

import type { Dataset } from "../../data/dataset.js";
import { AtomicFile } from "../../host/atomic-file.js";
import { createHash } from "../../host/bytes.js";
import { readFile } from "../../host/files.js";
import { Assignment } from "../../sat/cnf/assignment.js";
import type { Dialect } from "../../sat/cnf/dimacs-writer.js";
import type { FormulaSize } from "../../sat/cnf/families.js";
import { type Build, streamFormula, type WriteOptions } from "../../sat/cnf/formula-file.js";
import { Grid, Names } from "../../sat/cnf/grid.js";
import { checkModel } from "../../sat/cnf/model-check.js";
import { parseSolverOutput } from "../../sat/cnf/solver-output.js";
import { fileError, InputError } from "../../support/errors.js";
import { restoredDataset, type StoredDataset, storedDataset } from "./stored-dataset.js";

const FORMAT = "treesat-decoding";
const VERSION = 1;

export type { FormulaSize };

interface Decoding {
  /** What the formula describes, such as `tree`. It decides the shape of `details`. */
  readonly subject: string;
  readonly details: unknown;
  readonly formula: FormulaSize & { dialect: Dialect; softWeight: number; sha256: string };
  readonly names: readonly [name: string, key: number | null, first: number, ...shape: number[]][];
  readonly dataset: StoredDataset;
}

export interface Written extends FormulaSize {
  readonly file: string;
  readonly decodingFile: string;
  readonly softWeight: number;
}

export const decodingPathOf = (formulaPath: string): string => `${formulaPath}.decoding.json`;

const sha256Of = (text: string): string => createHash("sha256").update(text).digest("hex");

/** `details` must be JSON. `build` runs twice. */
export async function writeExchange(
  path: string,
  about: { readonly subject: string; readonly dataset: Dataset; readonly details: unknown },
  build: Build,
  options: WriteOptions & { readonly dialect: Dialect },
): Promise<Written> {
  const files: AtomicFile[] = [];
  try {
    for (const name of [path, decodingPathOf(path)]) files.push(new AtomicFile(name));
    const hash = createHash("sha256");
    const write = (chunk: Uint8Array): void => {
      hash.update(chunk);
      files[0].write(chunk);
    };
    const { size, names } = await streamFormula(write, build, options);
    const decoding: Decoding = {
      subject: about.subject,
      details: about.details,
      formula: { ...size, dialect: options.dialect, sha256: hash.digest("hex") },
      names: names.all.map(({ name, key, first, shape }) => [name, key ?? null, first, ...shape]),
      dataset: storedDataset(about.dataset),
    };
    const body = JSON.stringify(decoding);
    files[1].write(
      `{"format":"${FORMAT}","version":${VERSION},"sha256":"${sha256Of(body)}","decoding":${body}}\n`,
    );
    for (const file of files) file.commit();
    return { file: path, decodingFile: files[1].path, ...size };
  } finally {
    for (const file of files) file.discard();
  }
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
  readonly answer:
    | { readonly status: "unsatisfiable" | "unknown" }
    /** The model satisfies every hard clause; `cost` is recomputed from the soft ones. */
    | {
        readonly status: "satisfiable" | "optimum";
        readonly model: Assignment;
        readonly cost: number;
      };
}

/** `output` is a path (`-` for standard input), or the solver's text itself. */
export async function readExchange(
  path: string,
  output: string | { readonly text: string },
): Promise<Exchange> {
  const { subject, details, formula, names, dataset } = await readDecoding(decodingPathOf(path));
  const source = typeof output === "string" ? output : "the solver's output";
  const text = typeof output === "string" ? await readText(output) : output.text;
  const answer = parseSolverOutput(text, formula.variables, source);
  const values = "values" in answer ? answer.values : new Uint8Array(0);
  const check = await checkModel(path, formula.dialect, formula.softWeight, values);
  if (check.sha256 !== formula.sha256) {
    throw new InputError(
      `${path}: it is not the formula that ${decodingPathOf(path)} describes; encode again`,
    );
  }
  const { dialect, variables, clauses, literals } = formula;
  const size = { variables, clauses, literals };
  const common = { subject, details, dataset: restoredDataset(dataset), dialect, size, source };
  if (!("values" in answer)) return { ...common, answer };

  if (check.violatedLine !== undefined) {
    throw new InputError(
      `${source}: the model does not satisfy the clause on line ${check.violatedLine} of ${path}: ` +
        "it is wrong, cut short, or answers another formula",
    );
  }
  const optimum = answer.status === "optimum" && dialect !== "cnf";
  if (optimum && answer.cost !== undefined && answer.cost !== check.cost) {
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

async function readText(path: string): Promise<string> {
  try {
    const bytes =
      path === "-" ? Buffer.concat(await process.stdin.toArray()) : await readFile(path);
    // PowerShell redirects output as UTF-16.
    return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(
      bytes,
    );
  } catch (error) {
    if (/TOO_L(ONG|ARGE)$/.test((error as NodeJS.ErrnoException).code ?? "")) {
      throw new InputError(`${path}: it is past the limit of 512 MB`);
    }
    throw fileError("read", path, error);
  }
}

async function readDecoding(path: string): Promise<Decoding> {
  const text = await readText(path);
  let file: { format?: string; version?: number; sha256?: string; decoding?: Decoding } | null;
  try {
    file = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${path}: it is not valid JSON: ${(error as Error).message}`);
  }
  if (file?.format !== FORMAT) throw new InputError(`${path}: it is not a decoding file`);
  if (file.version !== VERSION) {
    throw new InputError(
      `${path}: it has version ${file.version}, and this treesat reads ${VERSION}; upgrade treesat`,
    );
  }
  if (!file.decoding || sha256Of(JSON.stringify(file.decoding)) !== file.sha256) {
    throw new InputError(`${path}: it was damaged or edited; encode again`);
  }
  return file.decoding;
}
