import { unavoidableErrors } from "../../../problem/instance.js";
import type { Task } from "../../../problem/task.js";
import { gcd, sum } from "../../../support/numbers.js";
import type { Score } from "../../../support/scoreboard.js";

/** Sums of a few costs must still be exact. */
const LARGEST_COST = 2 ** 50;

/**
 * Packs a score into the one whole number that the search minimises: the weighted errors beyond the
 * unavoidable ones plus penalties, times a radix above any count of splits, plus the splits.
 */
export class Prices {
  /** The weights' common divisor. The kernel counts in these, to keep its counters narrow. */
  readonly weightUnit: number;
  /** What `weightUnit` of errors costs. */
  readonly errorCost: number;
  readonly splitCost: number;
  /** False when the weights leave no room for the radix, so that costs ignore ties. */
  readonly breaksTies: boolean;
  private readonly unit: number;
  private readonly radix: number;
  private readonly unavoidable: number;

  constructor({ instance, maxSplits, splitCost }: Task) {
    this.weightUnit = instance.weights.reduce((divisor, weight) => gcd(weight, divisor));
    this.unit = gcd(splitCost, this.weightUnit);
    const span = Math.max(sum(instance.weights), splitCost) / this.unit;
    this.breaksTies = span * (maxSplits + 1) <= LARGEST_COST;
    this.radix = this.breaksTies ? maxSplits + 1 : 1;
    this.errorCost = (this.weightUnit / this.unit) * this.radix;
    this.splitCost = (splitCost / this.unit) * this.radix + Number(this.breaksTies);
    this.unavoidable = unavoidableErrors(instance);
  }

  /** The least cost of a tree that does not beat `score`. */
  costOf([first, splits]: Score): number {
    const units = (first - this.unavoidable) / this.unit;
    if (units < 0) return 0;
    const tieBreak = Number.isInteger(units) ? Math.min(Math.max(splits, 0), this.radix - 1) : 0;
    return Math.ceil(units) * this.radix + tieBreak;
  }

  /** The least score of a tree that costs `cost` or more. */
  scoreOf(cost: number): Score {
    const splits = cost % this.radix;
    return [((cost - splits) / this.radix) * this.unit + this.unavoidable, splits];
  }
}
