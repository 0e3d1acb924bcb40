// Checks LRAT (Cruz-Filipe et al., 2017) in one pass, and holds only the clauses not yet deleted.
// A step lists the clauses that turn unit, in order, once its own literals are taken as false.
import type { Derivation } from "./derivation.js";
import { ProofFault, type Step } from "./reader.js";
import { Codes, grown, IntList, IntMap, Occurrences } from "./tables.js";

/** A stored clause: its size, its id or 0 once deleted, its place in the order of arrival. */
const [SIZE, ID, SERIAL, CODES] = [0, 1, 2, 3];

export class LratChecker {
  refuted = false;
  /** How many lemmas were checked. */
  checked = 0;
  derivation: Derivation | undefined;
  private readonly codes = new Codes();
  private readonly store = new IntList();
  private readonly positions = new IntMap();
  private deletedWords = 0;
  private serial = 0;
  /** The id of an empty clause in the formula, or 0. */
  private emptyOriginal = 0;
  /** Per code, 1 if it is true. */
  private truth = new Int32Array(64);
  private readonly trail = new IntList();
  /** Of the positions of clauses. Only RAT steps need it. */
  private occurrences: Occurrences | undefined;
  /** The hints of the present step that played a part, as serials. */
  private readonly used = new IntList();
  private place = 0;

  constructor() {
    // Position 0 stands for "absent".
    this.store.push(0);
  }

  addOriginal(literals: IntList): void {
    this.keep(this.serial + 1, literals);
    if (literals.length === 0) this.emptyOriginal ||= this.serial;
  }

  take({ deletes, id, literals, hints, place }: Step): void {
    if (this.refuted) return;
    this.place = place;
    if (deletes) {
      for (let at = 0; at < hints.length; at++) this.delete(Math.abs(hints.items[at]));
      return;
    }
    if (id <= 0) throw this.fault(`a clause cannot have the number ${id}`);
    if (this.positions.get(id) !== 0) throw this.fault(`clause ${id} exists already`);
    this.used.length = 0;
    this.check(literals, hints);
    this.undoTo(0);
    this.keep(id, literals);
    this.derivation?.add(this.serial, literals.view, this.used.view);
    this.checked++;
    this.refuted = literals.length === 0;
  }

  /** Nothing is left to check, but a formula that holds the empty clause needs no proof. */
  finish(): Iterable<void> {
    if (!this.refuted && this.emptyOriginal !== 0) {
      this.derivation?.add(this.serial + 1, [], [this.emptyOriginal]);
      this.refuted = true;
    }
    return [];
  }

  private check(literals: IntList, hints: IntList): void {
    for (let at = 0; at < literals.length; at++) {
      if (!this.assume(this.codeOf(literals.items[at]) ^ 1)) return;
    }
    if (this.reachesConflict(hints, 0)) return;
    if (literals.length === 0) throw this.fault("the hints end without a conflict");

    // A RAT step: every resolvent on the first literal must follow in the same way.
    const opposite = this.codeOf(literals.items[0]) ^ 1;
    const starts = new Map<number, number>();
    for (let at = 0; at < hints.length; at++) {
      if (hints.items[at] < 0) starts.set(-hints.items[at], at + 1);
    }
    const level = this.trail.length;
    for (const position of this.holdersOf(opposite)) {
      const id = this.store.items[position + ID];
      const codes = this.codesAt(position);
      const start = starts.get(id);
      this.used.push(-this.store.items[position + SERIAL]);
      const satisfied = codes.some((code) => code !== opposite && !this.assume(code ^ 1));
      if (!satisfied && (start === undefined || !this.reachesConflict(hints, start))) {
        const which = starts.size === 0 ? "" : `, for the resolvent with clause ${id}`;
        throw this.fault(`the hints end without a conflict${which}`);
      }
      this.undoTo(level);
    }
  }

  /** Follows the positive hints from `start` on. */
  private reachesConflict(hints: IntList, start: number): boolean {
    const { truth } = this;
    const store = this.store.items;
    for (let next = start; next < hints.length && hints.items[next] > 0; next++) {
      const id = hints.items[next];
      const position = this.positions.get(id);
      if (position === 0) throw this.fault(`the hint ${id} names no clause, or a deleted one`);
      let open = 0;
      for (let at = position + CODES, end = at + store[position + SIZE]; at < end; at++) {
        if (truth[store[at] ^ 1] === 1 || store[at] === open) continue;
        if (open !== 0) throw this.fault(`the hint ${id} names a clause that is not unit`);
        open = store[at];
      }
      if (truth[open] === 1) continue;
      this.used.push(store[position + SERIAL]);
      if (open === 0) return true;
      this.assume(open);
    }
    return false;
  }

  /** False if the opposite is true already. */
  private assume(code: number): boolean {
    if (this.truth[code ^ 1] === 1) return false;
    if (this.truth[code] === 0) this.trail.push(code);
    this.truth[code] = 1;
    return true;
  }

  private undoTo(level: number): void {
    const { trail, truth } = this;
    while (trail.length > level) truth[trail.items[--trail.length]] = 0;
  }

  private codeOf(literal: number): number {
    const code = this.codes.of(literal);
    if ((code | 1) >= this.truth.length) this.truth = grown(this.truth, this.codes.limit);
    return code;
  }

  private codesAt(position: number): Int32Array {
    const { items } = this.store;
    return items.subarray(position + CODES, position + CODES + items[position + SIZE]);
  }

  private keep(id: number, literals: IntList): void {
    const position = this.store.reserve(CODES + literals.length);
    const { items } = this.store;
    items[position + SIZE] = literals.length;
    items[position + ID] = id;
    items[position + SERIAL] = ++this.serial;
    for (let at = 0; at < literals.length; at++) {
      items[position + CODES + at] = this.codeOf(literals.items[at]);
    }
    this.positions.set(id, position);
    this.occurrences?.add(position, this.codesAt(position));
  }

  private delete(id: number): void {
    const position = this.positions.get(id);
    if (position === 0) return;
    this.positions.set(id, 0);
    this.store.items[position + ID] = 0;
    this.deletedWords += CODES + this.store.items[position + SIZE];
    if (2 * this.deletedWords > this.store.length) this.compact();
  }

  private compact(): void {
    const { items } = this.store;
    let free = 1;
    for (const position of this.livePositions()) {
      const words = CODES + items[position + SIZE];
      this.positions.set(items[position + ID], free);
      items.copyWithin(free, position, position + words);
      free += words;
    }
    this.store.length = free;
    this.deletedWords = 0;
    this.occurrences = undefined;
  }

  private *livePositions(): Generator<number> {
    const { items, length } = this.store;
    for (let next = 1; next < length; ) {
      const position = next;
      next += CODES + items[position + SIZE];
      if (items[position + ID] !== 0) yield position;
    }
  }

  /** The positions of the clauses that hold `code`, oldest first. */
  private holdersOf(code: number): number[] {
    if (!this.occurrences) {
      this.occurrences = new Occurrences();
      for (const at of this.livePositions()) this.occurrences.add(at, this.codesAt(at));
    }
    return this.occurrences.of(code).filter((position) => this.store.items[position + ID] !== 0);
  }

  private fault(cause: string): ProofFault {
    return new ProofFault(this.place, cause);
  }
}
