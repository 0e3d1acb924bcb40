import type { Task } from "../../../problem/task.js";
import { gcd, sum } from "../../../support/numbers.js";
import { IMPOSSIBLE, type Score } from "../../../support/scoreboard.js";
import { type Payoffs, payoffsOf, searchRules } from "./payoffs.js";

/** Sums of a few costs must still be exact. */
const LARGEST_COST = 2 ** 50;

/**
 * Packs a score into the one whole number that the search minimises: the cost beyond what no tree
 * avoids, times a radix above any count of splits, plus the splits.
 */
export class Prices {
  /** What one unit of the kernel's weights and stakes costs. */
  readonly errorCost: number;
  readonly splitCost: number;
  /** False when costs ignore ties: on request, or as the weights leave no room for the radix. */
  readonly breaksTies: boolean;
  /** The least cost of a leaf is paid with each split, and once for the root. */
  readonly leastLeaf: number;
  private readonly unit: number;
  private readonly radix: number;
  private readonly unavoidable: number;

  constructor(task: Task, payoffs: Payoffs = payoffsOf(task), breakTies = true) {
    const rules = searchRules(task);
    const { charges = [], regrets = [], masses = [], targets } = rules?.terms ?? {};
    const fees = charges.map(({ price }) => price);
    const matrix = task.demands.includes("costMatrix") ? regrets.flat() : [];
    const nonlinear = rules?.loss.nonlinear;
    this.leastLeaf = nonlinear?.leastLeaf ?? 0;
    const splitCost = task.splitCost + this.leastLeaf;
    this.unit = nonlinear ? 1 : [splitCost, ...fees, ...matrix].reduce(gcd, payoffs.unit);
    const losses = sum(nonlinear ? payoffs.stakes : payoffs.weights) * payoffs.unit;
    // A node's prior takes well under a hundred times a row's stake, unless it falls steeply.
    const priors = rules?.loss.prior ? 100 * (1 + (task.problem.priorBeta ?? 1)) : 1;
    const span = Math.max(losses * priors + sum(fees) * sum(masses), splitCost) / this.unit;
    this.breaksTies = breakTies && !targets && span * (task.maxSplits + 1) <= LARGEST_COST;
    this.radix = this.breaksTies ? task.maxSplits + 1 : 1;
    this.errorCost = this.priced(payoffs.unit);
    this.splitCost = this.priced(splitCost) + Number(this.breaksTies);
    this.unavoidable = sum(payoffs.floors) + this.leastLeaf;
  }

  /** A tree that costs less than this differs from a perfect one only in breaking ties. */
  get tieRange(): number {
    return this.radix;
  }

  /** What an amount in the task's units comes to. */
  priced(amount: number): number {
    return (amount / this.unit) * this.radix;
  }

  /** The least cost of a tree that does not beat `score`, on rows that have `unavoidable` costs. */
  costOf([first, splits]: Score, unavoidable = this.unavoidable): number {
    const units = (first - unavoidable) / this.unit;
    if (units < 0) return 0;
    const tieBreak = Number.isInteger(units) ? Math.min(Math.max(splits, 0), this.radix - 1) : 0;
    return Math.ceil(units) * this.radix + tieBreak;
  }

  /** The least score of a tree that costs `cost` or more. */
  scoreOf(cost: number, unavoidable = this.unavoidable): Score {
    if (cost === Infinity) return IMPOSSIBLE;
    const splits = cost % this.radix;
    return [((cost - splits) / this.radix) * this.unit + unavoidable, splits];
  }
}
