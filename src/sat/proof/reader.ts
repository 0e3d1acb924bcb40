// Reads the four kinds of clausal proof, DRAT and LRAT in text and in binary, piece by piece.
import { IntList } from "./tables.js";

export interface ProofKind {
  readonly format: "drat" | "lrat";
  readonly binary: boolean;
}

/** One addition or deletion. The reader reuses it for the next. */
export interface Step {
  deletes: boolean;
  /** In LRAT, the number of the added clause. */
  id: number;
  readonly literals: IntList;
  /** In LRAT, the clauses that justify an addition, or those to delete. */
  readonly hints: IntList;
  /** Where it starts: a line from 1, or in a binary proof a byte from 0. */
  place: number;
}

/** The proof is wrong at a place, as `Step.place` counts. */
export class ProofFault extends Error {
  constructor(
    readonly place: number,
    cause: string,
  ) {
    super(cause);
  }
}

/** How much of a proof `kindOf` wants to see. */
export const OPENING_BYTES = 1 << 16;

const LARGEST = 2 ** 31 - 1;
const [TAB, NEWLINE, RETURN, SPACE, MINUS, ZERO, NINE, ADD, DELETE] = [..."\t\n\r -09ad"].map(
  (char) => char.charCodeAt(0),
);
/** Comments, and the other lines of a solver that prints its proof among its answer. */
const SKIPPED = [..."cso"].map((char) => char.charCodeAt(0));

/** A wrong guess can only get a proof rejected. `clauses` is how many the formula has. */
export function kindOf(opening: Uint8Array, clauses: number): ProofKind {
  const binary = opening[0] === ADD || (opening[0] === DELETE && opening.includes(0));
  if (binary) return { binary, format: isBinaryLrat(opening, clauses) ? "lrat" : "drat" };
  const line = /^[ \t]*([-\dd].*)$/m.exec(new TextDecoder().decode(opening))?.[1] ?? "";
  const words = line.trim().split(/\s+/);
  const hinted = Number(words[0]) > clauses && words.slice(0, -1).includes("0");
  return { binary, format: words[1] === "d" || hinted ? "lrat" : "drat" };
}

/** In LRAT an addition starts with a new clause's number, and has two lists that end in 0. */
function isBinaryLrat(opening: Uint8Array, clauses: number): boolean {
  let additions = 0;
  for (let at = 0; at < opening.length; ) {
    const mark = opening[at];
    if (mark !== ADD && mark !== DELETE) return false;
    if (mark === ADD && additions++ === 0) {
      let code = 0;
      for (let digit = 0; digit === 0 || opening[at + digit] >= 128; digit++) {
        code += (opening[at + 1 + digit] & 127) * 128 ** digit;
      }
      if (code % 2 === 1 || code / 2 <= clauses) return false;
    }
    for (let lists = mark === ADD ? 2 : 1; lists > 0; lists--) {
      at = opening.indexOf(0, at) + 1;
      if (at === 0) return opening.length >= OPENING_BYTES;
    }
  }
  return additions > 0;
}

/** What the next number belongs to. */
const [BETWEEN_STEPS, ID, LITERALS, HINTS] = [0, 1, 2, 3];

export class ProofReader {
  private readonly step: Step = {
    deletes: false,
    id: 0,
    literals: new IntList(),
    hints: new IntList(),
    place: 0,
  };
  private readonly hinted: boolean;
  private part = BETWEEN_STEPS;
  private place: number;
  /** The number that the last piece ended in. */
  private value = 0;
  private digits = 0;
  private negative = false;
  private inComment = false;

  constructor(
    private readonly kind: ProofKind,
    private readonly onStep: (step: Step) => void,
  ) {
    this.hinted = kind.format === "lrat";
    this.place = kind.binary ? 0 : 1;
  }

  push(piece: Uint8Array): void {
    if (this.kind.binary) this.pushBinary(piece);
    else this.pushText(piece);
  }

  /** Returns the place where the proof ends. */
  end(): number {
    if (!this.kind.binary) this.pushText(Uint8Array.of(SPACE));
    if (this.part === BETWEEN_STEPS) return this.place;
    throw new ProofFault(this.step.place, "the proof is cut short in this step");
  }

  private pushText(piece: Uint8Array): void {
    let { value, digits } = this;
    for (let at = 0; at < piece.length; at++) {
      const byte = piece[at];
      if (this.inComment && byte !== NEWLINE) continue;
      if (byte >= ZERO && byte <= NINE) {
        value = 10 * value + byte - ZERO;
        digits++;
      } else if (byte === SPACE || byte === NEWLINE || byte === RETURN || byte === TAB) {
        if (this.negative && value === 0) throw this.fault('"-" must be followed by a variable');
        if (digits > 0) this.take(value, this.negative);
        value = digits = 0;
        this.negative = this.inComment = false;
        if (byte === NEWLINE) this.place++;
      } else if (digits > 0 || this.negative) throw this.unexpected(byte);
      else this.takeMark(byte);
    }
    this.value = value;
    this.digits = digits;
  }

  private takeMark(byte: number): void {
    const { step, part } = this;
    if (byte === MINUS) this.negative = true;
    else if (part === BETWEEN_STEPS && SKIPPED.includes(byte)) this.inComment = true;
    else if (byte !== DELETE) throw this.unexpected(byte);
    else if (!this.hinted && part === BETWEEN_STEPS) this.begin(true);
    else if (this.hinted && part === LITERALS && step.literals.length === 0) {
      step.deletes = true;
      this.part = HINTS;
    } else throw this.unexpected(byte);
  }

  /** Numbers take 7 bits a byte, lowest first, and the lowest bit of all is the sign. */
  private pushBinary(piece: Uint8Array): void {
    let { value, digits } = this;
    for (let at = 0; at < piece.length; at++, this.place++) {
      const byte = piece[at];
      if (this.part === BETWEEN_STEPS) {
        if (byte !== ADD && byte !== DELETE) throw this.unexpected(byte);
        this.begin(byte === DELETE);
        continue;
      }
      if (digits === 4 && byte > 15) throw this.fault("a number is past the limit of 2^31 - 1");
      value |= (byte & 127) << (7 * digits++);
      if (byte >= 128) continue;
      if (value === 1) throw this.fault("-0 is no literal");
      this.take(value >>> 1, (value & 1) === 1);
      value = digits = 0;
    }
    this.value = value;
    this.digits = digits;
  }

  private begin(deletes: boolean): void {
    const { step } = this;
    step.deletes = deletes;
    step.place = this.place;
    step.literals.length = step.hints.length = 0;
    if (this.hinted) this.part = deletes ? HINTS : ID;
    else this.part = LITERALS;
  }

  private take(magnitude: number, negative: boolean): void {
    if (magnitude > LARGEST) throw this.fault("a number is past the limit of 2^31 - 1");
    if (this.part === BETWEEN_STEPS) this.begin(false);
    const { step, part } = this;
    const number = (negative ? -magnitude : magnitude) | 0;
    if (part === ID) {
      step.id = number;
      this.part = LITERALS;
    } else if (number !== 0) (part === LITERALS ? step.literals : step.hints).push(number);
    else if (part === LITERALS && this.hinted) this.part = HINTS;
    else {
      this.part = BETWEEN_STEPS;
      this.onStep(step);
    }
  }

  private unexpected(byte: number): ProofFault {
    const printable = byte > SPACE && byte < 127;
    const shown = printable ? `"${String.fromCharCode(byte)}"` : `the byte ${byte}`;
    return this.fault(`${shown} has no place here in a ${this.kind.format.toUpperCase()} proof`);
  }

  private fault(cause: string): ProofFault {
    return new ProofFault(this.place, cause);
  }
}
