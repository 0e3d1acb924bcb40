import { sum } from "../../support/numbers.js";
import type { Instance } from "../instance.js";
import type { CostOptions } from "../terms/options.js";
import type { Terms } from "../terms/terms.js";
import type { Loss } from "./loss.js";

/** Each term of a score is rounded to millionths, so that sums are exact. */
export const SCORE_UNIT = 1e6;
const MOST_REMEMBERED = 1 << 20;

const rounded = (value: number): number => Math.round(value * SCORE_UNIT);

/** A cost of trees that is not linear in their class counts. All terms are in `SCORE_UNIT`s. */
export interface LeafScore {
  /** The term of a leaf whose rows per class are the first of `counts`. */
  leaf(counts: ArrayLike<number>): number;
  /** The most that one more row adds to a leaf's term, and the least term of any leaf. */
  readonly stake: number;
  readonly leastLeaf: number;
  /** The term of a node at `depth` that could take any of `tests` tests. */
  prior?(depth: number, tests: number, splits: boolean): number;
}

export function leafScore(
  options: CostOptions,
  classCount: number,
  rows: number,
): LeafScore | undefined {
  if (options.score === "bayesian") return bayesian(options, classCount, rows);
  return options.score && pessimistic(options, classCount, rows);
}

/** The score that the options ask for, in the task's units. */
export function scoreLoss(
  options: CostOptions,
  { classCount, rowCount }: Instance,
  { counts, errorPrice }: Terms,
): Loss | undefined {
  const score = leafScore(options, classCount, sum(counts));
  if (!score) return undefined;
  const { prior, stake, leastLeaf } = score;
  const price = errorPrice / SCORE_UNIT;
  return {
    costOf: (tally) => score.leaf(tally) * price,
    floors: () => new Float64Array(rowCount),
    nonlinear: {
      stakeOf: (row) => counts[row] * stake * price,
      // The terms are worked out to ten digits, and then rounded.
      noise: Math.ceil(2 + sum(counts) * 1e-9 * SCORE_UNIT) * price,
      leastLeaf: leastLeaf * price,
      exceedsErrors: true,
    },
    prior: prior && ((depth, tests, splits) => prior(depth, tests, splits) * price),
  };
}

/** Entry k is ln(start · (start + 1) ⋯ (start + k − 1)), that is ln Γ(start + k) − ln Γ(start). */
function logRising(start: number, most: number): Float64Array {
  const table = new Float64Array(most + 1);
  for (let k = 0; k < most; k++) table[k + 1] = table[k] + Math.log(start + k);
  return table;
}

/** The negative log posterior of Chipman et al. (1998), with Dirichlet-multinomial leaves. */
function bayesian(options: CostOptions, classCount: number, rows: number): LeafScore {
  const { priorAlpha = 0.95, priorBeta = 1, classPrior = 1 } = options;
  const perClass = logRising(classPrior, rows);
  const overall = logRising(classPrior * classCount, rows);
  return {
    // The least likely row is of a class that the leaf has not seen.
    stake: rounded(Math.log(rows / classPrior + classCount)) + 1,
    leastLeaf: 0,
    leaf(counts) {
      let size = 0;
      let logLikelihood = 0;
      for (let at = 0; at < classCount; at++) {
        size += counts[at];
        logLikelihood += perClass[counts[at]];
      }
      return rounded(overall[size] - logLikelihood);
    },
    prior(depth, tests, splits) {
      const logChance = Math.log(priorAlpha) - priorBeta * Math.log(1 + depth);
      if (splits) return tests === 0 ? Infinity : rounded(Math.log(tests) - logChance);
      return tests === 0 ? 0 : rounded(-Math.log1p(-Math.exp(logChance)));
    },
  };
}

/** The errors that C4.5 expects of a leaf (Quinlan 1993). */
function pessimistic(options: CostOptions, classCount: number, rows: number): LeafScore {
  const { confidenceFactor = 0.25 } = options;
  const logFactorial = logRising(1, rows);
  const known = new Map<number, number>();
  return {
    stake: rounded(costOfFirstError(confidenceFactor)) + 1,
    leastLeaf: rounded(1 - confidenceFactor) - 1,
    leaf(counts) {
      let size = 0;
      let right = 0;
      for (let at = 0; at < classCount; at++) {
        size += counts[at];
        right = Math.max(right, counts[at]);
      }
      if (size === 0) return 0;
      const key = (size * (size + 1)) / 2 + right;
      let term = known.get(key);
      if (term === undefined) {
        term = rounded(size * upperErrorRate(size - right, size, confidenceFactor, logFactorial));
        if (known.size === MOST_REMEMBERED) known.clear();
        known.set(key, term);
      }
      return term;
    },
  };
}

/**
 * The most that one row adds to the pessimistic errors. In a leaf of endless size, errors follow
 * a Poisson law, and the first one raises its mean from m to the M for which M = m + ln(1 + M).
 */
function costOfFirstError(chance: number): number {
  const none = -Math.log(chance);
  let one = 2 * none + 2;
  for (let round = 0; round < 20; round++) one = none + Math.log1p(one);
  return Math.max(1.01, one - none);
}

/** The rate at which `errors` or fewer in `size` trials have this chance: Newton, in a bracket. */
function upperErrorRate(
  errors: number,
  size: number,
  chance: number,
  logFactorial: Float64Array,
): number {
  const logWays = logFactorial[size] - logFactorial[errors] - logFactorial[size - errors];
  let [low, high] = [errors / size, 1];
  let rate = (errors + 0.9) / size;
  for (let round = 0; round < 200; round++) {
    const last = Math.exp(logWays + errors * Math.log(rate) + (size - errors) * Math.log1p(-rate));
    let total = last;
    for (let k = errors, term = last; k > 0 && term > total * 1e-17; k--) {
      term *= (k * (1 - rate)) / ((size - k + 1) * rate);
      total += term;
    }
    if (total > chance) low = rate;
    else high = rate;
    const next = rate + ((total - chance) * (1 - rate)) / ((size - errors) * last);
    if (Math.abs(next - rate) < rate * 1e-10) return next;
    rate = next > low && next < high ? next : (low + high) / 2;
  }
  return rate;
}
