import { sortedByRank } from "../../../problem/rank-order.js";
import type { Rules, Tally } from "../../../problem/terms/rules.js";
import { priceOf } from "../../../problem/terms/terms.js";
import { range, sum } from "../../../support/numbers.js";

/** What all the row sets of one search share. */
export class RowTable {
  readonly words: number;
  readonly floors: Float64Array;
  /** Per row, the most that any tree can pay for it. */
  readonly stakes: Float64Array;

  constructor(readonly rules: Rules) {
    const { instance, terms, classCount } = rules;
    this.words = (instance.rowCount + 31) >> 5;
    this.floors = rules.floors();
    const fees = terms.charged ? sum(terms.charges.map(({ price }) => price)) : 0;
    const classes = range(classCount);
    const dearest = classes.map((truth) =>
      classes.reduce((most, label) => Math.max(most, priceOf(terms, truth, label)), 0),
    );
    this.stakes = terms.masses.map((mass, row) => mass * (dearest[instance.labels[row]] + fees));
  }
}

/** Writes the positions of the set bits to `rows`, and returns how many: all, or `enough`. */
export function listBits(bits: Int32Array, rows: Int32Array, enough = rows.length): number {
  let count = 0;
  for (let word = 0; word < bits.length && count < enough; word++) {
    for (let rest = bits[word]; rest !== 0; rest &= rest - 1) {
      rows[count++] = (word << 5) + 31 - Math.clz32(rest & -rest);
    }
  }
  return Math.min(count, enough);
}

/** The rows at one node. A sweep moves them from its `no` part to its `yes` part, cut by cut. */
export class RowSet {
  readonly bits: Int32Array;
  readonly tally: Tally;
  /** How many sets lie above this one. */
  readonly level: number;
  size = 0;
  /** The cost that no tree on these rows avoids. */
  floor = 0;
  /** The sweep's current cut, and the stakes of the rows that the last step moved. */
  cut = 0;
  movedStake = 0;
  private parts?: readonly [yes: RowSet, no: RowSet];
  private buffer = new Int32Array(0);
  private rows: Int32Array = this.buffer;
  private order: Int32Array = this.buffer;
  private ranks: Int32Array | Uint8Array = new Uint8Array(0);
  private position = 0;

  constructor(
    private readonly table: RowTable,
    readonly parent?: RowSet,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.bits = new Int32Array(table.words);
    this.tally = new Float64Array(table.rules.width);
  }

  static of(table: RowTable, rows: Int32Array): RowSet {
    const set = new RowSet(table);
    set.tally.set(table.rules.tallyOf(rows));
    set.size = rows.length;
    for (const row of rows) {
      set.bits[row >> 5] |= 1 << row;
      set.floor += table.floors[row];
    }
    return set;
  }

  /** The two parts are reused: they hold their rows until this set is swept again. */
  get sides(): readonly [yes: RowSet, no: RowSet] {
    this.parts ??= [new RowSet(this.table, this), new RowSet(this.table, this)];
    return this.parts;
  }

  /** Lists the first rows. Sweeps need them all. */
  list(count = this.size): Int32Array {
    if (this.buffer.length < this.size) {
      this.buffer = new Int32Array(Math.min(2 * this.size, 32 * this.bits.length));
    }
    this.rows = this.buffer.subarray(0, listBits(this.bits, this.buffer, count));
    return this.rows;
  }

  startSweep(feature: number): void {
    const { ranks, rankCount } = this.table.rules.instance.features[feature];
    const { rows } = this;
    this.ranks = ranks;
    this.position = 0;
    if (rankCount > 2) this.order = sortedByRank(rows, ranks, rankCount);
    else {
      for (let at = 0, boundary = 0; at < rows.length; at++) {
        const row = rows[at];
        if (ranks[row] > 0) continue;
        rows[at] = rows[boundary];
        rows[boundary++] = row;
      }
      this.order = rows;
    }
    const [yes, no] = this.sides;
    yes.bits.fill(0);
    yes.tally.fill(0);
    yes.floor = 0;
    no.bits.set(this.bits);
  }

  /** Moves the rows of the lowest rank left, unless they are the last. */
  nextCut(): boolean {
    const { order, ranks, tally } = this;
    const rank = ranks[order[this.position]];
    if (rank === ranks[order[order.length - 1]]) return false;
    const { floors, stakes, rules } = this.table;
    const { masses, counts } = rules.terms;
    const { countsAt, instance } = rules;
    const { 0: yes, 1: no } = this.sides;
    let at = this.position;
    let stake = 0;
    let floor = yes.floor;
    for (; ranks[order[at]] === rank; at++) {
      const row = order[at];
      const label = instance.labels[row];
      yes.bits[row >> 5] |= 1 << row;
      no.bits[row >> 5] ^= 1 << row;
      yes.tally[label] += masses[row];
      if (countsAt > 0) yes.tally[countsAt + label] += counts[row];
      floor += floors[row];
      stake += stakes[row];
    }
    for (let cell = 0; cell < tally.length; cell++) no.tally[cell] = tally[cell] - yes.tally[cell];
    yes.floor = floor;
    no.floor = this.floor - floor;
    yes.size = at;
    no.size = this.size - at;
    this.position = at;
    this.cut = rank;
    this.movedStake = stake;
    return true;
  }

  /** The parts that a test makes. It must leave rows on both sides. */
  splitAt(feature: number, cut: number): readonly [yes: RowSet, no: RowSet] {
    this.list();
    this.startSweep(feature);
    while (this.ranks[this.order[this.position]] <= cut && this.nextCut());
    return this.sides;
  }
}
