import { instantiateKernel } from "../../../host/wasm.js";
import { OutOfMemory } from "../../../support/scoreboard.js";

/** A set of rows in the kernel. Each level has one child, which `descend` and `flip` overwrite. */
export type Level = number & { readonly brand: "Level" };

/** Lower bounds on both sides of every cut of one level. */
export type Table = number & { readonly brand: "Table" };

/** The root of a tree, and the splits allowed on each side. */
export type Choice = readonly [feature: number, rank: number, yesSplits: number, noSplits: number];

/** In place of a feature: the best tree is a leaf, or only a bound on its cost is known. */
export const LEAF = -1;
export const UNSOLVED = -2;

/** These two are `Mode` and `Loss` in kernels/errors/terms.ts. */
export const MODE = { relaxed: 0, monotone: 1, exact: 2 } as const;
export const LOSS = { linear: 0, squared: 1, hosted: 2 } as const;

export type Mode = (typeof MODE)[keyof typeof MODE];

/** The imports in kernels/errors/host.ts. Tallies and fees are addresses in the kernel's memory. */
export interface Host {
  leafLoss(tally: number): number;
  checkedLeaf(tally: number): number;
  allowsSplit(yes: number, no: number): boolean;
  prior(below: number, tests: number, splits: number): number;
  writeFees(after: number, address: number): void;
}

/** The exports of kernels/errors, where each is documented. */
export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
  describe(rows: number, classes: number, features: number, error: number, split: number): void;
  setRow(row: number, label: number, weight: number, stake: number): void;
  describeLoss(kind: number, classes: number, squareFactor: number, slack: number): void;
  describeLimits(countsAt: number, minLeaf: number, ...has: [boolean, boolean, boolean]): void;
  setShare(
    row: number,
    label: number,
    mass: number,
    count: number,
    sum: number,
    base: number,
  ): void;
  beginFeatures(mostRanks: number): number;
  addFeature(feature: number, rankCount: number): 0 | 1;
  endFeatures(): Level;
  prepareStumps(): void;
  preparePopcounts(): void;
  work(): number;

  descend(level: Level, feature: number, rank: number, yes: boolean): Level;
  flip(level: Level): void;
  beginRows(): Level;
  includeRow(row: number): void;
  ghostRows(level: Level, lower: number, upper: number, change: 1 | -1): void;
  tallyOf(level: Level): number;
  baseOf(level: Level): number;
  leafCost(level: Level, mode: Mode, below: number): number;
  setTolls(level: Level, mode: Mode, after: number): void;
  tollOf(level: Level, mode: Mode, feature: number): number;
  cutAt(level: Level, feature: number, rank: number): number;
  measure(level: Level): number;
  stakeOf(level: Level): number;
  entriesBefore(level: Level, feature: number): number;
  cutRank(level: Level, cut: number): number;
  cutStake(level: Level, cut: number): number;
  classBound(level: Level, splits: number): number;
  survey(level: Level, feature: number): number;
  surveyedCut(): number;

  choose(level: Level, feature: number, rank: number, yesSplits: number, noSplits: number): void;
  chosenFeature(level: Level): number;
  chosenRank(level: Level): number;
  chosenSplits(level: Level, yes: boolean): number;

  prepareCache(bytes: number): void;
  recall(level: Level, depth: number, splits: number, path: number): number;
  remember(
    level: Level,
    depth: number,
    splits: number,
    path: number,
    bound: number,
    effort: number,
  ): void;
  evictionCount(): number;

  solveStump(level: Level, mode: Mode): number;
  solveByPairs(level: Level, splits: number, mode: Mode, limit: number): number;
  beginSweeps(on: Level, mode: Mode, yes: boolean, no: boolean, from: number, step: number): void;
  sweepFirst(feature: number, rank: number): void;
  advanceSweeps(effort: number, below: number, floor: number): 0 | 1;
  sweptCost(): number;
  sweptBound(): number;

  createTable(): Table;
  openTable(table: Table, level: Level, mode: Mode, yes: number, no: number, whole: number): void;
  pickCut(table: Table, feature: number, limit: number): number;
  pickedEnd(table: Table, last: boolean): number;
  pickedReach(table: Table): number;
  sideBound(table: Table, cut: number, yes: boolean): number;
  spread(table: Table, feature: number, cut: number, yes: number, no: number, limit: number): void;
  spreadAlong(
    table: Table,
    cut: number,
    first: number,
    last: number,
    yes: number,
    no: number,
  ): void;
  leastBound(table: Table): number;
  takeCut(table: Table, cut: number, taken: boolean): void;
  releaseCuts(table: Table): void;
}

/** Plain errors raise no questions. */
const SILENT_HOST: Host = {
  leafLoss: () => 0,
  checkedLeaf: () => 0,
  allowsSplit: () => true,
  prior: () => 0,
  writeFees() {},
};

/** A kernel with a memory of its own. */
export function createKernel(host = SILENT_HOST): Kernel {
  const outOfMemory = (): never => {
    throw new OutOfMemory("the search needs more memory than it can get");
  };
  return instantiateKernel<Kernel>("errors", { memory: { outOfMemory }, host });
}
