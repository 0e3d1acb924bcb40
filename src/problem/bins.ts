import { type Column, rankOf } from "../data/dataset.js";
import { range, sum } from "../support/numbers.js";

export const BIN_STRATEGIES = ["uniform", "quantile"] as const;

export type BinStrategy = (typeof BIN_STRATEGIES)[number];

/** Per bin of an ordered column but the last, the code of its largest value. No bin is empty. */
export function binCuts(
  column: Column,
  weights: Float64Array,
  strategy: BinStrategy,
  bins: number,
): number[] {
  const last = column.values.length - 1;
  if (last < bins) return range(Math.max(last, 0));
  const cutAt = strategy === "uniform" ? byWidth(column, bins) : byWeight(column, weights, bins);
  const cuts = range(bins - 1).map((edge) => Math.min(Math.max(cutAt(edge + 1), 0), last - 1));
  return [...new Set(cuts)];
}

/** A value on an edge belongs to the upper bin, even if rounding puts the edge just above it. */
function byWidth(column: Column, bins: number): (edge: number) => number {
  const values = column.values as Float64Array;
  // An infinity joins the bin at its end.
  const [low = 0, high = 0] = [values.find(Number.isFinite), values.findLast(Number.isFinite)];
  return (edge) => {
    const share = (edge - 1e-9) / bins;
    return rankOf(values, low * (1 - share) + high * share) - 1;
  };
}

/** Equal values stay together, so each edge goes to the gap nearest its quantile. */
function byWeight(column: Column, weights: Float64Array, bins: number): (edge: number) => number {
  const upTo = new Float64Array(column.values.length);
  column.codes.forEach((code, row) => {
    if (code < upTo.length) upTo[code] += weights[row];
  });
  const total = sum(upTo);
  for (let code = 1; code < upTo.length; code++) upTo[code] += upTo[code - 1];
  return (edge) => {
    const wanted = (total * edge) / bins;
    const code = rankOf(upTo, wanted);
    return code > 0 && wanted - upTo[code - 1] < upTo[code] - wanted ? code - 1 : code;
  };
}
