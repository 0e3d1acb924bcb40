import type { Leaf } from "../../tree/tree.js";
import type { Rows } from "./rows.js";

/** One number that each row adds to one of a leaf's totals. */
export interface Channel {
  readonly slots: Int32Array;
  readonly amounts: Float64Array;
}

/** What leaves cost, in whole units, so that sums are exact and equal trees tie. */
export interface Loss {
  /** How many totals describe a leaf. */
  readonly width: number;
  readonly channels: readonly Channel[];
  /** What the leaf penalty comes to. */
  readonly leafCost: number;
  /** By how much rounding may part the values of two equally good trees. */
  readonly noise: number;
  /** Per row, what it costs in every tree. */
  readonly unavoidable: Float64Array;
  /** A leaf's loss and penalty. */
  valueOf(totals: Float64Array): number;
  /** What a leaf may best predict: several classes if they tie, or the mean. */
  predictions(rows: Rows): number[];
  leaf(rows: Rows, prediction: number): Leaf;
  /** The `cost` that a user sees for a value. */
  costOf(value: number): number;
  /** The weight of the errors, or the sum of their squares, in a value without penalties. */
  errorsOf(value: number): number;
}

export function totalsOf(loss: Pick<Loss, "width" | "channels">, rows: Rows): Float64Array {
  const totals = new Float64Array(loss.width);
  for (const { slots, amounts } of loss.channels) {
    for (const row of rows) totals[slots[row]] += amounts[row];
  }
  return totals;
}

export const channelTo = (slot: number, amounts: Float64Array): Channel => ({
  slots: new Int32Array(amounts.length).fill(slot),
  amounts,
});

/** Makes leaves infinitely dear if their rows' `sizes` add up to less than `least`. */
export function withLeastSize(loss: Loss, sizes: Float64Array, least: number): Loss {
  const { width, channels, valueOf: plainValue } = loss;
  return {
    ...loss,
    width: width + 1,
    channels: [...channels, channelTo(width, sizes)],
    valueOf: (totals) => (totals[width] < least ? Infinity : plainValue(totals)),
  };
}
