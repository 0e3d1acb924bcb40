// The search for fewest errors, and for every other cost. See docs/search-errors.md.
// src/engines/search/errors/kernel.ts declares this interface, where a level or node is a number.
import { unset } from "../base/memory";
import { pairBytes, splitCost } from "./data";
import { prepareDigits } from "./digits";
import { LEAF, Level } from "./level";
import { descend, list, root } from "./lists";
import { createNode, Node } from "./node";
import { firstNote } from "./notes";
import { prepareCounts } from "./pair-counts";
import { solve } from "./solve";
import { Mode } from "./terms";

export { evictions } from "../base/store";
export { pauseAfter, work } from "../base/work";
export { advance, begin, boundOf } from "./branch";
export { leafCost, setTolls, tollOf } from "./costs";
export { affordable, depthTwoCalls, expansions, setRow } from "./data";
export { addFeature, beginRows, descend, includeRow, ranks } from "./lists";
export { quickBound, solve } from "./solve";
export { classBound, survey, surveyedCut } from "./stump";
export { layGhosts, setShare } from "./tally";

/** Takes the nodes of a tree in preorder. */
declare function emit(feature: i32, rank: i32): void;

export const outermost = createNode(unset<Node>());

/** Comes after the rows and features, and returns the level of all rows. */
export function finishLoading(): Level {
  prepareDigits();
  list(root);
  if (pairBytes > 0) prepareCounts();
  return root;
}

/** Emits the tree whose root the level was told. What the cache has lost is solved again. */
export function emitTree(level: Level, depth: f64, cost: f64, mode: Mode): void {
  const rank = i32x4.extract_lane(level.choice, 1);
  emit(level.feature, rank);
  for (let side = 0; side < 2 && level.feature !== LEAF; side++) {
    const child = descend(level, level.feature, rank, side === 0);
    const splits = load<i32>(changetype<usize>(level) + offsetof<Level>("choice") + 8 + 4 * side);
    const most = splits === i32.MAX_VALUE ? Infinity : f64(splits);
    const least = solve(outermost, child, depth - 1, most, cost - splitCost + 1, 0, mode);
    emitTree(child, depth - 1, least, mode);
  }
}

/** A node for the root, which the host can `advance` between other searches. */
export function createRoot(shared: bool): Node {
  const node = createNode(outermost);
  node.lastNote = shared ? changetype<usize>(firstNote) : 0;
  return node;
}

export function guess(node: Node, feature: i32, rank: i32): void {
  node.guess = i32x4(feature, rank, 0, 0);
}

export function divisionsLeft(node: Node): i32 {
  return node.divisionsLeft;
}

export function sideBound(node: Node, cut: i32, yes: bool): f64 {
  return node.boundsOf(yes)[cut];
}

export function stakeOf(level: Level): f64 {
  return f64(level.stake);
}

export function cutRank(level: Level, cut: i32): i32 {
  return level.rankOfCut(cut);
}

export function cutStake(level: Level, cut: i32): f64 {
  return level.cutStakes[cut];
}
