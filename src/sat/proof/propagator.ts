// Unit propagation with two watched literals. *Core* clauses, which the refutation is known to
// need, propagate first, so that few others join them (Heule, Hunt and Wetzler, 2013).
import { grown, IntList } from "./tables.js";

/** A clause is its position in the store. These are the words from there on. */
export const SIZE = 0;
export const ID = 1;
export const FLAGS = 2;
/** Left to the owner, for a hash table's chains. */
export const NEXT = 3;
/** The first two are watched, and a clause that is a reason implies its first. */
export const CODES = 4;

export const ACTIVE = 1;
export const CORE = 2;

/** Per code, two lists of watches, core and other. Each has these words in `lists`. */
const [START, END, LIMIT, LIST_WORDS] = [0, 1, 2, 4];

export class Propagator {
  readonly store = new IntList();
  /** Per code, 1 if true and -1 if false. */
  values = new Int8Array(0);
  /** Per variable, the clause that implied it, or 0. */
  reasons = new Int32Array(0);
  /** The true codes, in order. */
  trail = new Int32Array(0);
  assigned = 0;
  /** How much of the trail has been propagated through the core, and through the other clauses. */
  private coreHead = 0;
  private otherHead = 0;
  /** Per variable, its place on the trail. */
  private places = new Int32Array(0);
  private lists = new Int32Array(0);
  /** A watch is a clause and one of its codes, which if true saves looking at the clause. */
  private readonly watches = new IntList();

  constructor() {
    // Position 0 stands for "no clause".
    this.store.push(0);
  }

  /** Makes room for the codes below `limit`. */
  reserve(limit: number): void {
    if (limit <= this.values.length) return;
    const values = new Int8Array(2 * limit);
    values.set(this.values);
    this.values = values;
    this.reasons = grown(this.reasons, limit);
    this.trail = grown(this.trail, limit);
    this.places = grown(this.places, limit);
    this.lists = grown(this.lists, 2 * LIST_WORDS * values.length);
  }

  codesOf(clause: number): Int32Array {
    const { items } = this.store;
    return items.subarray(clause + CODES, clause + CODES + items[clause + SIZE]);
  }

  placeOf(code: number): number {
    return this.places[code >> 1];
  }

  assign(code: number, reason: number): void {
    this.values[code] = 1;
    this.values[code ^ 1] = -1;
    this.reasons[code >> 1] = reason;
    this.places[code >> 1] = this.assigned;
    this.trail[this.assigned++] = code;
  }

  /** Undoes all but the first `count` assignments, which must have been fully propagated. */
  undoTo(count: number): void {
    const { values, trail } = this;
    for (let at = count; at < this.assigned; at++) values[trail[at]] = values[trail[at] ^ 1] = 0;
    this.assigned = this.coreHead = this.otherHead = count;
  }

  /** Watches the two codes that are not false, or else were made false last. */
  activate(clause: number): void {
    const store = this.store.items;
    const first = clause + CODES;
    const end = first + store[clause + SIZE];
    store[clause + FLAGS] |= ACTIVE;
    if (end - first < 2) return;
    for (let watched = first; watched < first + 2; watched++) {
      for (let at = watched + 1; at < end && this.values[store[watched]] < 0; at++) {
        const code = store[at];
        if (this.values[code] < 0 && this.placeOf(code) < this.placeOf(store[watched])) continue;
        store[at] = store[watched];
        store[watched] = code;
      }
    }
    this.watchBoth(clause);
  }

  deactivate(clause: number): void {
    const store = this.store.items;
    store[clause + FLAGS] &= ~ACTIVE;
    if (store[clause + SIZE] < 2) return;
    const { lists } = this;
    const watches = this.watches.items;
    for (let watched = clause + CODES; watched < clause + CODES + 2; watched++) {
      const list = listOf(store[watched], store[clause + FLAGS]);
      const last = lists[list + END] - 2;
      let at = last;
      while (watches[at] !== clause) at -= 2;
      watches[at] = watches[last];
      watches[at + 1] = watches[last + 1];
      lists[list + END] = last;
    }
  }

  /** The clause must be active. */
  markCore(clause: number): void {
    const store = this.store.items;
    if (store[clause + FLAGS] & CORE) return;
    this.deactivate(clause);
    store[clause + FLAGS] = ACTIVE | CORE;
    if (store[clause + SIZE] >= 2) this.watchBoth(clause);
  }

  /** Returns a clause that has become false, or 0. */
  propagate(): number {
    for (;;) {
      let conflict: number;
      if (this.coreHead < this.assigned) {
        conflict = this.visit(this.trail[this.coreHead++] ^ 1, CORE);
      } else if (this.otherHead < this.assigned) {
        conflict = this.visit(this.trail[this.otherHead++] ^ 1, 0);
      } else return 0;
      if (conflict !== 0) return conflict;
    }
  }

  /** Looks at the clauses of one kind that watch a code which has become false. */
  private visit(falsified: number, flags: number): number {
    const { values, lists } = this;
    const store = this.store.items;
    const list = listOf(falsified, flags);
    let watches = this.watches.items;
    let end = lists[list + END];
    let conflict = 0;
    for (let at = lists[list + START]; at < end; at += 2) {
      if (values[watches[at + 1]] > 0) continue;
      const clause = watches[at];
      const first = clause + CODES;
      const other = store[first] ^ store[first + 1] ^ falsified;
      if (values[other] > 0) {
        watches[at + 1] = other;
        continue;
      }
      const last = first + store[clause + SIZE];
      let next = first + 2;
      while (next < last && values[store[next]] < 0) next++;
      store[first] = other;
      if (next < last) {
        const code = store[next];
        store[first + 1] = code;
        store[next] = falsified;
        this.watch(listOf(code, flags), clause, other);
        watches = this.watches.items;
        end -= 2;
        watches[at] = watches[end];
        watches[at + 1] = watches[end + 1];
        at -= 2;
        continue;
      }
      store[first + 1] = falsified;
      if (values[other] < 0) {
        conflict = clause;
        break;
      }
      this.assign(other, clause);
    }
    lists[list + END] = end;
    return conflict;
  }

  private watchBoth(clause: number): void {
    const store = this.store.items;
    const one = store[clause + CODES];
    const other = store[clause + CODES + 1];
    this.watch(listOf(one, store[clause + FLAGS]), clause, other);
    this.watch(listOf(other, store[clause + FLAGS]), clause, one);
  }

  private watch(list: number, clause: number, blocker: number): void {
    const { lists } = this;
    if (lists[list + END] === lists[list + LIMIT]) this.enlarge(list);
    const end = lists[list + END];
    this.watches.items[end] = clause;
    this.watches.items[end + 1] = blocker;
    lists[list + END] = end + 2;
  }

  private enlarge(list: number): void {
    const { lists } = this;
    const words = lists[list + END] - lists[list + START];
    const start = this.watches.reserve(2 * words + 4);
    this.watches.items.copyWithin(start, lists[list + START], lists[list + END]);
    lists[list + START] = start;
    lists[list + END] = start + words;
    lists[list + LIMIT] = this.watches.length;
  }
}

const listOf = (code: number, flags: number): number =>
  LIST_WORDS * (2 * code + (flags & CORE ? 0 : 1));
