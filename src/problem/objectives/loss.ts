import type { Tally } from "../terms/tally.js";

/**
 * What a leaf costs, in the task's whole units. The search's bounds rest on one promise: a leaf
 * never gets cheaper by taking one more row, and dearer by at most that row's stake.
 */
export interface Loss {
  costOf(tally: Tally, label: number): number;
  /** Per row, what it costs in every tree, because equal rows share a leaf. */
  floors(): Float64Array;
  /** Present unless the cost is a sum over the rows, whose stakes follow from their prices. */
  readonly nonlinear?: Nonlinear;
  /** What a node at `depth` pays on top, if it could take any of `tests` tests. */
  prior?(depth: number, tests: number, splits: boolean): number;
  /** What the leaves cost at least if one of them, with `minLeaf` rows, changes the label. */
  leastAfterSplit?(tally: Tally, minLeaf: number): number;
}

export interface Nonlinear {
  /** The most that the row adds to a leaf's cost, beyond its floor. */
  stakeOf(row: number): number;
  /** By how much rounding may break the promise, in one leaf. */
  readonly noise: number;
  /** No leaf costs less, so it acts as a penalty on splits. */
  readonly leastLeaf: number;
  /** Whether every leaf costs at least its errors, which makes the plain problem a relaxation. */
  readonly exceedsErrors: boolean;
}
