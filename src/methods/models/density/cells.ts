import { range, sum } from "../../../support/numbers.js";
import { OutOfMemory } from "../../../support/scoreboard.js";
import { type DensityTask, finestTerms } from "./task.js";

/** A set of one axis's bins. Equal sets are one object. */
export interface Part {
  readonly id: number;
  readonly bins: readonly number[];
  readonly logSize: number;
  halves?: readonly Split[];
}

/** In a split of more than two branches, `first` is one branch and `rest` divides further. */
export interface Split {
  readonly axis: number;
  readonly first: Part;
  readonly rest: Part;
}

export interface Contents {
  readonly rows: readonly number[];
  readonly count: number;
  readonly logVolume: number;
  /** The log-likelihood of its rows within the cell, under their full histogram. */
  readonly bestLikelihood: number;
}

/** One part per axis. Its rows are found only when needed, since most cells are known already. */
export interface Cell {
  readonly parts: readonly Part[];
  readonly origin?: { readonly parent: Cell; readonly axis: number };
  contents?: Contents;
}

const BYTES_PER_ENTRY = 400;

/** The cells that a density tree can reach, and the memory that a search may spend on them. */
export class Cells {
  readonly root: Cell;
  private readonly parts: Map<string, Part>[];
  private readonly finest: Float64Array;
  private bytes = 0;

  constructor(
    readonly task: DensityTask,
    private readonly mostBytes: number,
    private readonly checkpoint: () => void,
  ) {
    this.parts = task.sizes.map(() => new Map());
    this.finest = finestTerms(task);
    this.root = { parts: task.sizes.map(({ length }, axis) => this.part(axis, range(length))) };
  }

  child(parent: Cell, axis: number, part: Part): Cell {
    return { parts: parent.parts.with(axis, part), origin: { parent, axis } };
  }

  /** Rows do not identify a cell: the same rows can fill different volumes. */
  key({ parts }: Cell, depth: number, width: number): string {
    const deepest = parts.reduce((splits, { bins }) => splits + bins.length - 1, 0);
    const ids = parts.map(({ id }) => id);
    ids.push(depth >= deepest ? -1 : depth, width === Infinity ? 0 : width);
    return ids.join();
  }

  contents(cell: Cell): Contents {
    cell.contents ??= this.measure(cell);
    return cell.contents;
  }

  /** The `width` splits that raise the likelihood most. */
  splits(cell: Cell, width: number): readonly Split[] {
    const all = cell.parts.flatMap((part, axis) => this.halves(axis, part));
    if (all.length <= width) return all;
    const { rows, count } = this.contents(cell);
    const histograms = this.task.sizes.map(({ length }, axis) => {
      const histogram = new Float64Array(length);
      for (const row of rows) histogram[this.task.bins[axis][row]] += this.task.counts[row];
      return histogram;
    });
    const fit = (held: number, { logSize }: Part): number =>
      held > 0 ? held * (Math.log(held) - logSize) : 0;
    const gainOf = ({ axis, first, rest }: Split): number => {
      const held = first.bins.reduce((total, bin) => total + histograms[axis][bin], 0);
      return fit(held, first) + fit(count - held, rest) - fit(count, cell.parts[axis]);
    };
    return all
      .map((split) => ({ split, gain: gainOf(split) }))
      .sort((a, b) => b.gain - a.gain)
      .slice(0, width)
      .map(({ split }) => split);
  }

  /** Accounts for one more cached result, made of `entries` trees. */
  spend(entries: number): void {
    this.bytes += BYTES_PER_ENTRY * entries + 4 * this.parts.length;
    if (this.bytes > this.mostBytes) throw new OutOfMemory();
    this.checkpoint();
  }

  private measure({ parts, origin }: Cell): Contents {
    const { bins, counts, sizes } = this.task;
    let rows = origin ? this.contents(origin.parent).rows : range(counts.length);
    if (origin) {
      const allowed = new Uint8Array(sizes[origin.axis].length);
      for (const bin of parts[origin.axis].bins) allowed[bin] = 1;
      rows = rows.filter((row) => allowed[bins[origin.axis][row]]);
    }
    let [count, finest] = [0, 0];
    for (const row of rows) {
      count += counts[row];
      finest += this.finest[row];
    }
    const bestLikelihood = count > 0 ? finest - count * Math.log(count) : 0;
    return { rows, count, bestLikelihood, logVolume: sum(parts.map(({ logSize }) => logSize)) };
  }

  private halves(axis: number, part: Part): readonly Split[] {
    part.halves ??= this.firstHalves(axis, part.bins).map((first) => {
      const taken = new Set(first);
      const rest = part.bins.filter((bin) => !taken.has(bin));
      return { axis, first: this.part(axis, first), rest: this.part(axis, rest) };
    });
    return part.halves;
  }

  private firstHalves(axis: number, bins: readonly number[]): number[][] {
    if (this.task.ordered[axis])
      return range(bins.length - 1).map((last) => bins.slice(0, last + 1));
    if (bins.length > this.task.settings.subsetLimit) return bins.map((bin) => [bin]);
    // Every proper subset that holds the first bin.
    return range(2 ** (bins.length - 1) - 1).map((mask) =>
      bins.filter((_, at) => ((2 * mask + 1) >> at) & 1),
    );
  }

  private part(axis: number, bins: readonly number[]): Part {
    const known = this.parts[axis];
    const key = bins.join();
    let part = known.get(key);
    if (!part) {
      const logSize = Math.log(sum(bins.map((bin) => this.task.sizes[axis][bin])));
      part = { id: known.size, bins, logSize };
      known.set(key, part);
      this.spend(1 + bins.length / 32);
    }
    return part;
  }
}
