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

/** The exports of kernels/errors, where each is documented. */
export interface Kernel {
  readonly memory: { readonly buffer: ArrayBuffer };
  describe(rows: number, classes: number, features: number, error: number, split: number): void;
  setRow(row: number, label: number, weight: number, stake: number): void;
  beginFeatures(mostRanks: number): number;
  addFeature(feature: number, rankCount: number): 0 | 1;
  endFeatures(): Level;
  prepareStumps(): void;
  preparePopcounts(): void;
  work(): number;

  descend(level: Level, feature: number, rank: number, yes: boolean): Level;
  flip(level: Level): void;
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
  recall(level: Level, depth: number, splits: number): number;
  remember(level: Level, depth: number, splits: number, bound: number, effort: number): void;
  evictionCount(): number;

  solveStump(level: Level): number;
  solveByPairs(level: Level, splits: number): number;
  beginSweeps(on: Level, yes: boolean, no: boolean, from: number, step: number): void;
  advanceSweeps(effort: number, below: number, floor: number): 0 | 1;
  sweptCost(): number;
  sweptBound(): number;

  createTable(): Table;
  openTable(table: Table, level: Level, yesSplits: number, noSplits: number, whole: number): void;
  pickCut(table: Table, feature: number, limit: number): number;
  pickedReach(table: Table): number;
  sideBound(table: Table, cut: number, yes: boolean): number;
  spread(table: Table, feature: number, cut: number, yes: number, no: number, limit: number): void;
  leastBound(table: Table): number;
  takeCut(table: Table, cut: number, taken: boolean): void;
  releaseCuts(table: Table): void;
}

/** A kernel with a memory of its own. */
export function createKernel(): Kernel {
  const outOfMemory = (): never => {
    throw new OutOfMemory("the search needs more memory than it can get");
  };
  return instantiateKernel<Kernel>("errors", { memory: { outOfMemory } });
}
