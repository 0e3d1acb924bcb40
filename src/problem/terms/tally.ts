import type { Instance } from "../instance.js";
import type { Terms } from "./terms.js";

/** A set of rows in figures, which add up row by row. `Tallies` says what stands where. */
export type Tally = Float64Array;

/** In a regression tally, the cell that follows the mass. */
export const SUM = 1;

/**
 * A tally holds the mass of each class, and then, if a constraint counts rows, the rows of each
 * class. Regression has one class, and the targets' sum after its mass, and their squares last.
 */
export class Tallies {
  readonly classCount: number;
  /** Where the counts of rows start. At 0, the masses stand in for them. */
  readonly countsAt: number;
  readonly width: number;

  constructor(
    private readonly instance: Instance,
    private readonly terms: Terms,
    countsRows: boolean,
  ) {
    this.classCount = instance.classCount;
    const lossCells = terms.targets ? SUM + 1 : this.classCount;
    this.countsAt = countsRows ? lossCells : 0;
    this.width = lossCells + (countsRows ? this.classCount : 0) + (terms.targets ? 1 : 0);
  }

  of(rows: ArrayLike<number>): Tally {
    const tally = new Float64Array(this.width);
    for (let at = 0; at < rows.length; at++) this.add(tally, rows[at]);
    return tally;
  }

  add(tally: Tally, row: number): void {
    const { masses, counts, targets } = this.terms;
    const label = this.instance.labels[row];
    tally[label] += masses[row];
    if (this.countsAt > 0) tally[this.countsAt + label] += counts[row];
    if (!targets) return;
    tally[SUM] += targets.sums[row];
    tally[this.width - 1] += targets.squares[row];
  }

  massOf(tally: Tally): number {
    let mass = 0;
    for (let label = 0; label < this.classCount; label++) mass += tally[label];
    return mass;
  }

  sizeOf(tally: Tally): number {
    let size = 0;
    for (let label = 0; label < this.classCount; label++) size += tally[this.countsAt + label];
    return size;
  }
}
