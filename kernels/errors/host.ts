// What the kernel asks of the task's loss and constraints. src/engines/search/errors/terms.ts
// answers, in the kernel's prices, for the path on which the current search started.

/** The cost of a leaf with this tally, if there were no constraints. */
export declare function leafLoss(tally: usize): f64;
/** The same with the constraints: infinite if the leaf is not allowed. */
export declare function checkedLeaf(tally: usize): f64;
export declare function allowsSplit(yes: usize, no: usize): bool;
/** The prior's term for a node so many levels `below`, which could take any of `tests` tests. */
export declare function prior(below: i32, tests: i32, splits: bool): f64;
/** Writes each feature's fee per unit of mass, after a test of the feature `after`, or of none. */
export declare function writeFees(after: i32, address: usize): void;
