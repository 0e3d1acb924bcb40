import type { Instance } from "../../../problem/instance.js";

/** A key holds up to three sides of 20 bits each, after a bit for the constraints. */
const LONGEST_PATH = 3;
const SIDE_BITS = 20n;
const PROBES = 4;

/**
 * Lower bounds that all lanes see, keyed by the tests on the way from the root, in any order. Lanes
 * take different root cuts, and would otherwise each solve "a, then b" and "b, then a".
 */
export class PathBounds {
  /** The sides taken from the root, or undefined while the search does not know them. */
  private path: number[] | undefined;
  /** Pairs of a key, which is written once, and a bound. */
  private readonly slots: BigInt64Array;
  private readonly firstTests: number[] = [];
  private readonly fits: boolean;

  constructor(
    { features }: Instance,
    private readonly rootDepth: number,
    shared: SharedArrayBuffer,
    offset: number,
  ) {
    this.slots = new BigInt64Array(
      shared,
      offset,
      2 * Math.floor((shared.byteLength - offset) / 16),
    );
    let tests = 0;
    for (const { rankCount } of features) {
      this.firstTests.push(tests);
      tests += rankCount - 1;
    }
    this.fits = 2 * tests < 2 ** Number(SIDE_BITS) && this.slots.length >= 4 * PROBES;
  }

  /** Runs a search that starts at the root and reports each step with `enter` and `leave`. */
  fromRoot<T>(search: () => T): T {
    this.path = this.fits ? [] : undefined;
    try {
      return search();
    } finally {
      this.path = undefined;
    }
  }

  enter(feature: number, rank: number, yes: boolean): void {
    this.path?.push(2 * (this.firstTests[feature] + rank) + (yes ? 1 : 2));
  }

  leave(): void {
    this.path?.pop();
  }

  /** A lower bound on the rows at the end of the path, with `depth` left and any splits. */
  recall(depth: number, relaxed: boolean): number {
    const slot = this.slotOf(depth, relaxed, false);
    return slot < 0 ? 0 : Number(Atomics.load(this.slots, slot + 1));
  }

  /** A race may keep the lower of two bounds, which is still true. */
  remember(depth: number, bound: number, relaxed: boolean): void {
    const slot = this.slotOf(depth, relaxed, true);
    if (slot >= 0 && bound < Infinity && bound > Atomics.load(this.slots, slot + 1)) {
      Atomics.store(this.slots, slot + 1, BigInt(bound));
    }
  }

  private slotOf(depth: number, relaxed: boolean, claim: boolean): number {
    const { path, slots } = this;
    if (!path || path.length < 2 || path.length > LONGEST_PATH) return -1;
    if (depth !== this.rootDepth - path.length) return -1;
    let [key, hash] = relaxed ? [0n, 0] : [1n, 1];
    for (const side of path.toSorted((a, b) => a - b)) {
      key = (key << SIDE_BITS) | BigInt(side);
      hash = Math.imul(hash ^ (hash >>> 15) ^ side, 0x9e3779b1);
    }
    // Short paths are worth more, so each length has its own half of the slots.
    const half = Math.floor(slots.length / 4);
    for (let probe = 0; probe < PROBES; probe++) {
      const slot = 2 * ((path.length - 2) * half + (((hash >>> 1) + probe) % half));
      const held = claim
        ? Atomics.compareExchange(slots, slot, 0n, key)
        : Atomics.load(slots, slot);
      if (held === key || held === 0n) return claim || held === key ? slot : -1;
    }
    return -1;
  }
}
