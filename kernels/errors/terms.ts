// What a task asks beyond plain errors. src/engines/search/errors/terms.ts supplies all of it, in
// the kernel's prices. A level or a tally is its address.

export enum Loss {
  /** A sum over the rows, which the weights of the classes express. */
  Linear = 0,
  Squared = 1,
  /** Any other function of the tally, which the host works out. */
  Hosted = 2,
}

/** How much of the task counts. Each mode gives lower bounds for the next. */
export enum Mode {
  /** The loss alone. */
  Relaxed = 0,
  /** Also fees and the least size of a leaf. */
  Monotone = 1,
  /** Also the prior, and the constraints that the host checks. */
  Exact = 2,
}

export declare const loss: Loss;
export declare const minLeaf: f64;
export declare const hasFees: bool;
export declare const hasPrior: bool;
export declare const hasChecks: bool;
/** By how much rounding may make more rows cost less, over a whole tree. */
export declare const slack: f64;

export const isLinear = loss === Loss.Linear;
/** Whether more rows never cost less under these terms, as in the relaxed problem. */
export const isMonotone = minLeaf <= 1 && !hasChecks && !hasPrior;

/** The cost of a leaf with this tally, if there were no constraints. */
export declare function leafLoss(tally: usize): f64;
/** The same with the constraints: infinite if the leaf is not allowed. */
export declare function checkedLeaf(tally: usize): f64;
export declare function allowsSplit(yes: usize, no: usize): bool;
export declare function allowsRows(tally: usize): bool;
/** Gives a level its path, and returns a number for it: 0 if no term holds there any longer. */
export declare function enterPath(level: usize, parent: usize, feature: i32): i32;
/** A lower bound on the trees that split these rows and beat their leaf. */
export declare function splitBound(level: usize, tally: usize, base: f64): f64;
/** The prior's term for a node so many levels `below`, which could take any of `tests` tests. */
export declare function prior(level: usize, below: i32, tests: i32, splits: bool): f64;
/** Writes each feature's fee per unit of mass, after a test of the feature `after`, or of none. */
export declare function writeFees(level: usize, after: i32, address: usize): void;
