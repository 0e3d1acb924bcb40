import type { RankTree } from "../../../problem/rank-tree.js";

/** With a tree, its cost, which is the least. Without one, a lower bound. */
export interface Verdict {
  cost: number;
  tree: RankTree | undefined;
}

/** A verdict on a row set under one path and one pair of limits. */
export interface Entry extends Verdict {
  readonly path: string;
  readonly depth: number;
  readonly splits: number;
  /** Where the generation's pool holds the set's bits. */
  readonly offset: number;
  readonly next: Entry | undefined;
}

/** An entry, its slot in the map and its share of the trees, which entries have in common. */
const ENTRY_BYTES = 320;
const MOST_ENTRIES = 1 << 23;

class Generation {
  readonly chains = new Map<number, Entry>();
  pool = new Int32Array(1024);
  used = 0;
  count = 0;

  holds({ offset }: Entry, bits: Int32Array): boolean {
    for (let at = 0; at < bits.length; at++) if (this.pool[offset + at] !== bits[at]) return false;
    return true;
  }

  store(bits: Int32Array): number {
    if (this.used + bits.length > this.pool.length) {
      const larger = new Int32Array(2 * (this.used + bits.length));
      larger.set(this.pool);
      this.pool = larger;
    }
    this.pool.set(bits, this.used);
    this.used += bits.length;
    this.count++;
    return this.used - bits.length;
  }
}

function hashOf(bits: Int32Array): number {
  let hash = 0;
  for (let at = 0; at < bits.length; at++) {
    hash = Math.imul(hash ^ bits[at], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >> 2;
}

/** Verdicts by exact row set. When the young generation is full, the old one is dropped. */
export class Cache {
  private generations = [new Generation()];
  private readonly capacity: number;

  constructor(bytes: number, words: number) {
    const fitting = Math.floor(bytes / 2 / (ENTRY_BYTES + 8 * words));
    this.capacity = Math.max(1, Math.min(MOST_ENTRIES, fitting, 2 ** 28 / words));
  }

  /** The verdict for these very limits if it has a tree, else the best bound that looser ones give. */
  recall(bits: Int32Array, path: string, depth: number, splits: number): Verdict {
    const hash = hashOf(bits);
    let cost = 0;
    for (const generation of this.generations) {
      for (let entry = generation.chains.get(hash); entry; entry = entry.next) {
        if (entry.depth < depth || entry.splits < splits || entry.path !== path) continue;
        if (!generation.holds(entry, bits)) continue;
        if (entry.tree && entry.depth === depth && entry.splits === splits) return entry;
        cost = Math.max(cost, entry.cost);
      }
    }
    return { cost, tree: undefined };
  }

  remember(bits: Int32Array, path: string, depth: number, splits: number, verdict: Verdict): void {
    if (this.generations[0].count >= this.capacity) {
      this.generations = [new Generation(), this.generations[0]];
    }
    const [young] = this.generations;
    const { cost, tree } = verdict;
    const hash = hashOf(bits);
    const next = young.chains.get(hash);
    for (let entry = next; entry; entry = entry.next) {
      const same = entry.depth === depth && entry.splits === splits && entry.path === path;
      if (!same || !young.holds(entry, bits)) continue;
      entry.cost = cost;
      entry.tree = tree;
      return;
    }
    young.chains.set(hash, { cost, tree, path, depth, splits, offset: young.store(bits), next });
  }
}
