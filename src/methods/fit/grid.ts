// The settings among which `fit` chooses.
import type { Dataset } from "../../data/dataset.js";
import type { FitProblem, FitSettings } from "./options.js";
import type { Pricing } from "./pricing.js";

const DEPTHS = [1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 30];
/** Penalties are round, so that they read well and count exactly. */
const LEADING_DIGITS = [1, 1.5, 2, 3, 5, 8];
/** The least penalty, as a share of what a row costs that the lone leaf gets wrong. */
const LEAST_SHARE = { classes: 0.5, numbers: 0.005 };

export const greatestDepth = ({ maxDepth }: FitProblem): number => maxDepth ?? Math.max(...DEPTHS);

/** Ascending, up to the penalty at which hardly any split can pay. */
export function penaltiesFor(
  { weights }: Dataset,
  pricing: Pricing,
  labels: keyof typeof LEAST_SHARE,
): number[] {
  const prediction = pricing.best(Int32Array.from(weights.keys()));
  let [leafLoss, wrongRows] = [0, 0];
  weights.forEach((weight, row) => {
    const loss = weight * pricing.loss(prediction, row, 0);
    leafLoss += loss;
    if (loss > 0) wrongRows++;
  });
  if (wrongRows === 0) return [0];
  const least = (0.99 * LEAST_SHARE[labels] * leafLoss) / wrongRows;
  const penalties: number[] = [];
  for (let exponent = Math.floor(Math.log10(least)); ; exponent++) {
    for (const digits of LEADING_DIGITS) {
      const penalty = Number(`${digits}e${exponent}`);
      if (penalty > leafLoss / 2 && penalties.length > 0) return penalties;
      if (penalty >= least) penalties.push(penalty);
    }
  }
}

/** The lone leaf, then every pair of a penalty and a depth up to `deepest`. */
export function gridOf(deepest: number, penalties: readonly number[]): FitSettings[] {
  const depths = [...DEPTHS.filter((depth) => depth < deepest), ...(deepest > 0 ? [deepest] : [])];
  return [
    { maxDepth: 0, splitPenalty: penalties[0] },
    ...depths.flatMap((maxDepth) => penalties.map((splitPenalty) => ({ maxDepth, splitPenalty }))),
  ];
}
