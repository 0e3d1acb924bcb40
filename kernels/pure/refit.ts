// Builds a pure tree that follows a template as far as it helps. Splits that have become idle
// go, impure leaves grow, and small subtrees are solved exactly.
import { setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { fits } from "./fits";
import { Frame } from "./frame";
import { impurityAfter } from "./impurity";
import { oneLess, UNFIT, UNLIMITED } from "./limits";
import { randomBelow } from "./random";
import { classmatesOf, isPure, rowsOf, sideCount, sidesOf } from "./table";
import { Node, writeTree } from "./tree";

/** What a split costs beyond the depth limit. Within it, a split costs 1. */
const OVERFLOW_COST = 16;
/** Subtrees that could fit these limits are solved exactly. */
const EXACT_SPLITS = 2;
const EXACT_DEPTH = 2;

export const ABANDONED = 1 << 28;

export function splitCost(depth: i32): i32 {
  return depth > 0 ? 1 : OVERFLOW_COST;
}

/** `depth` is what is left of the limit, and may be negative. */
export function costOf(node: Node, depth: i32): i32 {
  if (node.splits <= max(0, depth)) return node.splits;
  if (depth <= 0) return node.splits * OVERFLOW_COST;
  return 1 + costOf(node.inside, depth - 1) + costOf(node.outside, depth - 1);
}

/** Returns the cost of the tree written to `out`, or `ABANDONED` rather than exceed `allowed`. */
export function refit(frame: Frame, template: Node, depth: i32, allowed: i32, out: Node): i32 {
  const rows = frame.rows;
  spend(20 + i32(setBytes >> 1));
  if (isPure(rows)) {
    out.makeLeaf(rows);
    return allowed < 0 ? ABANDONED : 0;
  }
  if (allowed < splitCost(depth)) return ABANDONED;
  const size = rows.count();
  let guide = template;
  while (guide.splits > 0) {
    const taken = rows.countCommon(rowsOf(guide.side));
    if (taken > 0 && taken < size) break;
    guide = taken > 0 ? guide.inside : guide.outside;
  }
  if (guide.splits > 0) {
    return refitSplit(frame, guide.side, guide.inside, guide.outside, depth, allowed, out);
  }
  if (solveExactly(frame, 1, UNLIMITED, out)) return splitCost(depth);
  if (allowed < 2) return ABANDONED;
  return refitSplit(frame, promisingSide(frame, 24), guide, guide, depth, allowed, out);
}

/** As `refit`, for a template given by its parts. `side` must split the rows. */
export function refitSplit(
  frame: Frame,
  side: i32,
  inside: Node,
  outside: Node,
  depth: i32,
  allowed: i32,
  out: Node,
): i32 {
  const child = frame.child;
  const below = oneLess(depth);
  // Exact solving may yet win back a split.
  const slack = allowed <= EXACT_SPLITS ? 1 : 0;
  let cost = splitCost(depth);
  child.rows.setCommon(frame.rows, rowsOf(side));
  cost += refit(child, inside, below, allowed + slack - cost, out.inside);
  if (cost >= ABANDONED) return ABANDONED;
  child.rows.setDifference(frame.rows, rowsOf(side));
  cost += refit(child, outside, below, allowed + slack - cost, out.outside);
  if (cost >= ABANDONED) return ABANDONED;
  out.makeSplit(side);

  if (
    cost > out.splits &&
    depth >= 2 &&
    depth <= EXACT_DEPTH &&
    solveExactly(frame, UNLIMITED, depth, out)
  ) {
    cost = out.splits;
  }
  while (out.splits >= 2 && out.splits <= EXACT_SPLITS + 1) {
    if (!solveExactly(frame, out.splits - 1, cost > out.splits ? UNLIMITED : depth, out)) break;
    cost = costOf(out, depth);
  }
  return cost > allowed ? ABANDONED : cost;
}

function solveExactly(frame: Frame, maxSplits: i32, maxDepth: i32, out: Node): bool {
  const splits = fits(frame, maxSplits, maxDepth);
  if (splits !== UNFIT) writeTree(frame, splits, maxDepth, out);
  return splits !== UNFIT;
}

/** The purest of some random sides, each of which splits the rows. They must be impure. */
export function promisingSide(frame: Frame, draws: i32): i32 {
  const rows = frame.rows;
  const row = rows.first();
  frame.open.setDifference(sidesOf(row), sidesOf(rows.firstOutside(classmatesOf(row))));
  let best = frame.open.next(0);
  let lowest = f32.POSITIVE_INFINITY;
  for (let draw = 0; draw < draws; draw++) {
    const side = randomBelow(sideCount);
    const impurity = impurityAfter(rows, rowsOf(side), false);
    if (impurity >= lowest) continue;
    best = side;
    lowest = impurity;
  }
  return best;
}
