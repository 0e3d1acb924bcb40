import { createHash } from "../../host/bytes.js";
import { InputError } from "../../support/errors.js";
import { DimacsReader } from "./dimacs-reader.js";
import { type Dialect, DimacsWriter } from "./dimacs-writer.js";
import { type Input, nameOfInput, piecesOf } from "./input.js";
import { holds, type Lit, type Values } from "./literal.js";
import { readThrough } from "./read-formula.js";

/** What is remembered of a written formula, to know it again. */
export interface Fingerprint {
  readonly dialect: Dialect;
  readonly variables: number;
  readonly clauses: number;
  readonly softWeight: number;
  /** Of the text that `DimacsWriter` makes of `comments` and the clauses, without annotations. */
  readonly sha256: string;
  /** Absent from the files of treesat 0.1, whose one comment is then taken from the formula. */
  readonly comments?: readonly string[];
  /** How many there are, if it is iCNF. */
  readonly cubes?: number;
}

export interface ModelCheck {
  /** The line of the first hard clause that no assigned literal satisfies. */
  readonly violatedLine?: number;
  /** The weight of the falsified soft clauses. */
  readonly cost: number;
}

/**
 * Evaluates a model against a formula, in constant memory. If its clauses are not those of
 * `expected`, the error ends with `mismatch`; comments, spacing and packing do not matter.
 */
export async function checkModel(
  input: Input,
  expected: Fingerprint,
  values: Values,
  mismatch: string,
): Promise<ModelCheck> {
  const name = nameOfInput(input, "the formula");
  const { dialect, comments = await firstComment(input, name) } = expected;
  const digest = createHash("sha256");
  const extras = { digest, hasCubes: Boolean(expected.cubes) };
  const rewriter = new DimacsWriter(() => {}, dialect, expected, comments, extras);
  let violatedLine: number | undefined;
  let cost = 0;
  const reader: DimacsReader = new DimacsReader(
    {
      add(clause) {
        rewriter.add(clause);
        if (!clause.some((lit) => isAssignedTrue(values, lit))) violatedLine ??= reader.line;
      },
      soft(clause, weight) {
        if (dialect === "cnf") throw new InputError(`${name}: ${mismatch}`);
        rewriter.soft(clause, weight);
        if (!clause.some((lit) => holds(values, lit))) cost += weight;
      },
      cube: (lits) => rewriter.cube(lits),
    },
    name,
  );
  await readThrough(reader, piecesOf(input, name)).catch((error) => {
    const isMalformed = error instanceof InputError && error.message.startsWith(`${name}: line `);
    throw isMalformed ? new InputError(`${error.message}, so ${mismatch}`) : error;
  });
  rewriter.flush();
  if (digest.digest("hex") !== expected.sha256) throw new InputError(`${name}: ${mismatch}`);
  return { violatedLine, cost };
}

/** Unassigned variables are false where that decides a cost, but satisfy no hard clause. */
const isAssignedTrue = (values: Values, lit: Lit): boolean =>
  values[Math.abs(lit)] === (lit > 0 ? 1 : 0);

const MOST_SEARCHED_CHARACTERS = 2 ** 20;

async function firstComment(input: Input, name: string): Promise<string[]> {
  let head = "";
  for await (const piece of piecesOf(input, name)) {
    head += new TextDecoder().decode(piece);
    const found = /^c (treesat \d+\.\d+\.\d+: .*)\r?\n/m.exec(head);
    if (found) return [found[1]];
    if (head.length > MOST_SEARCHED_CHARACTERS) break;
  }
  return [];
}
