const PIECE_BYTES = 1 << 16;
const [SPACE, MINUS, ZERO, NEWLINE] = [..." -0\n"].map((char) => char.charCodeAt(0));

/** Takes a file's bytes, a piece at a time. It may keep the pieces. */
export type ByteSink = (piece: Uint8Array) => void;

/** Writes lines of 32-bit integers and one-letter words, with single spaces between them. */
export class NumberWriter {
  private readonly buffer = new Uint8Array(PIECE_BYTES + 16);
  private used = 0;

  constructor(private readonly sink: ByteSink) {}

  number(value: number): void {
    if (this.used >= PIECE_BYTES) this.flush();
    const { buffer } = this;
    if (value < 0) buffer[this.used++] = MINUS;
    let rest = Math.abs(value);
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

  letter(letter: string): void {
    if (this.used >= PIECE_BYTES) this.flush();
    this.buffer[this.used++] = letter.charCodeAt(0);
    this.buffer[this.used++] = SPACE;
  }

  /** The line must not be empty. */
  endLine(): void {
    this.buffer[this.used - 1] = NEWLINE;
  }

  /** Call it after the last line. */
  flush(): void {
    if (this.used > 0) this.sink(this.buffer.slice(0, this.used));
    this.used = 0;
  }
}
