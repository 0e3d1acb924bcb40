import { sum } from "../../support/numbers.js";
import { Paths } from "../constraints/paths.js";
import {
  countsRows,
  limitsBalance,
  type RowConstraint,
  rowConstraints,
} from "../constraints/rows.js";
import type { Instance } from "../instance.js";
import type { Loss } from "../objectives/loss.js";
import { mistakesLoss } from "../objectives/mistakes.js";
import { scoreLoss } from "../objectives/scores.js";
import { squaredLoss } from "../objectives/squared.js";
import { sortedByRank } from "../rank-order.js";
import type { Task } from "../task.js";
import { Tallies, type Tally } from "./tally.js";
import type { Limits, Terms } from "./terms.js";

/** A task's loss and constraints together: what they say about one leaf or split. */
export class Rules {
  readonly instance: Instance;
  readonly limits: Limits;
  readonly classCount: number;
  readonly limitsBalance: boolean;
  readonly tallies: Tallies;
  readonly loss: Loss;
  readonly paths: Paths;
  readonly constraints: readonly RowConstraint[];
  /** The label at which the last call of `leafCost` or `relaxedCost` arrived. */
  label = 0;
  /** Chooses the label under any loss. */
  private readonly mistakes: Loss;

  constructor(
    readonly task: Task,
    readonly terms: Terms,
  ) {
    const { instance, problem } = task;
    const { limits, targets, masses } = terms;
    this.instance = instance;
    this.limits = limits;
    this.classCount = instance.classCount;
    this.limitsBalance = limitsBalance(limits);
    this.tallies = new Tallies(instance, terms, countsRows(limits));
    this.mistakes = mistakesLoss(instance, terms, this.tallies);
    this.loss = targets
      ? squaredLoss(targets, masses)
      : (scoreLoss(problem, instance, terms) ?? this.mistakes);
    this.paths = new Paths(task, terms, this.loss.prior !== undefined);
    this.constraints = rowConstraints(limits, this.tallies);
  }

  /** The cost of the best leaf allowed, or of one with the `given` label. Without its prior. */
  leafCost(tally: Tally, given = -1): number {
    return this.allowsRows(tally) ? this.cheapest(tally, given, this.constraints) : Infinity;
  }

  /** The cost of the best leaf if there were no constraints. */
  relaxedCost(tally: Tally): number {
    return this.cheapest(tally, -1, []);
  }

  /** Whether any tree on these rows can keep the constraints, as far as their tally shows. */
  allowsRows(tally: Tally): boolean {
    const { minLeaf } = this.limits;
    if (minLeaf > 0 && this.tallies.sizeOf(tally) < minLeaf) return false;
    for (const each of this.constraints) if (each.allowsRows?.(tally) === false) return false;
    return true;
  }

  allowsSplit(yes: Tally, no: Tally): boolean {
    for (const each of this.constraints) if (each.allowsSplit?.(yes, no) === false) return false;
    return this.allowsRows(yes) && this.allowsRows(no);
  }

  /** The prior's term for a node with these rows; 0 under a loss that has no prior. */
  priorCost(rows: Int32Array, depth: number, splits: boolean): number {
    return this.loss.prior?.(depth, this.availableTests(rows, splits ? Infinity : 1), splits) ?? 0;
  }

  private cheapest(tally: Tally, given: number, constraints: readonly RowConstraint[]): number {
    let best = Infinity;
    const end = given < 0 ? this.classCount : given + 1;
    for (let label = Math.max(0, given); label < end; label++) {
      const cost = this.mistakes.costOf(tally, label);
      if (cost >= best || constraints.some((each) => each.allowsLabel?.(tally, label) === false)) {
        continue;
      }
      best = cost;
      this.label = label;
    }
    const repriced = best < Infinity && this.loss !== this.mistakes;
    return repriced ? this.loss.costOf(tally, this.label) : best;
  }

  /** How many different cuts leave enough rows on both sides; counting stops at `enough`. */
  private availableTests(rows: Int32Array, enough: number): number {
    const { counts } = this.terms;
    const least = Math.max(1, this.limits.minLeaf);
    const size = sum(Array.from(rows, (row) => counts[row]));
    let tests = 0;
    for (const { ranks, rankCount } of size < 2 * least ? [] : this.instance.features) {
      const sorted = sortedByRank(rows, ranks, rankCount);
      for (let at = 1, yes = counts[sorted[0]]; size - yes >= least; yes += counts[sorted[at++]]) {
        if (yes >= least && ranks[sorted[at]] !== ranks[sorted[at - 1]]) tests++;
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
