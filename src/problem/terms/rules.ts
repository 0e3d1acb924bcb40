import { sum } from "../../support/numbers.js";
import { Paths } from "../constraints/paths.js";
import type { Instance } from "../instance.js";
import { hasEntropy, type LeafScore, leafScore, SCORE_UNIT } from "../objectives/scores.js";
import { sortedByRank } from "../rank-order.js";
import type { Task } from "../task.js";
import { type Limits, priceOf, type Terms } from "./terms.js";

/** A set of rows in figures: its mass per class, then its rows per class where those differ. */
export type Tally = Float64Array;

/** What the costs and constraints say about one leaf or split. */
export class Rules {
  readonly instance: Instance;
  readonly limits: Limits;
  readonly paths: Paths;
  readonly classCount: number;
  /** The length of a tally, and where its counts of rows start. */
  readonly width: number;
  readonly countsAt: number;
  /** Whether any leaf or split is allowed whatever its rows, at a cost that is a sum over them. */
  readonly isLinear: boolean;
  readonly limitsBalance: boolean;
  readonly hasPrior: boolean;
  /** The label at which the last call of `leafCost` arrived. */
  label = 0;
  private readonly limitsCounts: boolean;
  private readonly score?: LeafScore;
  private readonly scorePrice: number;

  constructor(
    readonly task: Task,
    readonly terms: Terms,
    stricter?: Rules,
  ) {
    const { limits, masses, counts } = terms;
    this.instance = task.instance;
    this.limits = limits;
    this.paths = stricter?.paths ?? new Paths(task, terms);
    this.classCount = task.instance.classCount;
    this.score = leafScore(task.problem, this.classCount, sum(counts));
    this.scorePrice = terms.errorPrice / SCORE_UNIT;
    this.hasPrior = this.score?.prior !== undefined;
    this.limitsBalance = limits.maxImbalance < Infinity || limits.minBalance.numerator > 0;
    this.limitsCounts = limits.minLeaf > 0 || !!limits.classSupport || limits.minEntropy > 0;
    const readsCounts = this.limitsCounts || this.limitsBalance;
    this.isLinear = !readsCounts && !this.score && limits.leafErrors === Infinity;
    const differ = readsCounts && masses.some((mass, row) => mass !== counts[row]);
    this.countsAt = stricter?.countsAt ?? (differ ? this.classCount : 0);
    this.width = this.countsAt + this.classCount;
  }

  /** The same tallies and paths, without the constraints on the rows of a leaf or split. */
  relaxed(): Rules {
    const limits: Limits = {
      ...this.limits,
      ...{ minLeaf: 0, classSupport: undefined, leafErrors: Infinity, minEntropy: 0 },
      ...{ maxImbalance: Infinity, minBalance: { numerator: 0, denominator: 1 } },
    };
    return new Rules(this.task, { ...this.terms, limits }, this);
  }

  tallyOf(rows: Iterable<number>): Tally {
    const { masses, counts } = this.terms;
    const tally = new Float64Array(this.width);
    for (const row of rows) {
      const label = this.instance.labels[row];
      tally[label] += masses[row];
      if (this.countsAt > 0) tally[this.countsAt + label] += counts[row];
    }
    return tally;
  }

  massOf(tally: Tally): number {
    let mass = 0;
    for (let label = 0; label < this.classCount; label++) mass += tally[label];
    return mass;
  }

  /** Meaningful only under a constraint that counts rows. */
  sizeOf(tally: Tally): number {
    let size = 0;
    for (let at = this.countsAt; at < this.width; at++) size += tally[at];
    return size;
  }

  /** The cost of the best leaf allowed, or of one with the `given` label. Without its prior. */
  leafCost(tally: Tally, given = -1): number {
    if (this.limitsCounts && !(this.isSupported(tally) && this.isDiverse(tally))) return Infinity;
    const { classCount } = this;
    const { regrets, errorPrice } = this.terms;
    const mass = this.massOf(tally);
    let best = Infinity;
    const end = given < 0 ? classCount : given + 1;
    for (let label = Math.max(0, given); label < end; label++) {
      if (mass - tally[label] > this.limits.leafErrors) continue;
      let cost = 0;
      if (!regrets) cost = (mass - tally[label]) * errorPrice;
      else
        for (let truth = 0; truth < classCount; truth++)
          cost += tally[truth] * regrets[truth][label];
      if (cost >= best) continue;
      best = cost;
      this.label = label;
    }
    return this.score && best < Infinity ? this.score.leaf(tally, 0) * this.scorePrice : best;
  }

  /** Once this fails, it fails for every part of the rows too. */
  isSupported(tally: Tally): boolean {
    const { minLeaf, classSupport } = this.limits;
    if (minLeaf > 0 && this.sizeOf(tally) < minLeaf) return false;
    if (!classSupport) return true;
    for (let label = 0; label < this.classCount; label++) {
      if (tally[this.countsAt + label] >= classSupport[label]) return true;
    }
    return false;
  }

  /** The parts of a set are on average no more diverse than the whole, so one of them fails too. */
  isDiverse(tally: Tally): boolean {
    const { minEntropy } = this.limits;
    if (minEntropy === 0) return true;
    return hasEntropy(this.countsAt > 0 ? tally.subarray(this.countsAt) : tally, minEntropy);
  }

  isBalanced(yes: Tally, no: Tally): boolean {
    if (!this.limitsBalance) return true;
    const { maxImbalance, minBalance } = this.limits;
    const a = this.sizeOf(yes);
    const b = this.sizeOf(no);
    return (
      Math.abs(a - b) <= maxImbalance &&
      Math.min(a, b) * minBalance.denominator >= (a + b) * minBalance.numerator
    );
  }

  /** The Bayesian prior's term for a node with these rows; 0 under any other score. */
  priorCost(rows: Int32Array, depth: number, splits: boolean): number {
    if (!this.score?.prior) return 0;
    const tests = this.availableTests(rows, splits ? Infinity : 1);
    return this.score.prior(depth, tests, splits) * this.scorePrice;
  }

  /** Per row, its share of the cost that no tree avoids, because equal rows share a leaf. */
  floors(): Float64Array {
    const { points, pointCount, labels, rowCount } = this.instance;
    const { terms, classCount } = this;
    const floors = new Float64Array(rowCount);
    if (this.hasPrior || (pointCount === rowCount && !terms.regrets)) return floors;
    const least = new Float64Array(pointCount).fill(Infinity);
    const costs = new Float64Array(pointCount);
    for (let label = 0; label < classCount; label++) {
      costs.fill(0);
      for (let row = 0; row < rowCount; row++) {
        costs[points[row]] += terms.masses[row] * priceOf(terms, labels[row], label);
      }
      for (let at = 0; at < pointCount; at++) least[at] = Math.min(least[at], costs[at]);
    }
    // The first row of a point carries all of it.
    for (let row = 0; row < rowCount; row++) {
      floors[row] = least[points[row]];
      least[points[row]] = 0;
    }
    return floors;
  }

  /** How many different cuts leave enough rows on both sides; counting stops at `enough`. */
  private availableTests(rows: Int32Array, enough: number): number {
    const { counts } = this.terms;
    const least = Math.max(1, this.limits.minLeaf);
    let size = 0;
    for (const row of rows) size += counts[row];
    let tests = 0;
    for (const { ranks, rankCount } of size < 2 * least ? [] : this.instance.features) {
      if (rankCount === 2) {
        let yes = 0;
        for (let at = 0; at < rows.length; at++) if (ranks[rows[at]] === 0) yes += counts[rows[at]];
        if (yes >= least && size - yes >= least) tests++;
      } else {
        const sorted = sortedByRank(rows, ranks, rankCount);
        for (
          let at = 1, yes = counts[sorted[0]];
          size - yes >= least;
          yes += counts[sorted[at++]]
        ) {
          if (yes >= least && ranks[sorted[at]] !== ranks[sorted[at - 1]]) tests++;
        }
      }
      if (tests >= enough) break;
    }
    return tests;
  }
}

const RULES = new WeakMap<Task, Rules>();

export function rulesOf(task: Task): Rules {
  if (!task.terms) throw new RangeError("the task was prepared without costs or constraints");
  const rules = RULES.get(task) ?? new Rules(task, task.terms);
  RULES.set(task, rules);
  return rules;
}
