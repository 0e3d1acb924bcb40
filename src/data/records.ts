import type { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { tidy } from "./cells.js";
import { LIMITS, pastLimit } from "./limits.js";
import { numberInBytes } from "./number-bytes.js";
import type { DecimalMark } from "./number-text.js";

export interface Dialect {
  /** One character. " " is any run of blanks, and "" makes each line one cell. */
  readonly separator: string;
  /** Adds single quotes, backslash escapes and comments after %. */
  readonly arff?: boolean;
  readonly ignoreLines?: readonly number[];
  /** Stops after the first few records, which are enough to guess a layout. */
  readonly sample?: boolean;
}

const [LF, CR, SPACE, QUOTE, PERCENT, APOSTROPHE, BACKSLASH] = [..."\n\r \"%'\\"].map((sign) =>
  sign.charCodeAt(0),
);
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

/** Fixed-width exports pad with NUL, and old editors end a file with Ctrl-Z. */
const isBlank = (byte: number): boolean =>
  byte === SPACE || byte === 9 || byte === 0 || byte === 26;

class Offsets {
  items = new Uint32Array(1024);
  length = 0;

  push(offset: number): void {
    if (this.length === this.items.length) {
      const larger = new Uint32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = offset;
  }
}

/**
 * An index of the cells in UTF-8 text. It keeps one offset a cell and makes strings only on
 * request, which is what lets twenty million cells load in seconds. Blank lines are no records.
 */
export class Records {
  /** What stopped the scan. It is not thrown, since trying a wrong separator is no fault. */
  readonly failure?: InputError;
  /** Each cell's start, and after a record's cells one more, just past the record's end. */
  private readonly starts = new Offsets();
  private readonly firstCells = new Offsets();
  private readonly lines = new Offsets();
  private readonly separator: number;
  private readonly arff: boolean;

  constructor(
    private readonly source: string,
    private readonly bytes: Buffer,
    dialect: Dialect,
    private currentLine = 1,
  ) {
    this.separator = dialect.separator === "" ? -1 : dialect.separator.charCodeAt(0);
    this.arff = dialect.arff ?? false;
    try {
      this.scan(dialect);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failure = error;
    }
  }

  get count(): number {
    return this.lines.length;
  }

  line(record: number): number {
    return this.lines.items[record];
  }

  width(record: number): number {
    return this.firstCells.items[record + 1] - this.firstCells.items[record] - 1;
  }

  opensWith(record: number, sign: string, cell = 0): boolean {
    const start = this.starts.items[this.firstCells.items[record] + cell];
    return this.bytes[this.pastBlanks(start)] === sign.charCodeAt(0);
  }

  /** The record's line as it is written, without any comment. */
  written(record: number): string {
    const [first, next] = [record, record + 1].map((at) => this.firstCells.items[at]);
    return this.bytes.toString("utf8", this.starts.items[first], this.starts.items[next - 1] - 1);
  }

  closesWith(record: number, sign: string): boolean {
    let end = this.starts.items[this.firstCells.items[record + 1] - 1] - 2;
    while (isBlank(this.bytes[end])) end--;
    return this.bytes[end] === sign.charCodeAt(0);
  }

  /** Two records' cells with their blanks, unless they are alike but for quotes. */
  unlike(record: number, other: number, cell: number): [string, string] | undefined {
    if (cell >= this.width(record) || cell >= this.width(other)) return undefined;
    const { bytes } = this;
    const starts = this.starts.items;
    const a = this.firstCells.items[record] + cell;
    const b = this.firstCells.items[other] + cell;
    const length = starts[a + 1] - starts[a] - 1;
    let alike = length === starts[b + 1] - starts[b] - 1;
    for (let at = 0; alike && at < length; at++)
      alike = bytes[starts[a] + at] === bytes[starts[b] + at];
    if (alike) return undefined;
    const [first, second] = [a, b].map((at) => {
      const raw = bytes.toString("utf8", starts[at], starts[at + 1] - 1);
      const bare = raw.trim();
      if (this.arff) return unquoteArff(bare);
      if (bare[0] === '"') return bare.slice(1, -1).replaceAll('""', '"');
      return this.separator === SPACE ? bare : raw;
    });
    return first === second ? undefined : [first, second];
  }

  texts(record: number): string[] {
    return Array.from({ length: this.width(record) }, (_, cell) => this.text(record, cell));
  }

  text(record: number, cell: number): string {
    if (cell >= this.width(record)) return "";
    const at = this.firstCells.items[record] + cell;
    let start = this.starts.items[at];
    let end = this.starts.items[at + 1] - 1;
    while (start < end && isBlank(this.bytes[start])) start++;
    while (start < end && isBlank(this.bytes[end - 1])) end--;
    const raw = this.bytes.toString("utf8", start, end);
    if (this.arff) return tidy(unquoteArff(raw));
    return tidy(raw[0] === '"' ? raw.slice(1, -1).replaceAll('""', '"') : raw);
  }

  /** NaN unless the cell is a number of an ordinary spelling and size. */
  quickNumber(record: number, cell: number, mark: DecimalMark): number {
    if (cell >= this.width(record)) return Number.NaN;
    const at = this.firstCells.items[record] + cell;
    return numberInBytes(this.bytes, this.starts.items[at], this.starts.items[at + 1] - 1, mark);
  }

  private scan({ ignoreLines, sample }: Dialect): void {
    const { bytes } = this;
    const ignored = new Set(ignoreLines);
    this.firstCells.push(0);
    for (let at = 0; at < bytes.length; this.currentLine++) {
      if (sample && this.count >= (at > 2 ** 16 ? 40 : 200)) return;
      at = this.pastBlanks(at);
      if (!this.endsRecord(at) && !ignored.has(this.currentLine)) at = this.scanRecord(at);
      while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
      at += bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1;
    }
  }

  private scanRecord(from: number): number {
    const [line, firstCell] = [this.currentLine, this.starts.length];
    let at = from;
    for (;;) {
      const start = at;
      this.starts.push(start);
      at = this.pastCell(this.pastBlanks(start));
      if (at - start > LIMITS["bytes in a cell"])
        throw pastLimit(this.place(line), "bytes in a cell");
      if (this.starts.length - firstCell > LIMITS.columns)
        throw pastLimit(this.place(line), "columns");
      if (this.separator === SPACE) at = this.pastBlanks(at);
      if (this.endsRecord(at)) break;
      if (this.separator !== SPACE) at++;
    }
    this.starts.push(at + 1);
    this.firstCells.push(this.starts.length);
    this.lines.push(line);
    // The extra record is the header.
    if (this.count > LIMITS.rows + 1) throw pastLimit(this.source, "rows");
    if (this.starts.length - this.count > LIMITS.cells) throw pastLimit(this.source, "cells");
    return at;
  }

  private pastCell(start: number): number {
    const { bytes, separator, arff } = this;
    if (!arff && bytes[start] === QUOTE) return this.pastQuotedCell(start);
    let at = start;
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === separator) break;
      if (byte > APOSTROPHE) continue;
      if (this.endsRecord(at) || (separator === SPACE && isBlank(byte))) break;
      const opens = arff && (byte === QUOTE || byte === APOSTROPHE);
      if (opens && (at === start || isBlank(bytes[at - 1]))) at = this.closingQuote(at);
    }
    return at;
  }

  private pastQuotedCell(start: number): number {
    const line = this.currentLine;
    const closed = this.closingQuote(start) + 1;
    const at = this.pastBlanks(closed);
    const separated = this.separator === SPACE ? at > closed : this.bytes[at] === this.separator;
    if (separated || this.endsRecord(at)) return at;
    throw new InputError(
      `${this.place(line)}: text follows the closing quote of a cell; ` +
        'a quote is missing, or one inside the cell is not doubled ("")',
    );
  }

  private closingQuote(opening: number): number {
    const { bytes, arff, currentLine: line } = this;
    for (let at = opening + 1; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === bytes[opening]) {
        if (arff || bytes[at + 1] !== byte) return at;
        at++;
      } else if (arff && byte === BACKSLASH) at++;
      else if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) {
        if (arff) break;
        this.currentLine++;
      }
    }
    throw new InputError(`${this.place(line)}: a quote opens here and never closes`);
  }

  private pastBlanks(from: number): number {
    const { bytes, separator } = this;
    let at = from;
    for (; at < bytes.length && isBlank(bytes[at]); at++) {
      if (bytes[at] === separator && separator !== SPACE) break;
    }
    return at;
  }

  private endsRecord(at: number): boolean {
    if (at >= this.bytes.length) return true;
    const byte = this.bytes[at];
    return byte === LF || byte === CR || (this.arff && byte === PERCENT);
  }

  private place(line: number): string {
    return `${this.source}: line ${line}`;
  }
}

export function unquoteArff(raw: string): string {
  if (raw.length < 2 || !/^['"]/.test(raw) || raw.at(-1) !== raw[0]) return raw;
  return raw.slice(1, -1).replace(/\\(.)/gs, (_, sign: string) => ESCAPES[sign] ?? sign);
}
