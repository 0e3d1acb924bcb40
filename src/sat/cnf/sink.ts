import { FUNCTION, shaped } from "../../support/arguments.js";
import type { Family } from "./families.js";
import type { Lit } from "./literal.js";

/** Where a formula's clauses go. A sink must copy a clause that it keeps. */
export interface ClauseSink {
  add(clause: readonly Lit[]): void;
  /** Falsifying the clause costs `weight`, a positive whole number. */
  soft(clause: readonly Lit[], weight: number, group?: number): void;
  /** Hears which family the clauses that follow belong to. */
  family?(family: Family): void;
}

export const SINK = shaped("an object with the methods add and soft", { add: FUNCTION });

/** Keeps nothing. The formula's own counts then measure an encoding. */
export const DISCARD: ClauseSink = { add() {}, soft() {} };

/** Clauses in one flat array, each closed by 0. */
export class ClauseList implements Iterable<Lit[]> {
  private store = new Int32Array(1024);
  private used = 0;

  static of(flat: Int32Array): ClauseList {
    const list = new ClauseList();
    list.store = Int32Array.from(flat);
    list.used = flat.length;
    return list;
  }

  add(clause: readonly Lit[]): void {
    if (this.used + clause.length >= this.store.length) {
      const larger = new Int32Array(2 * (this.used + clause.length + 1));
      larger.set(this.store);
      this.store = larger;
    }
    const { store, used } = this;
    for (let at = 0; at < clause.length; at++) store[used + at] = clause[at];
    store[used + clause.length] = 0;
    this.used = used + clause.length + 1;
  }

  get flat(): Int32Array {
    return this.store.subarray(0, this.used);
  }

  [Symbol.iterator](): Iterator<Lit[]> {
    return clausesIn(this.flat);
  }
}

export function* clausesIn(flat: Int32Array): Generator<Lit[]> {
  let clause: Lit[] = [];
  for (let at = 0; at < flat.length; at++) {
    if (flat[at] !== 0) clause.push(flat[at] as Lit);
    else {
      yield clause;
      clause = [];
    }
  }
}
