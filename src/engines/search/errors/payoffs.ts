import type { Instance } from "../../../problem/instance.js";
import type { Task } from "../../../problem/task.js";
import { type Rules, rulesOf } from "../../../problem/terms/rules.js";
import { priceOf } from "../../../problem/terms/terms.js";
import { gcd, sum } from "../../../support/numbers.js";

/** These do not change what a subtree costs: the caller of the search sees to them. */
const ON_WHOLE_TREES = ["maxErrors", "shiftBudget", "robustness"];

/** The task's loss and constraints, unless they come to plain weighted errors. */
export const searchRules = (task: Task): Rules | undefined =>
  task.demands.some((key) => !ON_WHOLE_TREES.includes(key)) ? rulesOf(task) : undefined;

/**
 * The rows as the kernel holds them: each pays its weight to a leaf of its label. A row's stake is
 * the most that it can add to a tree's cost. The instance's rows come first.
 */
export interface Payoffs {
  readonly labels: ArrayLike<number>;
  /** Both are counted in `unit`s, to keep the kernel's counters narrow. */
  readonly weights: Float64Array;
  readonly stakes: Float64Array;
  readonly unit: number;
  /** For each row past the instance's, one of those with the same values. */
  readonly twins: readonly number[];
  /** Per row of the instance, what it costs in every tree. The kernel's costs leave that out. */
  readonly floors: Float64Array;
}

/** A nonlinear loss has about this many units in the stake of a row. */
const STAKE_STEPS = 64;

export function payoffsOf(task: Task): Payoffs {
  const { instance } = task;
  const rules = searchRules(task);
  const nonlinear = rules?.loss.nonlinear;
  if (rules && nonlinear) {
    const exact = rules.terms.masses.map((_, row) => nonlinear.stakeOf(row));
    const unit = Math.ceil(sum(exact) / exact.length / STAKE_STEPS);
    const stakes = exact.map((stake) => Math.ceil(stake / unit));
    const [weights, floors] = [rules.terms.counts, rules.loss.floors()];
    return { labels: instance.labels, weights, stakes, unit, twins: [], floors };
  }
  const rows = rules && task.demands.includes("costMatrix") ? matrixRows(rules) : instance;
  const unit = rows.weights.reduce((divisor, weight) => gcd(weight, divisor)) || 1;
  const weights = rows.weights.map((weight) => weight / unit);
  const stakes = new Float64Array(weights.length);
  for (const row of heaviestRows(rows)) stakes[row] = weights[row];
  const floors = rules?.loss.floors() ?? weights.map((each, row) => (each - stakes[row]) * unit);
  const twins = "twins" in rows ? rows.twins : [];
  return { labels: rows.labels, weights, stakes, unit, twins, floors };
}

type Weighed = Pick<Instance, "points" | "pointCount" | "labels" | "weights">;

/**
 * A cost matrix as plain errors: a point gets a row for each label, which weighs what that label
 * saves over the dearest. The two differ by the same amount for every tree.
 */
function matrixRows({ instance, terms }: Rules): Weighed & Pick<Payoffs, "twins"> {
  const { classCount, pointCount } = instance;
  const costs = new Float64Array(pointCount * classCount);
  const rowFor = new Int32Array(costs.length).fill(-1);
  const anyRow = new Int32Array(pointCount);
  instance.points.forEach((point, row) => {
    const [start, truth] = [point * classCount, instance.labels[row]];
    [rowFor[start + truth], anyRow[point]] = [row, row];
    for (let label = 0; label < classCount; label++) {
      costs[start + label] += terms.masses[row] * priceOf(terms, truth, label);
    }
  });
  const [points, labels, weights] = [[...instance.points], [...instance.labels], [...terms.masses]];
  const twins: number[] = [];
  for (let point = 0; point < pointCount; point++) {
    const own = costs.subarray(point * classCount, (point + 1) * classCount);
    const dearest = own.reduce((a, b) => Math.max(a, b));
    own.forEach((cost, label) => {
      const held = rowFor[point * classCount + label];
      if (held < 0 && cost === dearest) return;
      const row = held < 0 ? instance.rowCount + twins.push(anyRow[point]) - 1 : held;
      [points[row], labels[row], weights[row]] = [point, label, dearest - cost];
    });
  }
  const typed = { points: Int32Array.from(points), labels: Int32Array.from(labels) };
  return { ...typed, weights: Float64Array.from(weights), pointCount, twins };
}

/** Per point, the first of its heaviest rows. */
export function heaviestRows({ points, pointCount, weights }: Weighed): Int32Array {
  const heaviest = new Int32Array(pointCount).fill(-1);
  for (let row = 0; row < points.length; row++) {
    const rival = heaviest[points[row]];
    if (rival < 0 || weights[row] > weights[rival]) heaviest[points[row]] = row;
  }
  return heaviest;
}
