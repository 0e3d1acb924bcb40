// Sets of points as bits in 32-bit words.

export const wordsFor = (count: number): number => (count + 31) >>> 5;

export function setOf(count: number, has: (point: number) => boolean): Int32Array {
  const set = new Int32Array(wordsFor(count));
  for (let point = 0; point < count; point++) if (has(point)) set[point >>> 5] |= 1 << point;
  return set;
}

/** Adds up a weight per point over sets, a byte at a time, from tables of all 256 partial sums. */
export class Scale {
  static readonly BYTES_PER_WORD = 4 * 256 * 8;
  private readonly sums: Float64Array;
  private readonly words: number;

  constructor(weights: Float64Array) {
    this.words = wordsFor(weights.length);
    this.sums = new Float64Array(this.words * 1024);
    for (let at = 0; at < this.sums.length; at++) {
      const lowest = at & -at & 255;
      if (lowest === 0) continue;
      const point = 8 * (at >>> 8) + 31 - Math.clz32(lowest);
      this.sums[at] = this.sums[at - lowest] + (weights[point] ?? 0);
    }
  }

  /** The weight of the points that are in both sets. */
  weigh(set: Int32Array, other: Int32Array): number {
    const { sums, words } = this;
    let total = 0;
    for (let word = 0; word < words; word++) {
      const bits = set[word] & other[word];
      if (bits === 0) continue;
      const base = word << 10;
      total +=
        sums[base | (bits & 255)] +
        sums[base | 256 | ((bits >>> 8) & 255)] +
        (sums[base | 512 | ((bits >>> 16) & 255)] + sums[base | 768 | (bits >>> 24)]);
    }
    return total;
  }
}

/** A positive number per key of `width` words. Once its bytes are used up it takes no new keys. */
export class SetTable {
  private keys: Int32Array;
  private values = new Float64Array(256);
  private size = 0;

  constructor(
    private readonly width: number,
    private readonly mostBytes: number,
  ) {
    this.keys = new Int32Array(this.values.length * width);
  }

  /** 0 for an unknown key. */
  get(key: Int32Array): number {
    return this.values[this.slotOf(key, 0)];
  }

  set(key: Int32Array, value: number): void {
    if (this.isFull) this.grow();
    const slot = this.slotOf(key, 0);
    if (this.values[slot] === 0) {
      if (this.isFull) return;
      this.size++;
    }
    this.store(slot, key, 0, value);
  }

  private get isFull(): boolean {
    return this.size >= 0.7 * this.values.length;
  }

  private store(slot: number, source: Int32Array, start: number, value: number): void {
    const { keys, width } = this;
    for (let word = 0; word < width; word++) keys[slot * width + word] = source[start + word];
    this.values[slot] = value;
  }

  private slotOf(source: Int32Array, start: number): number {
    const { keys, values, width } = this;
    let hash = 0;
    for (let word = 0; word < width; word++) {
      hash = Math.imul(hash ^ source[start + word], 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = values.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (values[slot] === 0) return slot;
      let word = 0;
      while (word < width && keys[slot * width + word] === source[start + word]) word++;
      if (word === width) return slot;
    }
  }

  private grow(): void {
    const { keys, values, width } = this;
    // The old arrays and the new, twice as large, are alive together.
    const bytes = 3 * (keys.byteLength + values.byteLength);
    if (bytes > this.mostBytes || keys.length > 2 ** 29) return;
    this.keys = new Int32Array(2 * keys.length);
    this.values = new Float64Array(2 * values.length);
    values.forEach((value, old) => {
      if (value !== 0) this.store(this.slotOf(keys, old * width), keys, old * width, value);
    });
  }
}
