// Regression: a leaf predicts the mean of its rows, and costs their squared errors.
import type { Dataset } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import type { Instance } from "../instance.js";
import { SUM } from "../terms/tally.js";
import type { Loss } from "./loss.js";

/** Costs and predictions are reported to this many digits of a lone leaf's. */
const DIGITS = 11;

/** The least cost of a split, in units: more than rounding can gain, and far below `DIGITS`. */
export const LEAST_SPLIT_COST = 64;

/**
 * The labels of a regression task, per row of its instance. Each row's terms are rounded once, to
 * whole numbers, so that a leaf's cost does not depend on the order in which its rows are added.
 */
export interface Targets {
  /** The labels are taken relative to `mean`, and their weighted sums counted in `step`s. */
  readonly mean: number;
  readonly step: number;
  readonly sums: Float64Array;
  /** The weighted squares, in the `unit`s in which all costs are counted. */
  readonly unit: number;
  readonly squares: Float64Array;
  /** The part of `squares` that lies between the equal rows merged into one. */
  readonly floors: Float64Array;
  /** What rounding adds to the cost of every tree. */
  readonly excess: number;
  /** The labels' standard deviation, and the weighted squared errors of a lone leaf. */
  readonly spread: number;
  readonly alone: number;
}

/** Per class, the number that it spells. */
export function labelNumbers({ classes, source, target }: Dataset): number[] {
  return classes.map((label) => {
    if (label.trim() !== "" && Number.isFinite(Number(label))) return Number(label);
    const found = `"${target}" holds ${JSON.stringify(label)}`;
    throw new InputError(`${source}: --loss squared needs numbers as labels, but ${found}`);
  });
}

/**
 * `masses` are per row of the data set. `penalty` is that of one split, in mass times squared
 * error: `maxSplits` of them must still add up exactly.
 */
export function targetsOf(
  dataset: Dataset,
  masses: Float64Array,
  { mergedInto, weights, rowCount }: Instance,
  { penalty, maxSplits }: { readonly penalty: number; readonly maxSplits: number },
): Targets {
  const numbers = labelNumbers(dataset);
  const labels = Float64Array.from(dataset.labels, (label) => numbers[label]);
  const total = sum(masses);
  // Measured from one of them, equal labels have a mean that is exact.
  const first = labels[masses.findIndex((mass) => mass > 0)];
  const mean = first + sum(labels.map((label, row) => masses[row] * (label - first))) / total;
  const exactSums = new Float64Array(rowCount);
  mergedInto.forEach((merged, row) => {
    if (merged >= 0) exactSums[merged] += masses[row] * (labels[row] - mean);
  });
  const within = new Float64Array(rowCount);
  mergedInto.forEach((merged, row) => {
    if (merged < 0) return;
    within[merged] += masses[row] * (labels[row] - mean - exactSums[merged] / weights[merged]) ** 2;
  });

  const alone = sum(within) + sum(exactSums.map((each, row) => each ** 2 / weights[row]));
  const unit = Math.max((alone + penalty || 1) / 2 ** 48, (penalty * (maxSplits + 1)) / 2 ** 51);
  const step = sum(exactSums.map(Math.abs)) / 2 ** 51 || Math.sqrt(unit);
  if (!(unit > 0 && unit < Infinity && step ** 2 > 0)) {
    throw new InputError(`${dataset.source}: the labels are too extreme to square; rescale them`);
  }
  const sums = exactSums.map((each) => Math.round(each / step));
  const floors = within.map((each) => Math.round(each / unit));
  const squares = sums.map(
    (each, row) => floors[row] + Math.ceil(explained({ step, unit }, each, weights[row])),
  );
  const excess = sum(squares) - alone / unit;
  const spread = Math.sqrt(alone / total);
  return { mean, step, sums, unit, squares, floors, excess, spread, alone };
}

type Grid = Pick<Targets, "step" | "unit">;

/** Turns a squared sum over a mass into units of cost. */
export const squareFactor = ({ step, unit }: Grid): number => (step * step) / unit;

/** What predicting their mean saves on rows with this sum and mass. The kernel rounds alike. */
export const explained = (grid: Grid, total: number, mass: number): number =>
  ((total * total) / mass) * squareFactor(grid);

export function squaredLoss(targets: Targets, masses: Float64Array): Loss {
  const means = targets.sums.map((each, row) => each / masses[row]);
  const lowest = means.reduce((a, b) => Math.min(a, b));
  const highest = means.reduce((a, b) => Math.max(a, b));
  return {
    // Each leaf is rounded up by a unit or more, so a split that changes no mean never gains.
    costOf(tally) {
      if (tally[0] === 0) return 0;
      return tally[tally.length - 1] + 1 - Math.floor(explained(targets, tally[SUM], tally[0]));
    },
    floors: () => targets.floors,
    nonlinear: {
      stakeOf(row) {
        const farthest = Math.max(means[row] - lowest, highest - means[row]);
        return 2 + masses[row] * farthest ** 2 * squareFactor(targets) * (1 + 1e-9);
      },
      noise: 3,
      leastLeaf: 0,
      exceedsErrors: false,
    },
  };
}

/** What a leaf with these rows of the instance predicts. */
export function meanOf(targets: Targets, masses: Float64Array, rows: Iterable<number>): number {
  let [total, mass] = [0, 0];
  for (const row of rows) {
    total += targets.sums[row];
    mass += masses[row];
  }
  const { mean, step, spread } = targets;
  return spread > 0 && mass > 0 ? roundedBeside(mean + (total * step) / mass, spread) : mean;
}

/** Drops the digits of `value` that are noise next to `magnitude`. */
export function roundedBeside(value: number, magnitude: number): number {
  const exponent = Math.ceil(Math.log10(magnitude)) - DIGITS;
  const steps = Math.round(value / 10 ** exponent);
  return Number.isSafeInteger(steps) ? Number(`${steps}e${exponent}`) : value;
}
