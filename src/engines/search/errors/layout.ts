import type { Feature, Instance } from "../../../problem/instance.js";
import { explained } from "../../../problem/objectives/squared.js";
import type { Rules } from "../../../problem/terms/rules.js";
import { sum } from "../../../support/numbers.js";
import type { Wasm } from "../wasm.js";
import type { Kernel, Level } from "./kernel.js";
import type { Payoffs } from "./payoffs.js";
import type { Prices } from "./prices.js";
import { isChecked } from "./terms.js";

export type DepthTwoMethod = "pairs" | "sweeps";

/** Pair counts may take this much, or as much as the cache if that is more. */
const PAIR_BYTES = 2 ** 26;
const MOST_PAIR_BYTES = 2 ** 29;
/** About how many cuts of a feature a sweep scores before bounds close the others. */
const SWEPT_CUTS = 6;

/** How a kernel holds a task's rows. It lists none of a feature's last rank. */
export class Layout {
  /** Per feature, whether its ranks are reversed, so that fewer rows are listed. */
  readonly mirrored: readonly boolean[];
  /** How many rows are listed, over all features. */
  entryCount = 0;
  readonly testCount: number;
  /** The size of the narrowest counter for pairs. */
  readonly counterBytes: number;

  constructor(
    private readonly instance: Instance,
    private readonly payoffs: Payoffs,
    private readonly rules: Rules | undefined,
  ) {
    const { weights, twins } = payoffs;
    this.testCount = sum(instance.features.map(({ rankCount }) => rankCount - 1));
    this.mirrored = instance.features.map((feature) => {
      const [first, last] = [0, feature.rankCount - 1].map((rank) => countOf(feature, rank, twins));
      this.entryCount += weights.length - Math.max(first, last);
      return first > last;
    });
    const { masses = [], counts = [] } = rules?.terms ?? {};
    const total = Math.max(sum(weights), sum(masses), sum(counts));
    this.counterBytes = rules?.terms.targets || total >= 2 ** 31 ? 8 : total >= 2 ** 15 ? 4 : 2;
  }

  /** Fills a new kernel with the rows and features, and returns the level of all rows. */
  load(wasm: Wasm<Kernel>, prices: Prices): Level {
    const kernel = wasm.exports;
    const { labels, weights, stakes, twins, floors } = this.payoffs;
    const { targets, masses = [], counts = [] } = this.rules?.terms ?? {};
    for (let row = 0; row < weights.length; row++) {
      kernel.setRow(row, labels[row], weights[row], stakes[row]);
    }
    for (let row = 0; row < weights.length && this.rules; row++) {
      const [mass, total] = [masses[row] ?? 0, targets?.sums[row] ?? 0];
      const base = targets ? explained(targets, total, mass) : -prices.priced(floors[row] ?? 0);
      kernel.setShare(row, mass, counts[row] ?? 0, total, base);
    }
    this.instance.features.forEach(({ ranks, rankCount }, feature) => {
      const incoming = wasm.words.subarray(kernel.ranks.value >>> 2);
      incoming.set(ranks);
      for (let at = 0; at < twins.length; at++) incoming[ranks.length + at] = ranks[twins[at]];
      kernel.addFeature(feature, rankCount, this.mirrored[feature]);
    });
    return kernel.finishLoading();
  }

  /** Estimates both methods' work on one of the row sets that a search to `depth` ends in. */
  fasterMethod(depth: number, cacheBytes: number): DepthTwoMethod {
    const { rules, testCount } = this;
    const { classCount, features } = this.instance;
    const isLinear = !rules?.loss.nonlinear;
    const lanes = 16 / this.counterBytes;
    const isTallied = rules && (!isLinear || isChecked(rules) || !rules.paths.root.isFree);
    const tallyPlanes = isTallied ? rules.tallies.width : 0;
    const planes = isLinear ? (classCount <= 2 ? 1 : classCount) : tallyPlanes;
    const vectors = testCount / lanes;
    const heldPlanes = planes + (rules && isLinear ? tallyPlanes + 1 : 0);
    const bytes = vectors * (3 * 16 * testCount * heldPlanes + 2 * this.payoffs.weights.length);
    if (bytes > Math.min(Math.max(PAIR_BYTES, cacheBytes), MOST_PAIR_BYTES)) return "sweeps";

    const entries = this.entryCount / 2 ** (Math.min(Math.max(depth, 2), 4) - 2);
    const recounted = depth > 2 ? entries / 4 : entries;
    const scoring = isLinear || rules?.terms.targets ? 4 : 20 * lanes;
    const byPairs = vectors * (recounted + scoring * testCount * planes);
    const swept = isLinear ? SWEPT_CUTS : 4 * SWEPT_CUTS;
    const cuts = sum(features.map(({ rankCount }) => Math.min(rankCount - 1, swept)));
    const perEntry = isLinear ? (cuts / lanes) * (planes === 1 ? 4 : 9) : 15 * cuts;
    return byPairs < entries * (8 + perEntry) ? "pairs" : "sweeps";
  }
}

function countOf({ ranks }: Feature, rank: number, twins: readonly number[]): number {
  let count = twins.filter((row) => ranks[row] === rank).length;
  for (let row = 0; row < ranks.length; row++) count += Number(ranks[row] === rank);
  return count;
}
