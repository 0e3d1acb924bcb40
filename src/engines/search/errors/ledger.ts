import type { Finding } from "./branching.js";

/** What a thread says about one root cut: that it has started on it, or bounds on its sides. */
export interface Note extends Finding {
  readonly lane: number;
  readonly feature: number;
  readonly cut: number;
  readonly yesSplits: number;
  readonly noSplits: number;
}

/** In place of both bounds, when the work starts. */
export const CLAIM = -1;

const FIELDS = [
  "lane",
  "feature",
  "cut",
  "yesSplits",
  "noSplits",
  "yes",
  "no",
  "first",
  "last",
] as const;
/** A record is the fields and a flag that they are written. The first record holds the count. */
const RECORD_BYTES = 8 * (FIELDS.length + 1);

/** Notes that every lane appends to and reads. Once it is full, lanes may repeat each other. */
export class Ledger {
  private readonly capacity: number;
  private readonly flags: Int32Array;
  private readonly values: Float64Array;

  constructor(shared: SharedArrayBuffer, offset: number, bytes: number) {
    const records = Math.floor(bytes / RECORD_BYTES);
    this.capacity = records - 1;
    this.flags = new Int32Array(shared, offset, (records * RECORD_BYTES) / 4);
    this.values = new Float64Array(shared, offset, (records * RECORD_BYTES) / 8);
  }

  append(note: Note): void {
    if (this.capacity <= 0 || Atomics.load(this.flags, 0) >= this.capacity) return;
    const at = Atomics.add(this.flags, 0, 1);
    if (at >= this.capacity) return;
    const start = (at + 1) * RECORD_BYTES;
    this.values.set(
      FIELDS.map((field) => note[field]),
      start / 8 + 1,
    );
    Atomics.store(this.flags, start / 4, 1);
  }

  /** The note at a position from 0, if it has been written. */
  read(at: number): Note | undefined {
    const start = (at + 1) * RECORD_BYTES;
    if (at >= this.capacity || Atomics.load(this.flags, start / 4) === 0) return undefined;
    const [lane, feature, cut, yesSplits, noSplits, yes, no, first, last] = this.values.subarray(
      start / 8 + 1,
    );
    return { lane, feature, cut, yesSplits, noSplits, yes, no, first, last };
  }
}
