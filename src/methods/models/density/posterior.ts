// The terms of the log posteriors of Goh (2018, chapter 3).
import { range, sum } from "../../../support/numbers.js";
import type { Settings } from "./options.js";
import type { Sizes } from "./regions.js";

/** Stirling's series, after shifting the argument to where five terms give full precision. */
function logGamma(argument: number): number {
  let [x, shift] = [argument, 1];
  for (; x < 15; x++) shift *= x;
  const y = 1 / (x * x);
  const series = (1 / 12 - y * (1 / 360 - y * (1 / 1260 - y * (1 / 1680 - y / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(shift);
}

/** ln Γ(base + count) − ln Γ(base). */
export const logRising = (base: number, count: number): number =>
  count === 0 ? 0 : logGamma(base + count) - logGamma(base);

/** ln(mean^count / count!): a Poisson probability without its normaliser. */
export const logPoisson = (count: number, mean: number): number =>
  count * Math.log(mean) - logGamma(count + 1);

/** What a leaf adds in Models I and III. */
export const leafTerm = (count: number, logVolume: number, alpha: number): number =>
  logRising(alpha, count) - count * logVolume;

/** What dividing `count` rows into `parts` adds, beside the parts' own terms. */
export const divisionTerm = (parts: number, count: number, { lambda, alpha }: Settings): number =>
  logPoisson(parts, lambda) - logRising(parts * alpha, count);

/** Per length from 0, how many patterns there are. The empty one is no rule. */
function patternCounts(sizes: Sizes, maxConditions: number): number[] {
  const counts = range(Math.min(maxConditions, sizes.length) + 1).map((length) =>
    Number(length === 0),
  );
  for (const { length: bins } of sizes) {
    for (let length = counts.length - 1; length > 0; length--)
      counts[length] += counts[length - 1] * bins;
  }
  return counts.with(0, 0);
}

/** Model III's log posterior but for the leaves' terms, as a function of the rules' lengths. */
export function listTerm(
  sizes: Sizes,
  count: number,
  { lambda, eta, alpha, maxConditions }: Settings,
): (lengths: readonly number[]) => number {
  const pool = patternCounts(sizes, maxConditions);
  // Further out, the Poisson tail is below rounding.
  const truncated = sum(pool) < 2 * lambda + 100;
  const normaliser = truncated
    ? logSumExp(range(sum(pool) + 1).map((rules) => logPoisson(rules, lambda)))
    : lambda;
  const preferences = pool.map((_, length) => logPoisson(length, eta));
  return (lengths) => {
    const unused = [...pool];
    let term = logPoisson(lengths.length, lambda) - normaliser;
    for (const length of lengths) {
      const available = logSumExp(preferences.filter((_, other) => unused[other] > 0));
      term += preferences[length] - available - Math.log(unused[length]--);
    }
    return term - logRising((lengths.length + 1) * alpha, count);
  };
}

export function logSumExp(logs: readonly number[]): number {
  const largest = logs.reduce((a, b) => Math.max(a, b), -Infinity);
  return largest + Math.log(sum(logs.map((log) => Math.exp(log - largest))));
}
