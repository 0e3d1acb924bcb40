// The rows and prices. The host supplies the constants when it makes the instance.
import { span } from "../base/memory";
import { sizeRowSets } from "../base/row-set";

export declare const rowCount: i32;
/** At least 2. */
export declare const classCount: i32;
export declare const featureCount: i32;
/** Over all features: the tests, and the rows that pass a feature's last test. */
export declare const testCount: i32;
export declare const entryCount: i32;
export declare const errorCost: f64;
export declare const splitCost: f64;
/** The size of a counter if depth 2 is solved from pair counts, and 0 if it is by sweeps. */
export declare const pairBytes: i32;

sizeRowSets(rowCount);

export const labels = span<i32>(rowCount);
export const weights = span<i64>(rowCount);
/** A row's weight if it is the heaviest of its equals, else 0: what a tree can win on it. */
export const stakes = span<i64>(rowCount);

export function setRow(row: i32, label: i32, weight: f64, stake: f64): void {
  labels[row] = label;
  weights[row] = i64(weight);
  stakes[row] = i64(stake);
}

/** What SIMD adds up for a row. Two classes share one counter, which holds their difference. */
export function signedWeight(row: i32): i64 {
  return classCount === 2 ? weights[row] * (1 - 2 * labels[row]) : weights[row];
}

/** The cost of getting only `correct` of `stake` right. */
export function lossOf(stake: i64, correct: i64): f64 {
  return f64(stake - correct) * errorCost;
}

/** The splits of a full tree. */
export function fullSplits(depth: f64): f64 {
  return depth < 31 ? f64((1 << i32(depth)) - 1) : Infinity;
}

/** The most splits that a tree which costs under `limit` can have. */
export function affordable(limit: f64): f64 {
  return Math.ceil(limit / splitCost) - 1;
}

/** How many row sets were branched on, and how many were solved at depth 2. */
export let expansions: f64 = 0;
export let depthTwoCalls: f64 = 0;

export function countSubproblem(depth: f64): void {
  if (depth > 2) expansions++;
  else depthTwoCalls++;
}
