const CLAIM_SLOTS = 1024;
const LANE_MASK = 0xff;

/**
 * What lanes exchange through shared memory: who works on what, and a ring of equally long
 * messages from each. Both are lossy, so no lane ever waits for another.
 */
export class Team {
  private readonly claims: Int32Array;
  /** Each starts with the number of messages written. */
  private readonly rings: Int32Array[];
  private readonly read: number[];

  constructor(
    words: Int32Array,
    private readonly lane: number,
    readonly size: number,
  ) {
    const ringWords = Math.floor(Math.max(0, words.length - CLAIM_SLOTS) / size);
    this.claims = words.subarray(0, CLAIM_SLOTS);
    this.rings = Array.from({ length: size }, (_, at) =>
      words.subarray(CLAIM_SLOTS + at * ringWords, CLAIM_SLOTS + (at + 1) * ringWords),
    );
    this.read = this.rings.map(() => 0);
  }

  /** False if another lane holds the key. */
  claim(key: number): boolean {
    const slot = (key >>> 0) % this.claims.length;
    const holder = Atomics.load(this.claims, slot);
    const mark = this.markFor(key);
    if (holder !== mark && ((holder ^ key) & ~LANE_MASK) === 0) return false;
    Atomics.store(this.claims, slot, mark);
    return true;
  }

  release(key: number): void {
    Atomics.compareExchange(this.claims, (key >>> 0) % this.claims.length, this.markFor(key), 0);
  }

  send(message: Int32Array): void {
    const ring = this.rings[this.lane];
    const capacity = capacityOf(ring, message);
    if (capacity < 2) return;
    const written = Atomics.load(ring, 0);
    // Past this count the counter would wrap round, and readers could not tell old from new.
    if (written === 2 ** 31 - 1) return;
    const start = 1 + (written % capacity) * message.length;
    for (let at = 0; at < message.length; at++) Atomics.store(ring, start + at, message[at]);
    Atomics.store(ring, 0, written + 1);
  }

  /** Fills `message` with the next one from another lane, if there is one. */
  receive(message: Int32Array): boolean {
    for (let lane = 0; lane < this.rings.length; lane++) {
      const ring = this.rings[lane];
      const capacity = capacityOf(ring, message);
      if (lane === this.lane || capacity < 2) continue;
      while (this.read[lane] < Atomics.load(ring, 0)) {
        const index = Math.max(this.read[lane], Atomics.load(ring, 0) - capacity + 1);
        const start = 1 + (index % capacity) * message.length;
        for (let at = 0; at < message.length; at++) message[at] = Atomics.load(ring, start + at);
        this.read[lane] = index + 1;
        // If the writer has come round to this slot meanwhile, the copy may be torn.
        if (Atomics.load(ring, 0) < index + capacity) return true;
      }
    }
    return false;
  }

  private markFor(key: number): number {
    return (key & ~LANE_MASK) | (this.lane & LANE_MASK);
  }
}

const capacityOf = (ring: Int32Array, message: Int32Array): number =>
  Math.floor((ring.length - 1) / message.length);
