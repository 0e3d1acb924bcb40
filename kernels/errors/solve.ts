// Dynamic programming with branch and bound over sets of rows. Limits may be infinite.
import { pauseIfDue, work } from "../base/work";
import { advance, begin } from "./branch";
import { keep, recall } from "./cache";
import { choiceOf, featureOf, LEAF, UNSOLVED } from "./choice";
import { leafCost, modeAt, placeOf } from "./costs";
import { affordable, fullSplits, pairBytes, splitCost } from "./data";
import { Level, tallyOf } from "./level";
import { Node } from "./node";
import { solveByPairs } from "./pairs";
import { classBound, solveStump } from "./stump";
import { sizeOf } from "./tally";
import * as terms from "./terms";
import { isLinear, Mode, minLeaf } from "./terms";

/** Deeper than this, the constraints may be all that makes a subproblem easy. */
export const DEEPEST_RELAXATION = 3;

/**
 * The least cost of the level's rows if it is under `limit`; the level is then told that tree's
 * root. Otherwise a lower bound of `limit` or more. `floor` is a lower bound known already.
 */
export function solve(
  node: Node,
  level: Level,
  maxDepth: f64,
  splits: f64,
  limit: f64,
  floor: f64,
  within: Mode,
): f64 {
  const mode = modeAt(level, within);
  const depth = min(maxDepth, splits);
  let bound = max(floor, recall(level, depth, splits, mode));
  if (bound >= limit || featureOf(level.choice) !== UNSOLVED) return bound;

  pauseIfDue();
  const leaf = leafCost(level, mode);
  const wanted = min(limit, leaf);
  const allowed = min(min(splits, fullSplits(depth)), mostSplits(level, mode));
  bound = max(bound, allowed > 0 ? min(leaf, splitBound(level, mode)) : leaf);
  bound = max(bound, classBound(level, allowed));
  node.guess = choiceOf(LEAF);
  if (mode === Mode.Exact && bound < wanted && allowed > 1 && relaxes(level, depth, mode)) {
    const relaxed = solve(node.inner, level, depth, splits, wanted, 0, Mode.Relaxed);
    if (relaxed < wanted) node.guess = level.choice;
    bound = max(bound, relaxed);
  }
  level.choice = choiceOf(LEAF);
  if (bound >= wanted) return min(bound, leaf);

  const start = work();
  const most = min(allowed, affordable(wanted));
  const byPairs = pairBytes > 0 && min(depth, most) === 2;
  let cost: f64;
  if (most < 2) cost = solveStump(level, mode);
  else if (byPairs) cost = solveByPairs(level, i32(most), mode, wanted);
  else {
    if (most === 2) begin(node, level, 2, 2, mode);
    else begin(node, level, depth, splits < affordable(wanted) ? splits : Infinity, mode);
    cost = branch(node, wanted, bound);
  }
  const leastUntried = most < allowed && most <= 2 ? (most + 1) * splitCost : Infinity;
  if (cost >= leastUntried) level.choice = choiceOf(UNSOLVED);
  cost = max(bound, min(cost, leastUntried));
  if (cost >= leaf) level.choice = choiceOf(LEAF);
  keep(level, depth, splits, mode, min(cost, leaf), work() - start);
  return min(cost, leaf);
}

/** As `solve`, for the trees that start with a split. The node has begun. */
function branch(node: Node, limit: f64, floor: f64): f64 {
  const level = node.level;
  let best = limit;
  let choice = choiceOf(UNSOLVED);
  while (best > floor && node.divisionsLeft > 0) {
    const cost = advance(node, best, floor);
    if (cost >= best) continue;
    best = cost;
    choice = level.choice;
  }
  level.choice = choice;
  return best < limit ? best : node.bound;
}

/** A lower bound from the cache, and from what constraints leave of a small set of rows. */
export function quickBound(level: Level, depth: f64, splits: f64, mode: Mode): f64 {
  const known = recall(level, depth, splits, mode);
  if (known > 0 || modeAt(level, mode) !== Mode.Exact) return known;
  return min(leafCost(level, mode), splitBound(level, mode));
}

/** Whether the relaxed problem is worth solving first, for its bounds and its root. */
export function relaxes(level: Level, depth: f64, mode: Mode): bool {
  if (depth > DEEPEST_RELAXATION || mode === Mode.Relaxed) return depth <= DEEPEST_RELAXATION;
  // Only a linear loss has a faster kernel for it.
  if (!isLinear) return terms.hasChecks || terms.hasPrior;
  return sizeOf(tallyOf(level)) >= minLeaf * f64(1 << i32(depth));
}

/** The most splits that the constraints allow on the level's rows. */
function mostSplits(level: Level, mode: Mode): f64 {
  if (mode !== Mode.Exact) return Infinity;
  if (terms.hasChecks && !terms.allowsRows(tallyOf(level).address)) return 0;
  return minLeaf > 1 ? Math.floor(sizeOf(tallyOf(level)) / minLeaf) - 1 : Infinity;
}

function splitBound(level: Level, mode: Mode): f64 {
  if (mode !== Mode.Exact) return 0;
  if (mostSplits(level, mode) <= 0) return Infinity;
  return terms.splitBound(placeOf(level), tallyOf(level).address, level.base);
}
