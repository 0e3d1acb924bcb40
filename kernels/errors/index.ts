// The search for fewest errors, and for every other cost. See docs/search-errors.md.
// src/engines/search/errors/kernel.ts declares this interface, where a level or node is a number.
import { unset } from "../base/memory";
import { choiceOf, featureOf, LEAF, rankOf, splitsOf } from "./choice";
import { pairBytes, splitCost } from "./data";
import { prepareDigits } from "./digits";
import { Level } from "./level";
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
export { classBound, survey } from "./stump";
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
  const choice = level.choice;
  emit(featureOf(choice), rankOf(choice));
  for (let side = 0; side < 2 && featureOf(choice) !== LEAF; side++) {
    const child = descend(level, featureOf(choice), rankOf(choice), side === 0);
    const splits = splitsOf(choice, side === 0);
    const least = solve(outermost, child, depth - 1, splits, cost - splitCost + 1, 0, mode);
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
  node.guess = choiceOf(feature, rank);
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
