import { InputError } from "../../support/errors.js";
import type { Dialect } from "./dimacs-writer.js";
import type { FormulaSize } from "./families.js";
import type { Lit } from "./literal.js";
import type { ClauseSink } from "./sink.js";

/** What a file held. `variables` is the header's count, or the largest variable without one. */
export interface FormulaSummary extends FormulaSize {
  readonly dialect: Dialect;
  readonly softWeight: number;
  /** The largest variable in any clause. Unlike a header, it cannot lie. */
  readonly largestVariable: number;
}

export interface DimacsSink extends ClauseSink {
  /** Takes the `a` lines of iCNF. Without it, such a file is refused. */
  cube?(lits: readonly Lit[]): void;
}

const [TAB, NEWLINE, RETURN, SPACE, MINUS, ZERO, NINE] = new TextEncoder().encode("\t\n\r -09");
const MOST_VARIABLES = 2 ** 31 - 1;
/** No word or header is longer, which bounds what must wait for the next piece. */
const MOST_PENDING_BYTES = 256;
const REUSED_LENGTHS = 64;
/** In place of a weight. */
const [AWAITED, HARD, CUBE] = [-1, -2, -3];

const isBlank = (byte: number): boolean => byte === SPACE || (byte >= TAB && byte <= RETURN);
const textOf = (bytes: Uint8Array, from: number, to: number): string =>
  new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(from, to));

/**
 * Reads CNF, iCNF and both dialects of WCNF from pieces of any size, and passes each clause on as
 * it ends. It holds one clause at a time, and allocates nothing on a header's word.
 */
export class DimacsReader {
  /** The line that is being read, from 1. A sink may look at it. */
  line = 1;
  private dialect: Dialect | undefined;
  private hasCubes = false;
  private declaredVariables: number | undefined;
  private declaredClauses: number | undefined;
  /** From this weight on, a clause is hard. It may be past 2^53, where soft weights may not. */
  private top: bigint | undefined;
  private roughTop = Infinity;
  private readonly counts = { clauses: 0, literals: 0, softWeight: 0, largestVariable: 0 };

  private pending = new Uint8Array(0);
  private skipping: "comment" | "rest" | undefined;
  private weight = AWAITED;
  private lits = new Int32Array(REUSED_LENGTHS);
  private length = 0;
  private lastWordLine = 1;
  /** One array per short length, since making one for each clause would halve the speed. */
  private readonly arrays = Array.from({ length: REUSED_LENGTHS }, (_, length) =>
    Array.from({ length }, () => 0 as Lit),
  );

  /** `source` names the input in messages. Only `.cnf` and `.wcnf` in it have any other effect. */
  constructor(
    private readonly sink: DimacsSink,
    private readonly source: string,
  ) {}

  push(piece: Uint8Array): void {
    let bytes = piece;
    if (this.pending.length > 0) {
      bytes = new Uint8Array(this.pending.length + piece.length);
      bytes.set(this.pending);
      bytes.set(piece, this.pending.length);
    }
    const read = this.scan(bytes);
    if (bytes.length - read > MOST_PENDING_BYTES) throw this.unexpected(bytes, read);
    this.pending = Uint8Array.from(bytes.subarray(read));
  }

  end(): FormulaSummary {
    this.push(Uint8Array.of(NEWLINE));
    this.line = this.lastWordLine;
    if (!this.dialect && !this.isNamed("wcnf"))
      throw this.fault("there is no header and no clause");
    if (this.length > 0 || this.weight !== this.firstWeight) {
      throw this.fault("the last clause has no closing 0: the file is cut short");
    }
    const { counts, declaredClauses = counts.clauses } = this;
    if (counts.clauses < declaredClauses) {
      throw this.fault(
        `the file ends after ${counts.clauses} of the ${declaredClauses} clauses in its header`,
      );
    }
    const variables = this.declaredVariables ?? counts.largestVariable;
    return { dialect: this.dialect ?? "2022", variables, ...counts };
  }

  /** Returns how many bytes it has read. The rest begin a word that the next piece ends. */
  private scan(bytes: Uint8Array): number {
    const end = bytes.length;
    let at = this.skipping ? this.skip(bytes, 0) : 0;
    while (at < end) {
      let byte = bytes[at];
      if (isBlank(byte)) {
        if (byte === NEWLINE) this.line++;
        at++;
        continue;
      }
      const start = at;
      const negative = byte === MINUS;
      if (negative) at++;
      const firstDigit = at;
      let value = 0;
      for (; at < end; at++) {
        byte = bytes[at];
        if (byte < ZERO || byte > NINE) break;
        value = value * 10 + (byte - ZERO);
      }
      if (at === end) return start;
      if (at === start) {
        at = this.keyword(bytes, start);
        if (at === start) return start;
        continue;
      }
      const malformed = at === firstDigit || !isBlank(byte) || at - start > MOST_PENDING_BYTES;
      if (malformed || (negative && value === 0)) throw this.unexpected(bytes, start);
      this.lastWordLine = this.line;
      if (this.weight === AWAITED) this.weigh(value, bytes, start, at);
      else if (value === 0) this.endClause();
      else {
        if (value > this.counts.largestVariable) this.admit(value);
        if (this.length === this.lits.length) this.grow();
        this.lits[this.length++] = negative ? -value : value;
      }
      if (byte === NEWLINE) this.line++;
      at++;
    }
    return end;
  }

  /** Reads what does not start as a number. Returns where it ends, or `start` to wait for more. */
  private keyword(bytes: Uint8Array, start: number): number {
    const letter = String.fromCharCode(bytes[start]);
    const betweenClauses = this.length === 0 && this.weight === this.firstWeight;
    // SATLIB's files end in a line with % and a line with 0.
    if (letter === "c" || (letter === "%" && betweenClauses && this.dialect === "cnf")) {
      this.skipping = letter === "c" ? "comment" : "rest";
      return this.skip(bytes, start);
    }
    if (letter === "p") {
      const end = bytes.indexOf(NEWLINE, start);
      if (end < 0) return start;
      if (end - start > MOST_PENDING_BYTES) throw this.unexpected(bytes, start);
      this.header(textOf(bytes, start, end).trim());
      return end;
    }
    if (letter === "\xef" && this.line === 1 && !this.dialect) {
      if (start + 3 > bytes.length) return start;
      if (textOf(bytes, start, start + 3) === "\ufeff") return start + 3;
    }
    if (start + 1 === bytes.length) return start;
    if (!isBlank(bytes[start + 1]) || !betweenClauses) throw this.unexpected(bytes, start);
    this.lastWordLine = this.line;
    if (letter === "a" && this.hasCubes) this.weight = CUBE;
    else if (letter !== "h") throw this.unexpected(bytes, start);
    else if (this.settledDialect() === "2022") this.weight = HARD;
    else throw this.fault('"h" marks a hard clause only in a WCNF file without a header');
    return start + 1;
  }

  private skip(bytes: Uint8Array, from: number): number {
    const end = this.skipping === "comment" ? bytes.indexOf(NEWLINE, from) : -1;
    if (end < 0) return bytes.length;
    this.skipping = undefined;
    return end;
  }

  private header(text: string): void {
    if (this.dialect) throw this.fault("a header must come once, before the clauses");
    const [, variables, clauses, top] =
      /^p\s+cnf\s+(\d+)\s+(\d+)$/.exec(text) ??
      /^p\s+wcnf\s+(\d+)\s+(\d+)(?:\s+(0*[1-9]\d*))?$/.exec(text) ??
      [];
    this.hasCubes = /^p\s+inccnf$/.test(text);
    if (this.hasCubes && !this.sink.cube) throw this.fault("it is iCNF; give a CNF or WCNF file");
    if (!this.hasCubes && variables === undefined) {
      throw this.fault(
        'the header must be "p cnf VARIABLES CLAUSES" or "p wcnf VARIABLES CLAUSES TOP"',
      );
    }
    this.dialect = text.includes("wcnf") ? "classic" : "cnf";
    this.weight = this.firstWeight;
    this.lastWordLine = this.line;
    if (this.hasCubes) return;
    [this.declaredVariables, this.declaredClauses] = [Number(variables), Number(clauses)];
    if (this.declaredVariables > MOST_VARIABLES) {
      throw this.fault(`the header has ${variables} variables, and the limit is ${MOST_VARIABLES}`);
    }
    if (top !== undefined) [this.top, this.roughTop] = [BigInt(top), Number(top)];
  }

  private get firstWeight(): number {
    return this.dialect === "cnf" ? HARD : AWAITED;
  }

  /** A clause before any header means the WCNF of 2022, unless the file calls itself CNF. */
  private settledDialect(): Dialect {
    if (!this.dialect && this.isNamed("cnf")) {
      throw this.fault('a clause comes before the header, "p cnf VARIABLES CLAUSES"');
    }
    this.dialect ??= "2022";
    return this.dialect;
  }

  private isNamed(extension: string): boolean {
    return new RegExp(`\\.${extension}(\\.[gx]z)?$`, "i").test(this.source);
  }

  private weigh(value: number, bytes: Uint8Array, start: number, end: number): void {
    const dialect = this.settledDialect();
    if (bytes[start] === MINUS) {
      const hint = dialect === "2022" ? '; if this is CNF, it lacks its "p cnf" header' : "";
      throw this.fault(`the weight ${textOf(bytes, start, end)} is negative${hint}`);
    }
    const hard = Number.isSafeInteger(value)
      ? value >= this.roughTop
      : this.top !== undefined && BigInt(textOf(bytes, start, end)) >= this.top;
    this.weight = hard ? HARD : value;
    if (!hard) this.counts.softWeight += value;
    if (this.counts.softWeight >= Number.MAX_SAFE_INTEGER) {
      throw this.fault("the soft weights add up to 2^53 - 1 or more, which is past the limit");
    }
  }

  private admit(variable: number): void {
    if (variable > (this.declaredVariables ?? MOST_VARIABLES)) {
      const limit = this.declaredVariables === undefined ? "the limit of" : "the header's";
      const most = this.declaredVariables ?? MOST_VARIABLES;
      throw this.fault(`variable ${variable} is past ${limit} ${most} variables`);
    }
    this.counts.largestVariable = variable;
  }

  private grow(): void {
    const larger = new Int32Array(2 * this.length);
    larger.set(this.lits);
    this.lits = larger;
  }

  private endClause(): void {
    const { length, lits, weight, counts } = this;
    const clause = length < REUSED_LENGTHS ? this.arrays[length] : [];
    for (let at = 0; at < length; at++) clause[at] = lits[at] as Lit;
    this.length = 0;
    this.weight = this.firstWeight;
    if (weight === CUBE) {
      this.sink.cube?.(clause);
      return;
    }
    if (counts.clauses++ === this.declaredClauses) {
      throw this.fault(`there are more clauses than the header's ${this.declaredClauses}`);
    }
    counts.literals += length;
    if (weight === HARD) this.sink.add(clause);
    else if (weight > 0) this.sink.soft(clause, weight);
  }

  private unexpected(bytes: Uint8Array, start: number): InputError {
    if (bytes[start] >= 0xfe) return this.fault("it is UTF-16 or binary; save it as plain text");
    const [word] = textOf(bytes, start, start + 20).split(/[ \t-\r]/);
    const shown = JSON.stringify(word.replace(/[^ -~]/g, "?"));
    const expected = this.weight === AWAITED ? "a weight" : "a literal";
    return this.fault(`${shown} is not ${this.dialect ? expected : "a header, comment or clause"}`);
  }

  private fault(cause: string): InputError {
    return new InputError(`${this.source}: line ${this.line}: ${cause}`);
  }
}
