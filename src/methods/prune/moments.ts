// Moments under a Dirichlet posterior (Zhong 2007), as logarithms, since high ones underflow.
import { sum } from "../../support/numbers.js";

export function logSum(logs: readonly number[]): number {
  const largest = logs.reduce((a, b) => Math.max(a, b), -Infinity);
  if (largest === -Infinity) return largest;
  return largest + Math.log(sum(logs.map((log) => Math.exp(log - largest))));
}

/** The k-th moment of the chance that a row is not of class `label`. */
export function logErrorMoment(smoothed: readonly number[], label: number, k: number): number {
  const all = sum(smoothed);
  const others = sum(smoothed.filter((_, at) => at !== label));
  let log = 0;
  for (let i = 0; i < k; i++) log += Math.log((others + i) / (all + i));
  return log;
}

/**
 * The k-th moment of the expected cost, where a row of class j costs `costs[j]`. With A the sum of
 * the counts, G(k) = E(k) · A(A+1)…(A+k−1) / k! obeys k·G(k) = Σ G(k−m) · Σ count·cost^m.
 */
export function logCostMoment(
  smoothed: readonly number[],
  costs: readonly number[],
  k: number,
): number {
  const all = sum(smoothed);
  const powerSums: number[] = [];
  const scaled = [0];
  let logFactor = 0;
  for (let order = 1; order <= k; order++) {
    powerSums.push(
      logSum(smoothed.map((count, at) => Math.log(count) + order * Math.log(costs[at]))),
    );
    scaled.push(logSum(powerSums.map((log, at) => log + scaled[order - 1 - at])) - Math.log(order));
    logFactor += Math.log(order / (all + order - 1));
  }
  return scaled[k] + logFactor;
}

/** The expected squared distance between the class shares and their estimates. */
export function logShareError(smoothed: readonly number[]): number {
  const all = sum(smoothed);
  return Math.log(sum(smoothed.map((count) => (count / all) * (1 - count / all))) / (all + 1));
}
