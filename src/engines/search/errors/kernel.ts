import type { BaseExports, Global } from "../wasm.js";

/** A set of rows in the kernel. Each level has one child, which `descend` overwrites. */
export type Level = number & { readonly brand: "Level" };

/** The search for the best cut of a level. */
export type Node = number & { readonly brand: "Node" };

/** As `Mode` in kernels/errors/terms.ts: the loss alone, or with all costs and constraints. */
export const [RELAXED, EXACT] = [0, 2] as const;
export type Mode = typeof RELAXED | typeof EXACT;

/** Trees within `depth` and `splits` that cost under `limit`. None costs under `floor`. */
export type Question = [depth: number, splits: number, limit: number, floor: number, mode: Mode];

/** The exports of kernels/errors, where each is documented. */
export interface Kernel extends BaseExports {
  readonly ranks: Global;
  readonly expansions: Global;
  readonly depthTwoCalls: Global;
  readonly outermost: { readonly value: Node };
  readonly evictions: Global;

  setRow(row: number, label: number, weight: number, stake: number): void;
  setShare(row: number, mass: number, count: number, sum: number, base: number): void;
  addFeature(feature: number, rankCount: number, mirrored: boolean): void;
  finishLoading(): Level;
  layGhosts(): void;

  descend(level: Level, feature: number, rank: number, yes: boolean): Level;
  beginRows(): Level;
  includeRow(row: number): void;
  stakeOf(level: Level): number;
  survey(level: Level): void;

  leafCost(level: Level, mode: Mode): number;
  setTolls(level: Level, mode: Mode): void;
  tollOf(level: Level, mode: Mode, feature: number): number;
  affordable(limit: number): number;
  classBound(level: Level, splits: number): number;
  quickBound(level: Level, depth: number, splits: number, mode: Mode): number;
  solve(node: Node, level: Level, ...question: Question): number;
  emitTree(level: Level, depth: number, cost: number, mode: Mode): void;

  createRoot(shared: boolean): Node;
  begin(root: Node, level: Level, depth: number, splits: number, mode: Mode): void;
  guess(root: Node, feature: number, rank: number): void;
  advance(root: Node, limit: number, floor: number): number;
  boundOf(root: Node): number;
  divisionsLeft(root: Node): number;
}
