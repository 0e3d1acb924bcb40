import type { Rules } from "../../../problem/terms/rules.js";
import type { Effort } from "./effort.js";
import { listBits, type RowSet } from "./row-set.js";

/** A matrix, and the rows that it counts. */
interface Counted {
  readonly cells: Float64Array;
  readonly bits: Int32Array;
}

function popcount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * The tally of the rows that pass both of two tests a ≤ b, at `plane · T² + a · T + b`. Successive
 * sets are alike, so only the rows in which they differ are counted (Demirović et al. 2022).
 */
export class PairCounts {
  /** Per test, in the order of features and cuts. */
  readonly tests: readonly { readonly feature: number; readonly cut: number }[];
  /** Per row, the first test of each feature that it passes, from `starts[row]` on. */
  private readonly passed: Uint16Array;
  private readonly starts: Int32Array;
  private readonly part: Counted;
  private readonly whole: Counted;
  private readonly result: Float64Array;
  private readonly wanted: Int32Array;
  private readonly changed: Int32Array;
  private readonly rows: Int32Array;

  constructor(
    private readonly rules: Rules,
    private readonly effort: Effort,
  ) {
    const { features, rowCount } = rules.instance;
    this.tests = features.flatMap(({ rankCount }, feature) =>
      Array.from({ length: rankCount - 1 }, (_, cut) => ({ feature, cut })),
    );
    this.passed = new Uint16Array(rowCount * features.length);
    this.starts = new Int32Array(rowCount + 1);
    for (let row = 0, end = 0; row < rowCount; row++) {
      for (let feature = 0, first = 0; feature < features.length; feature++) {
        const { ranks, rankCount } = features[feature];
        if (ranks[row] < rankCount - 1) this.passed[end++] = first + ranks[row];
        first += rankCount - 1;
      }
      this.starts[row + 1] = end;
      effort.spend(features.length);
    }
    const matrix = (): Float64Array => new Float64Array(rules.width * this.tests.length ** 2);
    const bitSet = (): Int32Array => new Int32Array((rowCount + 31) >> 5);
    this.part = { cells: matrix(), bits: bitSet() };
    this.whole = { cells: matrix(), bits: bitSet() };
    this.result = matrix();
    this.wanted = bitSet();
    this.changed = bitSet();
    this.rows = new Int32Array(rowCount);
  }

  /** Valid until the next call. */
  of(set: RowSet): Float64Array {
    const { part, whole, result, wanted } = this;
    const { parent } = set;
    const chained = this.tests.length > this.rules.instance.features.length;
    if (parent) {
      for (let at = 0; at < wanted.length; at++) wanted[at] = parent.bits[at] ^ set.bits[at];
    }
    if (
      parent &&
      this.rowsToCount(wanted, parent.size - set.size) < this.rowsToCount(set.bits, set.size)
    ) {
      this.moveTo(whole, parent.bits, parent.size);
      this.moveTo(part, wanted, parent.size - set.size);
      subtract(result, whole.cells, part.cells, this.tests.length);
    } else {
      this.moveTo(part, set.bits, set.size);
      if (!chained) return part.cells;
      result.set(part.cells);
    }
    if (chained) this.accumulate();
    return result;
  }

  private rowsToCount(bits: Int32Array, size: number): number {
    return Math.min(size, this.distance(this.part, bits));
  }

  private distance(counted: Counted, bits: Int32Array): number {
    let count = 0;
    for (let at = 0; at < bits.length; at++) count += popcount(counted.bits[at] ^ bits[at]);
    return count;
  }

  private moveTo(counted: Counted, bits: Int32Array, size: number): void {
    const { changed, rows, rules } = this;
    if (this.distance(counted, bits) > size) {
      counted.cells.fill(0);
      counted.bits.fill(0);
    }
    for (let at = 0; at < bits.length; at++) changed[at] = counted.bits[at] ^ bits[at];
    counted.bits.set(bits);
    const { masses, counts } = rules.terms;
    const { labels } = rules.instance;
    const count = listBits(changed, rows);
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      const sign = 2 * ((bits[row >> 5] >>> row) & 1) - 1;
      this.count(counted.cells, row, labels[row], sign * masses[row]);
      if (rules.countsAt > 0) {
        this.count(counted.cells, row, rules.countsAt + labels[row], sign * counts[row]);
      }
      this.effort.spend(8 + (((this.starts[row + 1] - this.starts[row]) ** 2) >> 1));
    }
  }

  private count(cells: Float64Array, row: number, plane: number, amount: number): void {
    const { passed } = this;
    const testCount = this.tests.length;
    const end = this.starts[row + 1];
    for (let first = this.starts[row]; first < end; first++) {
      const line = (plane * testCount + passed[first]) * testCount;
      for (let second = first; second < end; second++) cells[line + passed[second]] += amount;
    }
  }

  /** A row was counted at the first test that it passes; it also passes the feature's later ones. */
  private accumulate(): void {
    const { result, tests } = this;
    const count = tests.length;
    for (let line = 0; line < result.length; line += count) {
      const a = (line / count) % count;
      for (let b = a + 1; b < count; b++) {
        if (tests[b].cut > 0) result[line + b] += result[line + b - 1];
      }
      if (tests[a].cut === 0) continue;
      for (let b = a; b < count; b++) result[line + b] += result[line - count + b];
    }
  }
}

function subtract(to: Float64Array, whole: Float64Array, part: Float64Array, count: number): void {
  for (let line = 0, a = 0; line < to.length; line += count, a = (a + 1) % count) {
    for (let at = line + a; at < line + count; at++) to[at] = whole[at] - part[at];
  }
}
