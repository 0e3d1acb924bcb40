import type { CostOptions } from "../terms/options.js";

/** Each term of a score is rounded to millionths, so that sums are exact. */
export const SCORE_UNIT = 1e6;
const MOST_REMEMBERED = 1 << 20;

const rounded = (value: number): number => Math.round(value * SCORE_UNIT);

/** A cost of trees that is not linear in their class counts. All terms are in `SCORE_UNIT`s. */
export interface LeafScore {
  /** The term of a leaf whose rows per class are `counts[from…]`. */
  leaf(counts: ArrayLike<number>, from: number): number;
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
    leaf(counts, from) {
      let size = 0;
      let logLikelihood = 0;
      for (let at = from; at < from + classCount; at++) {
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
    leaf(counts, from) {
      let size = 0;
      let right = 0;
      for (let at = from; at < from + classCount; at++) {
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

/** Whether classes with these row counts have an entropy of at least `bits`. */
export function hasEntropy(counts: ArrayLike<number>, bits: number): boolean {
  let size = 0;
  let weighted = 0;
  for (let at = 0; at < counts.length; at++) {
    size += counts[at];
    if (counts[at] > 0) weighted += counts[at] * Math.log2(counts[at]);
  }
  return size === 0 || Math.log2(size) - weighted / size >= bits - 1e-12;
}
