import { CODES, NEXT, SIZE } from "./propagator.js";
import type { IntList } from "./tables.js";

/** Finds a stored clause by its codes, in any order, since that is how DRAT names a deletion. */
export class ClauseIndex {
  private heads = new Int32Array(1024);
  private count = 0;

  constructor(private readonly store: IntList) {}

  add(clause: number): void {
    if (++this.count > this.heads.length) this.enlarge();
    this.link(clause);
  }

  /** Removes and returns a clause that `accepts`, among those that may have these codes; or 0. */
  take(codes: IntList, accepts: (clause: number) => boolean): number {
    const store = this.store.items;
    const slot = hashOf(codes.items, 0, codes.length) & (this.heads.length - 1);
    let before = 0;
    for (let clause = this.heads[slot]; clause !== 0; clause = store[clause + NEXT]) {
      if (store[clause + SIZE] === codes.length && accepts(clause)) {
        if (before === 0) this.heads[slot] = store[clause + NEXT];
        else store[before + NEXT] = store[clause + NEXT];
        this.count--;
        return clause;
      }
      before = clause;
    }
    return 0;
  }

  private link(clause: number): void {
    const store = this.store.items;
    const slot = hashOf(store, clause + CODES, store[clause + SIZE]) & (this.heads.length - 1);
    store[clause + NEXT] = this.heads[slot];
    this.heads[slot] = clause;
  }

  private enlarge(): void {
    const old = this.heads;
    this.heads = new Int32Array(2 * old.length);
    for (let clause of old) {
      while (clause !== 0) {
        const next = this.store.items[clause + NEXT];
        this.link(clause);
        clause = next;
      }
    }
  }
}

function hashOf(codes: Int32Array, start: number, count: number): number {
  let hash = 0;
  for (let at = start; at < start + count; at++) {
    const mixed = Math.imul(codes[at], 0x9e3779b1);
    hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
  }
  return hash ^ (hash >>> 16);
}
