// Checks DRAT (Wetzler, Heule and Hunt, 2014) backwards. Lemmas are first taken on trust, until
// unit propagation finds a conflict. Then they are taken away again, last first, and only those
// that the conflict has come to depend on are checked against what is left.
import { ClauseIndex } from "./clause-index.js";
import type { Derivation } from "./derivation.js";
import { ACTIVE, CODES, CORE, FLAGS, ID, Propagator, SIZE } from "./propagator.js";
import { ProofFault, type Step } from "./reader.js";
import { Codes, grown, IntList, Occurrences } from "./tables.js";

/** An entry of the history: the clause, negated if it was deleted, and what a check of it needs. */
const [CLAUSE, ASSIGNED_BEFORE, PIVOT, PLACE_LOW, PLACE_HIGH, ENTRY_WORDS] = [0, 1, 2, 3, 4, 5];
const PLACE_UNIT = 2 ** 30;

export class DratChecker {
  /** How many lemmas were checked. */
  checked = 0;
  derivation: Derivation | undefined;
  private readonly codes = new Codes();
  private readonly solver = new Propagator();
  private readonly index = new ClauseIndex(this.solver.store);
  private readonly history = new IntList();
  private clauseCount = 0;
  private conflict = 0;
  /** The clause in hand, without repeats. Its codes have the present `stamp` in `stamps`. */
  private readonly inHand = new IntList();
  private stamps = new Int32Array(0);
  private stamp = 0;
  /** Per variable that holds without assumptions, 1 if the refutation depends on that. */
  private needed = new Uint8Array(0);
  private readonly hints = new IntList();
  private occurrences: Occurrences | undefined;

  /** Whether there is a conflict. It stands only once `finish` has run to its end. */
  get refuted(): boolean {
    return this.conflict !== 0;
  }

  addOriginal(literals: IntList): void {
    this.clauseCount++;
    if (!this.refuted && this.pickUp(literals)) this.add();
  }

  take({ deletes, literals, place }: Step): void {
    // A tautology is of no use to a refutation, so it is never stored.
    if (this.refuted || !this.pickUp(literals)) return;
    if (literals.length === 0 && !deletes) {
      throw new ProofFault(place, "the empty clause does not follow by unit propagation");
    }
    const assignedBefore = this.solver.assigned;
    if (!deletes) this.clauseCount++;
    const clause = deletes ? -this.delete() : this.add();
    if (clause === 0) return;
    const entry = this.history.reserve(ENTRY_WORDS);
    const { items } = this.history;
    items[entry + CLAUSE] = clause;
    items[entry + ASSIGNED_BEFORE] = assignedBefore;
    items[entry + PIVOT] = this.inHand.items[0];
    items[entry + PLACE_LOW] = place % PLACE_UNIT;
    items[entry + PLACE_HIGH] = place / PLACE_UNIT;
  }

  /** The backward pass. It yields after each lemma that it checks. */
  *finish(): Generator<void> {
    if (!this.refuted) return;
    const { solver, hints } = this;
    const [history, store] = [this.history.items, solver.store.items];
    this.needed = new Uint8Array(this.codes.limit / 2);
    this.stamp++;
    this.explain(this.conflict, solver.assigned);
    this.derivation?.add(this.clauseCount + this.codes.limit, [], hints.view);

    for (let entry = this.history.length - ENTRY_WORDS; entry >= 0; entry -= ENTRY_WORDS) {
      const clause = history[entry + CLAUSE];
      if (clause < 0) {
        solver.activate(-clause);
        continue;
      }
      this.retract(history[entry + ASSIGNED_BEFORE]);
      solver.deactivate(clause);
      if ((store[clause + FLAGS] & CORE) === 0) continue;
      if (!this.follows(clause, history[entry + PIVOT])) {
        const place = history[entry + PLACE_LOW] + PLACE_UNIT * history[entry + PLACE_HIGH];
        throw new ProofFault(place, "the lemma follows neither by unit propagation nor as RAT");
      }
      this.checked++;
      yield;
    }
    this.retract(0);
    this.derivation?.reverse();
  }

  /** Takes a clause in hand. False for a tautology. */
  private pickUp(literals: IntList): boolean {
    const { inHand, codes } = this;
    const stamp = ++this.stamp;
    inHand.length = 0;
    for (let at = 0; at < literals.length; at++) {
      const code = codes.of(literals.items[at]);
      if ((code | 1) >= this.stamps.length) this.stamps = grown(this.stamps, codes.limit);
      if (this.stamps[code ^ 1] === stamp) return false;
      if (this.stamps[code] !== stamp) inHand.push(code);
      this.stamps[code] = stamp;
    }
    return true;
  }

  /** Stores the clause in hand, and propagates. */
  private add(): number {
    const { solver, inHand } = this;
    const size = inHand.length;
    solver.reserve(this.codes.limit);
    const clause = solver.store.reserve(CODES + size);
    const store = solver.store.items;
    store[clause + SIZE] = size;
    store[clause + ID] = this.clauseCount;
    for (let at = 0; at < size; at++) store[clause + CODES + at] = inHand.items[at];
    this.index.add(clause);
    solver.activate(clause);

    const { values } = solver;
    const first = clause + CODES;
    if (size === 0 || values[store[first]] < 0) this.conflict = clause;
    else if (values[store[first]] === 0 && (size === 1 || values[store[first + 1]] < 0)) {
      solver.assign(store[first], clause);
      this.conflict = solver.propagate();
    }
    return clause;
  }

  /**
   * Deletes the clause in hand, and returns it or 0. As in drat-trim, a clause that is the reason
   * for a unit stays: solvers delete those, and go on using the unit.
   */
  private delete(): number {
    const { solver, stamps, stamp } = this;
    const store = solver.store.items;
    const clause = this.index.take(this.inHand, (candidate) => {
      const first = candidate + CODES;
      for (let at = first; at < first + store[candidate + SIZE]; at++) {
        if (stamps[store[at]] !== stamp) return false;
      }
      return solver.values[store[first]] <= 0 || solver.reasons[store[first] >> 1] !== candidate;
    });
    if (clause !== 0) solver.deactivate(clause);
    return clause;
  }

  /** Undoes the units from `count` on. Each that was needed becomes a step of its own. */
  private retract(count: number): void {
    const { solver, hints } = this;
    for (let at = solver.assigned - 1; at >= count; at--) {
      const code = solver.trail[at];
      if (this.needed[code >> 1] === 0) continue;
      const reason = solver.reasons[code >> 1];
      hints.length = 0;
      this.stamps[code] = ++this.stamp;
      this.explain(reason, solver.assigned);
      if (solver.store.items[reason + SIZE] === 1) continue;
      this.derivation?.add(this.unitId(code), [this.codes.literalOf(code)], hints.view);
    }
    solver.undoTo(count);
  }

  private follows(clause: number, pivot: number): boolean {
    const { solver, hints } = this;
    const codes = solver.codesOf(clause);
    hints.length = 0;
    if (!this.isImplied(codes)) {
      for (const partner of this.holdersOf(pivot ^ 1)) {
        solver.markCore(partner);
        hints.push(-solver.store.items[partner + ID]);
        const others = solver.codesOf(partner).filter((code) => code !== (pivot ^ 1));
        if (!this.isImplied([...codes, ...others])) return false;
      }
    }
    if (this.derivation) {
      const ordered = [pivot, ...codes.filter((code) => code !== pivot)];
      const literals = ordered.map((code) => this.codes.literalOf(code));
      this.derivation.add(solver.store.items[clause + ID], literals, hints.view);
    }
    return true;
  }

  /** Whether making all the codes false leads to a conflict. If so, it adds the hints. */
  private isImplied(codes: ArrayLike<number>): boolean {
    const { solver, stamps } = this;
    const units = solver.assigned;
    const stamp = ++this.stamp;
    let holding = 0;
    for (let at = 0; at < codes.length; at++) {
      if (stamps[codes[at] ^ 1] === stamp) return true;
      stamps[codes[at]] = stamp;
      if (solver.values[codes[at]] > 0) holding = codes[at];
    }
    if (holding !== 0) {
      this.citeUnit(holding);
      return true;
    }
    for (let at = 0; at < codes.length; at++) {
      if (solver.values[codes[at]] === 0) solver.assign(codes[at] ^ 1, 0);
    }
    const conflict = solver.propagate();
    if (conflict !== 0) this.explain(conflict, units);
    solver.undoTo(units);
    return conflict !== 0;
  }

  /**
   * Marks what made a clause false, and adds it to the hints in the order of propagation. The
   * first `units` of the trail hold without assumptions. Stamped codes need no explanation.
   */
  private explain(conflict: number, units: number): void {
    const { solver, stamps, stamp, hints } = this;
    const store = solver.store.items;
    const chain: number[] = [];
    let place = solver.assigned;
    for (let clause = conflict; clause !== 0; ) {
      chain.push(clause);
      // A reason's first code is the one that it implied.
      const first = clause + CODES + (clause === conflict ? 0 : 1);
      for (let at = first, end = clause + CODES + store[clause + SIZE]; at < end; at++) {
        const code = store[at];
        if (stamps[code] === stamp) continue;
        stamps[code] = stamp;
        if (solver.placeOf(code) < units) this.citeUnit(code ^ 1);
      }
      clause = 0;
      while (clause === 0 && place > units) {
        const code = solver.trail[--place];
        if (stamps[code ^ 1] === stamp) clause = solver.reasons[code >> 1];
      }
    }
    for (let at = chain.length - 1; at >= 0; at--) {
      solver.markCore(chain[at]);
      hints.push(store[chain[at] + ID]);
    }
  }

  private citeUnit(code: number): void {
    this.needed[code >> 1] = 1;
    this.hints.push(this.unitId(code));
  }

  /** The id of the clause that has this true code alone. */
  private unitId(code: number): number {
    const { store, reasons } = this.solver;
    const reason = reasons[code >> 1];
    return store.items[reason + SIZE] === 1
      ? store.items[reason + ID]
      : this.clauseCount + (code >> 1);
  }

  private holdersOf(code: number): number[] {
    const { solver } = this;
    const { items, length } = solver.store;
    if (!this.occurrences) {
      this.occurrences = new Occurrences();
      for (let clause = 1; clause < length; clause += CODES + items[clause + SIZE]) {
        this.occurrences.add(clause, solver.codesOf(clause));
      }
    }
    return this.occurrences.of(code).filter((clause) => items[clause + FLAGS] & ACTIVE);
  }
}
