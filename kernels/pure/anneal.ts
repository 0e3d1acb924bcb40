// Simulated annealing over pure trees. A move changes one split and refits what lies below it.
import { unset } from "../base/memory";
import { newRowSet, RowSet, setBytes } from "../base/row-set";
import { pauseIfDue, spend, work } from "../base/work";
import { Frame } from "./frame";
import { oneLess } from "./limits";
import { randomBelow, randomShare } from "./random";
import { ABANDONED, costOf, promisingSide, refit, refitSplit } from "./refit";
import { allRows, chainOf, rowCount, rowsOf, rowsOfClass, sideCount } from "./table";
import { Node, newTree } from "./tree";

const FINAL_HEAT = 0.12;

// How often each kind of move is tried.
const REMOVE = 2;
const SUBSTITUTE = 7;
const INSERT = 2;
const LIFT = 5;

let current = unset<Node>();
let proposal = unset<Node>();
let rightInside = unset<RowSet>();
let rightOutside = unset<RowSet>();

export function resetAnnealing(): void {
  current = newTree(2 * rowCount);
  proposal = newTree(2 * rowCount);
  rightInside = newRowSet();
  rightOutside = newRowSet();
}

/** Starts from the template in `best`, and leaves the cheapest tree there. */
export function anneal(frame: Frame, best: Node, depth: i32, effort: f64, heat: f64): void {
  const start = work();
  frame.rows.copy(allRows);
  let cost = refit(frame, best, depth, ABANDONED - 1, current);
  let lowest = cost;
  best.copy(current);
  while (current.splits > 1 && work() - start < effort) {
    pauseIfDue();
    const temperature = heat + ((FINAL_HEAT - heat) * (work() - start)) / effort;
    const tolerance = i32(-temperature * Math.log(randomShare()));
    frame.rows.copy(allRows);
    cost += moveWithin(frame, current, randomBelow(current.splits), depth, tolerance);
    if (cost > lowest) continue;
    lowest = cost;
    best.copy(current);
    spend(current.splits);
  }
}

/** Tries a move at the split with this preorder `index`, and returns the change in cost. */
function moveWithin(frame: Frame, node: Node, index: i32, depth: i32, tolerance: i32): i32 {
  spend(15 + i32(setBytes >> 3));
  if (index === 0) return moveAt(frame, node, depth, tolerance);
  const inside = index <= node.inside.splits;
  const next = inside ? node.inside : node.outside;
  if (inside) frame.rows.setCommon(frame.rows, rowsOf(node.side));
  else frame.rows.setDifference(frame.rows, rowsOf(node.side));
  const skipped = inside ? 1 : 1 + node.inside.splits;
  const before = next.splits;
  const change = moveWithin(frame, next, index - skipped, oneLess(depth), tolerance);
  node.splits += next.splits - before;
  return change;
}

function moveAt(frame: Frame, node: Node, depth: i32, tolerance: i32): i32 {
  const before = costOf(node, depth);
  const after = propose(frame, node, depth, before + tolerance);
  if (after >= ABANDONED) return 0;
  const tail = changetype<usize>(node) + node.bytes;
  const tailBytes = changetype<usize>(current) + current.bytes - tail;
  if (proposal.splits !== node.splits) {
    memory.copy(changetype<usize>(node) + proposal.bytes, tail, tailBytes);
  }
  node.copy(proposal);
  return after - before;
}

function propose(frame: Frame, node: Node, depth: i32, allowed: i32): i32 {
  const kind = randomBelow(REMOVE + SUBSTITUTE + INSERT + LIFT);
  if (kind < REMOVE) {
    return refit(frame, randomBelow(2) ? node.inside : node.outside, depth, allowed, proposal);
  }
  if (kind < REMOVE + SUBSTITUTE) {
    const side = substituteSide(frame, node);
    if (side < 0) return ABANDONED;
    return refitSplit(frame, side, node.inside, node.outside, depth, allowed, proposal);
  }
  // A new test goes on top, and the old subtree guides both of its branches.
  const side = kind < REMOVE + SUBSTITUTE + INSERT ? promisingSide(frame, 8) : descendantSide(node);
  return side === node.side
    ? ABANDONED
    : refitSplit(frame, side, node, node, depth, allowed, proposal);
}

/** The test of a random split, most often one just below `node`. */
function descendantSide(node: Node): i32 {
  let reached = node;
  while (reached.splits > 1 && (reached === node || randomBelow(2) === 0)) {
    const inside = randomBelow(reached.splits - 1) < reached.inside.splits;
    reached = inside ? reached.inside : reached.outside;
  }
  return reached.side;
}

/** Of some random sides, the one that sends fewest rows to a subtree that gets them wrong. */
function substituteSide(frame: Frame, node: Node): i32 {
  const rows = frame.rows;
  rightInside.clear();
  rightOutside.clear();
  collectRight(frame, node.inside, rightInside);
  collectRight(frame, node.outside, rightOutside);
  const size = rows.count();
  const sizeBefore = rows.countCommon(rowsOf(node.side));
  const draws = 2 << randomBelow(6);
  let best = -1;
  let mostRight = i32.MIN_VALUE;
  for (let draw = 0; draw < draws; draw++) {
    const side = draw === 0 ? neighbourOf(node.side) : randomBelow(sideCount);
    const taken = rowsOf(side);
    const right = rightInside.countCommon(taken) - rightOutside.countCommon(taken);
    if (right <= mostRight) continue;
    const count = rows.countCommon(taken);
    if (count === 0 || count === size) continue;
    if (count === sizeBefore && chainOf[side] === chainOf[node.side]) continue;
    best = side;
    mostRight = right;
  }
  spend(draws * (5 + i32(setBytes >> 2)));
  return best;
}

function neighbourOf(side: i32): i32 {
  const distance = 1 + randomBelow(1 << randomBelow(6));
  return max(0, min(sideCount - 1, randomBelow(2) ? side + distance : side - distance));
}

/** Adds to `right` the frame's rows that the subtree labels correctly. */
function collectRight(frame: Frame, node: Node, right: RowSet): void {
  const child = frame.child;
  spend(8 + i32(setBytes >> 2));
  if (node.splits === 0) {
    child.rows.setCommon(frame.rows, rowsOfClass(node.side));
    right.addAll(child.rows);
    return;
  }
  child.rows.setCommon(frame.rows, rowsOf(node.side));
  collectRight(child, node.inside, right);
  child.rows.setDifference(frame.rows, rowsOf(node.side));
  collectRight(child, node.outside, right);
}
