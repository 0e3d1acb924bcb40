import type { Instance } from "../../../problem/instance.js";
import { isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import { sum } from "../../../support/numbers.js";
import { createKernel, type Kernel, type Level } from "./kernel.js";
import type { Prices } from "./prices.js";

export type DepthTwoMethod = "pairs" | "sweeps";

/** Pair counts may take this much, or as much as the cache if that is more. */
const PAIR_BYTES = 2 ** 26;
const MOST_PAIR_BYTES = 2 ** 29;
/** About how many cuts of a feature a sweep scores before bounds close the others. */
const SWEPT_CUTS = 6;

/** An instance loaded into a kernel, which mirrors some features so as to list fewer rows. */
export class Rows {
  readonly kernel: Kernel = createKernel();
  readonly root: Level;
  readonly featureCount: number;
  /** How many rows the root lists, over all features. */
  readonly entryCount: number;
  private readonly mirrored: readonly boolean[];

  constructor(
    private readonly instance: Instance,
    readonly prices: Prices,
    cacheBytes: number,
  ) {
    const { kernel } = this;
    const { rowCount, classCount, features, labels, weights, points } = instance;
    this.featureCount = features.length;
    kernel.describe(rowCount, classCount, features.length, prices.errorCost, prices.splitCost);
    const heaviest = heaviestRows(instance);
    for (let row = 0; row < rowCount; row++) {
      const weight = weights[row] / prices.weightUnit;
      kernel.setRow(row, labels[row], weight, heaviest[points[row]] === row ? weight : 0);
    }
    const mostRanks = features.reduce((most, { rankCount }) => Math.max(most, rankCount), 0);
    const address = kernel.beginFeatures(mostRanks) >>> 0;
    this.mirrored = features.map(({ ranks, rankCount }, feature) => {
      new Int32Array(kernel.memory.buffer, address, rowCount).set(ranks);
      return kernel.addFeature(feature, rankCount) === 1;
    });
    this.root = kernel.endFeatures();
    this.entryCount = kernel.entriesBefore(this.root, features.length);
    kernel.prepareStumps();
    kernel.prepareCache(cacheBytes);
  }

  /** Turns a tree over the kernel's ranks into one over the instance's, or back. */
  reoriented(tree: RankTree): RankTree {
    if (isLeaf(tree)) return tree;
    const { feature, cut } = tree;
    const [yes, no] = [this.reoriented(tree.yes), this.reoriented(tree.no)];
    if (!this.mirrored[feature]) return { feature, cut, yes, no };
    return { feature, cut: this.instance.features[feature].rankCount - 2 - cut, yes: no, no: yes };
  }

  /** Estimates both methods' work on one of the row sets that a search to `depth` ends in. */
  fasterMethod(depth: number, cacheBytes: number): DepthTwoMethod {
    const { rowCount, classCount, features, weights } = this.instance;
    const total = sum(weights) / this.prices.weightUnit;
    const lanes = total < 2 ** 15 ? 8 : total < 2 ** 31 ? 4 : 2;
    const planes = classCount <= 2 ? 1 : classCount;
    const tests = sum(features.map(({ rankCount }) => rankCount - 1));
    const vectors = tests / lanes;
    const bytes = vectors * (3 * 16 * tests * planes + 2 * rowCount);
    if (bytes > Math.min(Math.max(PAIR_BYTES, cacheBytes), MOST_PAIR_BYTES)) return "sweeps";

    const entries = this.entryCount / 2 ** (Math.min(Math.max(depth, 2), 4) - 2);
    const recounted = depth > 2 ? entries / 4 : entries;
    const byPairs = vectors * (recounted + 4 * tests * planes);
    const cuts = sum(features.map(({ rankCount }) => Math.min(rankCount - 1, SWEPT_CUTS)));
    const bySweeps = entries * (8 + (cuts / lanes) * (planes === 1 ? 4 : 9));
    return byPairs < bySweeps ? "pairs" : "sweeps";
  }
}

/** Per point, the first of its heaviest rows. */
export function heaviestRows({ points, pointCount, weights }: Instance): Int32Array {
  const heaviest = new Int32Array(pointCount).fill(-1);
  for (let row = 0; row < points.length; row++) {
    const rival = heaviest[points[row]];
    if (rival < 0 || weights[row] > weights[rival]) heaviest[points[row]] = row;
  }
  return heaviest;
}
