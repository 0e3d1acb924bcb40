import { InputError } from "../../support/errors.js";
import type { Lit } from "./literal.js";
import type { ClauseSink } from "./sink.js";

/** `classic` WCNF has a header and a top weight; `2022` marks hard clauses with `h`. */
export type Dialect = "cnf" | "classic" | "2022";

const CHUNK_BYTES = 1 << 20;
const [SPACE, MINUS, ZERO, NEWLINE] = [..." -0\n"].map((char) => char.charCodeAt(0));

/** Streams clauses as text, a megabyte at a time. The chunk passed to `write` is reused. */
export class DimacsWriter implements ClauseSink {
  private readonly buffer = Buffer.allocUnsafe(CHUNK_BYTES + 64);
  private used = 0;
  private readonly hardPrefix: string;

  constructor(
    private readonly write: (chunk: Uint8Array) => void,
    private readonly dialect: Dialect,
    size: { readonly variables: number; readonly clauses: number; readonly softWeight: number },
    comments: readonly string[] = [],
  ) {
    const top = size.softWeight + 1;
    if (!Number.isSafeInteger(top)) {
      throw new InputError("the soft weights add up to more than 2^53; use smaller weights");
    }
    this.hardPrefix = { cnf: "", classic: `${top} `, 2022: "h " }[dialect];
    const lines = comments.map((comment) => `c ${comment.replace(/[^ -~]/g, "?").slice(0, 200)}\n`);
    if (dialect === "cnf") lines.push(`p cnf ${size.variables} ${size.clauses}\n`);
    if (dialect === "classic") lines.push(`p wcnf ${size.variables} ${size.clauses} ${top}\n`);
    write(Buffer.from(lines.join("")));
  }

  add(clause: readonly Lit[]): void {
    this.line(this.hardPrefix, clause);
  }

  soft(clause: readonly Lit[], weight: number): void {
    if (this.dialect === "cnf") throw new RangeError("CNF has no soft clauses; write WCNF");
    this.line(`${weight} `, clause);
  }

  flush(): void {
    this.write(this.buffer.subarray(0, this.used));
    this.used = 0;
  }

  private line(prefix: string, clause: readonly Lit[]): void {
    const { buffer } = this;
    for (let at = 0; at < prefix.length; at++) buffer[this.used++] = prefix.charCodeAt(at);
    for (let at = 0; at < clause.length; at++) {
      this.literal(clause[at]);
      if (this.used >= CHUNK_BYTES) this.flush();
    }
    buffer[this.used++] = ZERO;
    buffer[this.used++] = NEWLINE;
    if (this.used >= CHUNK_BYTES) this.flush();
  }

  private literal(lit: number): void {
    const { buffer } = this;
    if (lit < 0) buffer[this.used++] = MINUS;
    let rest = Math.abs(lit);
    let end = this.used + 1;
    for (let power = 10; power <= rest; power *= 10) end++;
    for (let at = end - 1; at >= this.used; at--) {
      const tens = (rest / 10) | 0;
      buffer[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    buffer[end] = SPACE;
    this.used = end + 1;
  }
}
