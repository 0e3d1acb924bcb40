// The search for pure trees over a few thousand rows at most. See docs/search-pure.md.
import { releaseAll, unset } from "../base/memory";
import { newRowSet } from "../base/row-set";
import { anneal, resetAnnealing } from "./anneal";
import { resetBoundaries } from "./boundary";
import { resetCache } from "./cache";
import { fits } from "./fits";
import { Frame, newFrame } from "./frame";
import { resetLemmas, uncite } from "./lemmas";
import { UNFIT } from "./limits";
import { resetLoners } from "./loners";
import { resetPooling } from "./pooling";
import { allRows, resetTable, rowCount } from "./table";
import { Node, newTree, writeTree } from "./tree";
import { resetWitnesses } from "./witnesses";

export { pauseAfter, work } from "../base/work";
export { expansions } from "./branch";
export { findLoners, mostLoners, mostLonersLemma } from "./loners";
export { seedRandom } from "./random";
export { addFeature, scratch, setLabels } from "./table";

/** Where trees pass to and from the host. */
export let tree = unset<Node>();

let root = unset<Frame>();

/** Forgets everything. The host then calls `setLabels`, `addFeature` and `finishLoading`. */
export function startLoading(rows: i32, classes: i32, sides: i32): void {
  releaseAll();
  resetTable(rows, classes, sides);
}

export function finishLoading(cacheBytes: usize): void {
  resetLemmas();
  root = newFrame(newRowSet(), 0);
  tree = newTree(2 * rowCount);
  resetAnnealing();
  resetLoners();
  resetPooling();
  resetBoundaries();
  resetWitnesses(cacheBytes / 4);
  resetCache(cacheBytes - cacheBytes / 4);
}

/** Whether a pure tree is within the limits. If so, it is written to `tree`. */
export function solve(maxSplits: i32, maxDepth: i32): bool {
  root.rows.copy(allRows);
  // An abandoned call leaves its premises behind.
  uncite(0);
  const splits = fits(root, maxSplits, maxDepth);
  if (splits !== UNFIT) writeTree(root, splits, maxDepth, tree);
  return splits !== UNFIT;
}

/** After a failed `solve`: whether the row is one of those that rule a tree out. */
export function isWitness(row: i32): bool {
  return root.witness.has(row) === 1;
}

/** After a failed `solve`, while logging: the lemma that rules a tree out. */
export function refutation(): i32 {
  return root.lemma;
}

/**
 * Makes `tree` pure, whatever it was, and then spends `effort` on making it smaller and keeping
 * it within `maxDepth`.
 */
export function improve(maxDepth: i32, effort: f64, heat: f64): void {
  anneal(root, tree, maxDepth, effort, heat);
}
