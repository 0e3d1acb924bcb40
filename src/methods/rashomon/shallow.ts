import { totalsOf } from "./loss.js";
import type { Rows } from "./rows.js";
import type { Space } from "./space.js";
import type { Steps, Watch } from "./watch.js";

/**
 * The least value of trees of depth 1 and 2, from histograms rather than row sets. A histogram has
 * a cell of totals for each rank of each feature but one, which the rows' totals imply.
 */
export class ShallowOptimum {
  /** Per feature, its first cell; and last, the number of cells. */
  private readonly starts: number[] = [0];
  /** The cells of row `r` are `cells[offsets[r]]` up to `cells[offsets[r + 1]]`. */
  private readonly offsets: Int32Array;
  private readonly cells: Int32Array;
  private readonly whole: Float64Array;
  private readonly part: Float64Array;
  private readonly rest: Float64Array;
  private readonly yes: Float64Array;
  private readonly no: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly watch: Watch,
  ) {
    const { features, rowCount } = space.task.instance;
    const { width } = space.loss;
    let cellCount = 0;
    for (const { rankCount } of features) {
      cellCount += Math.max(0, rankCount - 1);
      this.starts.push(cellCount);
    }
    watch.hold(4 * rowCount * features.length + 24 * cellCount * width);
    this.offsets = new Int32Array(rowCount + 1);
    this.cells = new Int32Array(rowCount * features.length);
    [this.whole, this.part, this.rest] = [0, 1, 2].map(() => new Float64Array(cellCount * width));
    [this.yes, this.no] = [0, 1].map(() => new Float64Array(width));
  }

  /** Must run once, first. Of a lone test's two ranks, the rarer gets the cell. */
  *index(): Steps<void> {
    const { features, rowCount } = this.space.task.instance;
    const mirrored: number[] = [];
    for (const { ranks, rankCount } of features) {
      let noes = 0;
      for (let row = 0; row < rowCount; row++) noes += ranks[row];
      mirrored.push(rankCount === 2 && 2 * noes < rowCount ? 1 : 0);
      if (this.watch.due(rowCount)) yield;
    }
    for (let row = 0, size = 0; row < rowCount; row++) {
      for (let feature = 0; feature < features.length; feature++) {
        const cell = this.starts[feature] + (features[feature].ranks[row] ^ mirrored[feature]);
        if (cell < this.starts[feature + 1]) this.cells[size++] = cell;
      }
      this.offsets[row + 1] = size;
      if (this.watch.due(features.length)) yield;
    }
  }

  oneSplit(rows: Rows, totals: Float64Array): number {
    this.add(this.whole.fill(0), rows);
    return this.bestStump(this.whole, totals);
  }

  /** With `splits` of 2, one child of the root stays a leaf. */
  *twoLevels(rows: Rows, totals: Float64Array, splits: number): Steps<number> {
    const { starts, whole, part, rest, watch } = this;
    const { loss } = this.space;
    this.add(whole.fill(0), rows);
    const rowsByCell = this.rowsByCell(rows);
    const [partTotals, restTotals] = [totals.slice(), totals.slice()];
    let best = loss.valueOf(totals);
    for (let feature = 0; feature + 1 < starts.length; feature++) {
      part.fill(0);
      partTotals.fill(0);
      for (let cell = starts[feature], moved = 0; cell < starts[feature + 1]; cell++) {
        const moving = rowsByCell[cell];
        if (!moving) continue;
        moved += moving.length;
        if (moved === rows.length) break;
        this.add(part, moving);
        totalsOf(loss, moving).forEach((amount, slot) => {
          partTotals[slot] += amount;
        });
        subtract(rest, whole, part);
        subtract(restTotals, totals, partTotals);
        const first = this.bestStump(part, partTotals);
        const second = this.bestStump(rest, restTotals);
        best =
          splits > 2
            ? Math.min(best, first + second)
            : Math.min(best, first + loss.valueOf(restTotals), loss.valueOf(partTotals) + second);
        if (watch.due(whole.length + moving.length * starts.length)) yield;
      }
    }
    return best;
  }

  private rowsByCell(rows: Rows): Array<number[] | undefined> {
    const { offsets, cells } = this;
    const buckets = new Array<number[] | undefined>(this.starts[this.starts.length - 1]);
    for (const row of rows) {
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        const bucket = buckets[cells[at]];
        if (bucket) bucket.push(row);
        else buckets[cells[at]] = [row];
      }
    }
    return buckets;
  }

  private add(histogram: Float64Array, rows: Rows): void {
    const { offsets, cells } = this;
    const { channels, width } = this.space.loss;
    for (const { slots, amounts } of channels) {
      for (const row of rows) {
        const slot = slots[row];
        const amount = amounts[row];
        const end = offsets[row + 1];
        for (let at = offsets[row]; at < end; at++) histogram[cells[at] * width + slot] += amount;
      }
    }
  }

  /** A cut with an empty side needs no care: it never beats the lone leaf. */
  private bestStump(histogram: Float64Array, totals: Float64Array): number {
    const { starts, yes, no } = this;
    const { width, leafCost, valueOf: leafValue } = this.space.loss;
    let best = leafValue(totals);
    if (best <= 2 * leafCost || best === Infinity) return best;
    for (let feature = 0; feature + 1 < starts.length; feature++) {
      const first = starts[feature];
      for (let cell = first; cell < starts[feature + 1]; cell++) {
        for (let slot = 0; slot < width; slot++) {
          const amount = histogram[cell * width + slot] + (cell === first ? 0 : yes[slot]);
          yes[slot] = amount;
          no[slot] = totals[slot] - amount;
        }
        best = Math.min(best, leafValue(yes) + leafValue(no));
      }
    }
    return best;
  }
}

function subtract(difference: Float64Array, whole: Float64Array, part: Float64Array): void {
  for (let at = 0; at < whole.length; at++) difference[at] = whole[at] - part[at];
}
