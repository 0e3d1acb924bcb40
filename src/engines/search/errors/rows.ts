import type { Instance } from "../../../problem/instance.js";
import { isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import { sum } from "../../../support/numbers.js";
import { createKernel, type Kernel, type Level } from "./kernel.js";
import { type Payoffs, payoffsOf, searchRules } from "./payoffs.js";
import { Prices } from "./prices.js";
import { KernelTerms } from "./terms.js";

export type DepthTwoMethod = "pairs" | "sweeps";

/** Pair counts may take this much, or as much as the cache if that is more. */
const PAIR_BYTES = 2 ** 26;
const MOST_PAIR_BYTES = 2 ** 29;
/** About how many cuts of a feature a sweep scores before bounds close the others. */
const SWEPT_CUTS = 6;

/** A task loaded into a kernel, which mirrors some features so as to list fewer rows. */
export class Rows {
  readonly kernel: Kernel;
  readonly prices: Prices;
  readonly terms: KernelTerms | undefined;
  readonly root: Level;
  readonly featureCount: number;
  /** How many rows the root lists, over all features. */
  readonly entryCount: number;
  /** Whether the cost is a sum over the rows, for which the kernel has its fastest loops. */
  readonly isLinear: boolean;
  /** False in regression, where a row's stake is far above what it mostly costs. */
  readonly hasTightStakes: boolean;
  private readonly instance: Instance;
  private readonly payoffs: Payoffs;
  private readonly mirrored: readonly boolean[];

  constructor(task: Task, cacheBytes: number, breakTies = true) {
    const rules = searchRules(task);
    const { rowCount, classCount, features } = task.instance;
    this.instance = task.instance;
    this.featureCount = features.length;
    this.isLinear = !rules?.loss.nonlinear;
    this.hasTightStakes = !rules?.terms.targets;
    this.payoffs = payoffsOf(task);
    this.prices = new Prices(task, this.payoffs, breakTies);
    this.terms = rules && new KernelTerms(rules, this.prices);
    this.kernel = this.terms?.kernel ?? createKernel();

    const { kernel, prices } = this;
    const { labels, weights, stakes, twins } = this.payoffs;
    kernel.describe(
      weights.length,
      classCount,
      features.length,
      prices.errorCost,
      prices.splitCost,
    );
    for (let row = 0; row < weights.length; row++) {
      kernel.setRow(row, labels[row], weights[row], stakes[row]);
    }
    this.terms?.describe(this.payoffs);
    const mostRanks = features.reduce((most, { rankCount }) => Math.max(most, rankCount), 0);
    const address = kernel.beginFeatures(mostRanks) >>> 0;
    this.mirrored = features.map(({ ranks, rankCount }, feature) => {
      const incoming = new Int32Array(kernel.memory.buffer, address, weights.length);
      incoming.set(ranks);
      for (let at = 0; at < twins.length; at++) incoming[rowCount + at] = ranks[twins[at]];
      return kernel.addFeature(feature, rankCount) === 1;
    });
    this.root = kernel.endFeatures();
    this.entryCount = kernel.entriesBefore(this.root, features.length);
    kernel.prepareStumps();
    kernel.prepareCache(cacheBytes);
  }

  /** Puts whole points of the instance in the level below the root. Not for a cost matrix. */
  load(rows: Iterable<number>): { level: Level; unavoidable: number } {
    const level = this.kernel.beginRows();
    let unavoidable = this.prices.leastLeaf;
    for (const row of rows) {
      this.kernel.includeRow(row);
      unavoidable += this.payoffs.floors[row];
    }
    return { level, unavoidable };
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
    const { classCount, features } = this.instance;
    const { weights } = this.payoffs;
    const { terms, isLinear } = this;
    const total = this.hasTightStakes ? sum(weights) : Infinity;
    const lanes = total < 2 ** 15 ? 8 : total < 2 ** 31 ? 4 : 2;
    const tallyPlanes = terms?.pricesPairs ? terms.rules.tallies.width : 0;
    const planes = isLinear ? (classCount <= 2 ? 1 : classCount) : tallyPlanes;
    const tests = sum(features.map(({ rankCount }) => rankCount - 1));
    const vectors = tests / lanes;
    const heldPlanes = planes + (terms && isLinear ? tallyPlanes + 1 : 0);
    const bytes = vectors * (3 * 16 * tests * heldPlanes + 2 * weights.length);
    if (bytes > Math.min(Math.max(PAIR_BYTES, cacheBytes), MOST_PAIR_BYTES)) return "sweeps";

    const entries = this.entryCount / 2 ** (Math.min(Math.max(depth, 2), 4) - 2);
    const recounted = depth > 2 ? entries / 4 : entries;
    const scoring = isLinear || !this.hasTightStakes ? 4 : 20 * lanes;
    const byPairs = vectors * (recounted + scoring * tests * planes);
    const swept = isLinear ? SWEPT_CUTS : 4 * SWEPT_CUTS;
    const cuts = sum(features.map(({ rankCount }) => Math.min(rankCount - 1, swept)));
    const perEntry = isLinear ? (cuts / lanes) * (planes === 1 ? 4 : 9) : 15 * cuts;
    return byPairs < entries * (8 + perEntry) ? "pairs" : "sweeps";
  }
}
