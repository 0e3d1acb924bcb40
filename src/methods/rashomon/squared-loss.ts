import type { Dataset } from "../../data/dataset.js";
import type { Task } from "../../problem/task.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { channelTo, type Loss } from "./loss.js";
import type { Rows } from "./rows.js";

/** Costs are reported to this many digits of a lone leaf's cost. */
const DIGITS = 11;

/**
 * The mean squared error plus `leafPenalty` a leaf. Each row's terms are rounded once, to whole
 * units, so that a leaf's value does not depend on the order in which its rows are added.
 */
export function squaredLoss(dataset: Dataset, task: Task, leafPenalty: number): Loss {
  const { weights, labels } = task.instance;
  const numbers = labelNumbers(dataset);
  const total = sum(weights);
  const meanOf = (rows: Rows): number => {
    const first = numbers[labels[rows[0]]];
    const offset = sum(rows.map((row) => weights[row] * (numbers[labels[row]] - first)));
    return first + offset / sum(rows.map((row) => weights[row]));
  };
  const mean = meanOf([...labels.keys()]);
  const centred = Float64Array.from(labels, (label) => numbers[label] - mean);
  const squares = sum(centred.map((y, row) => weights[row] * y * y));
  const penalty = leafPenalty * total;
  const alone = squares + penalty || 1;
  const unit = Math.max(alone / 2 ** 44, (penalty * (task.maxSplits + 1)) / 2 ** 51);
  const step = sum(centred.map((y, row) => weights[row] * Math.abs(y))) / 2 ** 51 || 1;
  if (!(unit > 0 && unit < Infinity)) {
    throw new InputError(`${dataset.source}: the labels are too extreme to square; rescale them`);
  }

  const sums = centred.map((y, row) => Math.round((weights[row] * y) / step));
  // Rounding up keeps every leaf's loss at 0 or more; all trees carry the same excess.
  const ceilings = centred.map((y, row) => Math.ceil((weights[row] * y * y) / unit));
  const excess = sum(ceilings) - squares / unit;
  const leafCost = Math.round(penalty / unit);
  const reported = (value: number, divisor: number): number =>
    roundedBeside(Math.max(0, ((value - excess) * unit) / divisor), alone / divisor);
  const spread = Math.sqrt(squares / total);
  return {
    width: 3,
    channels: [weights, sums, ceilings].map((amounts, slot) => channelTo(slot, amounts)),
    leafCost,
    noise: 2 * (task.maxSplits + 1),
    unavoidable: new Float64Array(weights.length),
    valueOf(totals) {
      if (totals[0] === 0) return leafCost;
      const explained = (totals[1] * step) ** 2 / totals[0] / unit;
      return Math.max(0, totals[2] - Math.round(explained)) + leafCost;
    },
    predictions: (rows) => [spread > 0 ? roundedBeside(meanOf(rows), spread) : mean],
    leaf: (_, value) => ({ kind: "leaf", label: String(value), counts: [], value }),
    costOf: (value) => reported(value, total),
    errorsOf: (value) => reported(value, task.scale),
  };
}

/** Per class, the number that it spells. */
export function labelNumbers({ classes, source, target }: Dataset): number[] {
  return classes.map((label) => {
    if (label.trim() !== "" && Number.isFinite(Number(label))) return Number(label);
    const found = `"${target}" holds ${JSON.stringify(label)}`;
    throw new InputError(`${source}: --loss squared needs numbers as labels, but ${found}`);
  });
}

/** Drops the digits of `value` that are noise next to `magnitude`. */
function roundedBeside(value: number, magnitude: number): number {
  const exponent = Math.ceil(Math.log10(magnitude)) - DIGITS;
  const steps = Math.round(value / 10 ** exponent);
  return Number.isSafeInteger(steps) ? Number(`${steps}e${exponent}`) : value;
}
