import { createHash } from "../../host/bytes.js";
import { createReadStream } from "../../host/files.js";
import { fileError } from "../../support/errors.js";
import type { Dialect } from "./dimacs-writer.js";
import type { Values } from "./literal.js";

export interface ModelCheck {
  readonly sha256: string;
  /** The line of the first hard clause that no assigned literal satisfies. */
  readonly violatedLine?: number;
  /** The weight of the falsified soft clauses. */
  readonly cost: number;
}

const [MINUS, ZERO, NINE, NEWLINE, COMMENT, HEADER, HARD] = [..."-09\ncph"].map((char) =>
  char.charCodeAt(0),
);

/**
 * Evaluates a model against a file from `DimacsWriter`, in constant memory. The caller compares
 * the digest first: the other fields mean nothing for a file that has changed.
 */
export async function checkModel(
  path: string,
  dialect: Dialect,
  softWeight: number,
  values: Values,
): Promise<ModelCheck> {
  const hash = createHash("sha256");
  const evaluation = new Evaluation(dialect, softWeight, values);
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) {
      hash.update(chunk);
      evaluation.read(chunk);
    }
  } catch (error) {
    throw fileError("read", path, error);
  }
  return {
    sha256: hash.digest("hex"),
    violatedLine: evaluation.violatedLine,
    cost: evaluation.cost,
  };
}

class Evaluation {
  violatedLine: number | undefined;
  cost = 0;
  private line = 1;
  private skipping = false;
  private number = 0;
  private negative = false;
  /** Undefined until the line's weight is read; infinite for a hard clause. */
  private weight: number | undefined;
  private satisfied = false;
  /** Unassigned variables are false where that decides a cost, but satisfy no hard clause. */
  private satisfiedByDefault = false;

  constructor(
    private readonly dialect: Dialect,
    private readonly softWeight: number,
    private readonly values: Values,
  ) {}

  read(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === NEWLINE) this.endLine();
      else if (this.skipping) continue;
      else if (byte >= ZERO && byte <= NINE) this.number = this.number * 10 + byte - ZERO;
      else if (byte === MINUS) this.negative = true;
      else if (byte === HARD) this.number = Infinity;
      else if (byte === COMMENT || byte === HEADER) this.skipping = true;
      else this.endWord();
    }
  }

  private endWord(): void {
    if (this.weight === undefined && this.dialect !== "cnf") this.weight = this.number;
    else if (this.values[this.number] === (this.negative ? 0 : 1)) this.satisfied = true;
    else if (this.negative && this.values[this.number] !== 1) this.satisfiedByDefault = true;
    this.number = 0;
    this.negative = false;
  }

  private endLine(): void {
    const weight = this.weight ?? Infinity;
    if (!this.skipping && !this.satisfied) {
      if (weight > this.softWeight) this.violatedLine ??= this.line;
      else if (!this.satisfiedByDefault) this.cost += weight;
    }
    this.line++;
    this.weight = undefined;
    this.skipping = this.satisfied = this.satisfiedByDefault = false;
  }
}
