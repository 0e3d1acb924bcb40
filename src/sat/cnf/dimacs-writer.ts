import { InputError } from "../../support/errors.js";
import { type Family, NO_FAMILY } from "./families.js";
import type { Lit } from "./literal.js";
import type { ClauseSink } from "./sink.js";

export const DIALECTS = ["cnf", "classic", "2022"] as const;

/** `classic` WCNF has a header and a top weight; `2022` marks hard clauses with `h`. */
export type Dialect = (typeof DIALECTS)[number];

export interface WriterExtras {
  /** Those of the variables, from 1 up. They and the families then go into comments. */
  readonly names?: Iterable<string>;
  /** Gets all the text but those comments. */
  readonly digest?: { update(bytes: Uint8Array): unknown };
  /** Makes it iCNF, in which calls of `cube` follow the clauses. */
  readonly hasCubes?: boolean;
}

const CHUNK_BYTES = 1 << 20;
/** Some readers fail on a line of over 1,024 bytes, and a character takes up to three. */
const MOST_COMMENT_CHARACTERS = 320;
const [SPACE, MINUS, ZERO, NEWLINE] = [..." -0\n"].map((char) => char.charCodeAt(0));
const encoder = new TextEncoder();

/** Streams clauses as text, a megabyte at a time. The chunk passed to `write` is reused. */
export class DimacsWriter implements ClauseSink {
  private readonly buffer = new Uint8Array(CHUNK_BYTES + 1024);
  private readonly view = new DataView(this.buffer.buffer);
  private used = 0;
  private digested = 0;
  private readonly hardPrefix: string;
  /** The family whose comment is due, should it get a clause. */
  private heading: Family | undefined;
  private headed: string | undefined;

  constructor(
    private readonly write: (chunk: Uint8Array) => void,
    private readonly dialect: Dialect,
    size: { readonly variables: number; readonly clauses: number; readonly softWeight: number },
    comments: readonly string[] = [],
    private readonly extras: WriterExtras = {},
  ) {
    const top = size.softWeight + 1;
    if (!Number.isSafeInteger(top)) {
      throw new InputError("the soft weights add up to more than 2^53; use smaller weights");
    }
    this.hardPrefix = { cnf: "", classic: `${top} `, 2022: "h " }[dialect];
    for (const comment of comments) this.text(`c ${comment.replace(/[^ -~]/g, "?").slice(0, 200)}`);
    let variable = 0;
    for (const name of extras.names ?? []) this.annotation(`var ${++variable} ${name}`);
    if (extras.hasCubes) this.text("p inccnf");
    else if (dialect === "cnf") this.text(`p cnf ${size.variables} ${size.clauses}`);
    else if (dialect === "classic") this.text(`p wcnf ${size.variables} ${size.clauses} ${top}`);
    this.family({ name: NO_FAMILY });
  }

  add(clause: readonly Lit[]): void {
    this.line(this.hardPrefix, clause);
  }

  soft(clause: readonly Lit[], weight: number): void {
    if (this.dialect === "cnf") throw new RangeError("CNF has no soft clauses; write WCNF");
    this.line(`${weight} `, clause);
  }

  cube(lits: readonly Lit[]): void {
    this.heading = undefined;
    this.line("a ", lits);
  }

  family(family: Family): void {
    if (this.extras.names) this.heading = family.name === this.headed ? undefined : family;
  }

  flush(): void {
    this.digest();
    this.write(this.buffer.subarray(0, this.used));
    this.used = this.digested = 0;
  }

  private digest(): void {
    if (this.used === this.digested) return;
    this.extras.digest?.update(this.buffer.subarray(this.digested, this.used));
    this.digested = this.used;
  }

  private text(line: string, isDigested = true): void {
    if (!isDigested) this.digest();
    this.used += encoder.encodeInto(`${line}\n`, this.buffer.subarray(this.used)).written;
    if (!isDigested) this.digested = this.used;
    if (this.used >= CHUNK_BYTES) this.flush();
  }

  private annotation(text: string): void {
    const oneLine = text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
    // The end of a name is what tells it from its neighbours.
    const half = MOST_COMMENT_CHARACTERS / 2;
    const isLong = oneLine.length > MOST_COMMENT_CHARACTERS;
    this.text(`c ${isLong ? `${oneLine.slice(0, half)}…${oneLine.slice(-half)}` : oneLine}`, false);
  }

  private head({ name, equation }: Family): void {
    this.annotation(`family ${name}${equation === undefined ? "" : ` (${equation})`}`);
    [this.heading, this.headed] = [undefined, name];
  }

  private line(prefix: string, clause: readonly Lit[]): void {
    if (this.heading) this.head(this.heading);
    const { buffer, view } = this;
    let { used } = this;
    for (let at = 0; at < prefix.length; at++) buffer[used++] = prefix.charCodeAt(at);
    for (let at = 0; at < clause.length; at++) {
      const lit = clause[at];
      if (lit < 0) buffer[used++] = MINUS;
      used = putDigits(view, used, lit < 0 ? -lit : lit);
      buffer[used++] = SPACE;
      if (used < CHUNK_BYTES) continue;
      this.used = used;
      this.flush();
      used = 0;
    }
    buffer[used++] = ZERO;
    buffer[used++] = NEWLINE;
    this.used = used;
    if (used >= CHUNK_BYTES) this.flush();
  }
}

/** For each number below 10,000, its four digits as bytes, the first one lowest. */
const FOUR_DIGITS = new Int32Array(10_000).map((_, number) => {
  const digit = (power: number): number => ZERO + (Math.floor(number / power) % 10);
  return digit(1000) | (digit(100) << 8) | (digit(10) << 16) | (digit(1) << 24);
});

/** Writes four digits at a time, and returns where they end. It may spoil three bytes beyond. */
function putDigits(view: DataView, at: number, number: number): number {
  if (number < 10_000) return putLeadingDigits(view, at, number);
  const high = (number / 10_000) | 0;
  const end = high < 10_000 ? putLeadingDigits(view, at, high) : putDigits(view, at, high);
  view.setInt32(end, FOUR_DIGITS[number - 10_000 * high], true);
  return end + 4;
}

function putLeadingDigits(view: DataView, at: number, number: number): number {
  const length = 1 + Number(number > 9) + Number(number > 99) + Number(number > 999);
  view.setInt32(at, FOUR_DIGITS[number] >> (32 - 8 * length), true);
  return at + length;
}
