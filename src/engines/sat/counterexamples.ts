import type { Instance } from "../../problem/instance.js";
import { leafOfRow, type RankTree } from "../../problem/rank-tree.js";
import { type Random, seededRandom } from "../../support/random.js";

/** How many wrong rows are weighed against each other, and how many rows measure a margin. */
const SHORTLIST = 200;
const MARGIN_SAMPLE = 256;
/** Each tree counts this much more than the one before it. */
const RECENCY = 1.1;

/**
 * The rows that formulas hold so far, and the choice of which to add next. A row is preferred if
 * recent trees kept getting it wrong, and if it lies close to another class.
 */
export class Counterexamples {
  readonly rows: number[] = [];
  private readonly held: Uint8Array;
  private readonly random: Random;
  private readonly failures: Float64Array;
  private failureWeight = 1;
  private readonly margins = new Map<number, number>();

  constructor(
    private readonly instance: Instance,
    seed: number,
    rows: readonly number[] = [],
  ) {
    this.held = new Uint8Array(instance.rowCount);
    this.failures = new Float64Array(instance.rowCount);
    this.random = seededRandom(seed);
    for (const row of rows) this.hold(row);
  }

  holdAll(): void {
    for (let row = 0; row < this.held.length; row++) if (!this.held[row]) this.hold(row);
  }

  /** Takes in and returns up to `count` further rows that the tree gets wrong. */
  refuting(tree: RankTree, count: number): number[] {
    const wrong = this.wrongRows(tree, Math.max(count, SHORTLIST));
    this.noteFailures(wrong);
    const chosen = wrong
      .map((row) => ({ row, ease: this.marginOf(row) / this.failures[row] }))
      .sort((a, b) => a.ease - b.ease)
      .slice(0, count)
      .map(({ row }) => row);
    for (const row of chosen) this.hold(row);
    return chosen;
  }

  /** Stops at `limit`, so a poor tree costs little however many rows there are. */
  private wrongRows(tree: RankTree, limit: number): number[] {
    const { instance, held } = this;
    const found: number[] = [];
    const start = Math.floor(this.random() * held.length);
    for (let step = 0; step < held.length && found.length < limit; step++) {
      const row = (start + step) % held.length;
      if (!held[row] && leafOfRow(instance, tree, row).label !== instance.labels[row])
        found.push(row);
    }
    return found;
  }

  private noteFailures(rows: readonly number[]): void {
    this.failureWeight *= RECENCY;
    if (this.failureWeight > 1e100) {
      for (let row = 0; row < this.failures.length; row++) this.failures[row] /= this.failureWeight;
      this.failureWeight = 1;
    }
    for (const row of rows) this.failures[row] += this.failureWeight;
  }

  /** The distance in ranks to the nearest row of another class, among a sample. */
  private marginOf(row: number): number {
    const known = this.margins.get(row);
    if (known !== undefined) return known;
    const { features, labels, rowCount } = this.instance;
    let margin = features.length;
    for (let other = 0; other < rowCount; other += Math.ceil(rowCount / MARGIN_SAMPLE)) {
      if (labels[other] === labels[row]) continue;
      let distance = 0;
      for (let at = 0; at < features.length && distance < margin; at++) {
        const { ranks, rankCount } = features[at];
        distance += Math.abs(ranks[row] - ranks[other]) / (rankCount - 1);
      }
      margin = Math.min(margin, distance);
    }
    this.margins.set(row, margin);
    return margin;
  }

  private hold(row: number): void {
    this.held[row] = 1;
    this.rows.push(row);
  }
}
