// Solves the two sides of one cut, as far as it takes to close it and perhaps its neighbours.
import { spend } from "../base/work";
import { leafCost, pathOf, tollOf } from "./costs";
import { errorCost, pairBytes } from "./data";
import { flip, Level } from "./level";
import { descend } from "./lists";
import { Node, Probe } from "./node";
import { report } from "./notes";
import { affordable, DEEPEST_RELAXATION, fullSplits, quickBound, relaxes, solve } from "./solve";
import { solveStump } from "./stump";
import { haunt } from "./tally";
import { isMonotone, Loss, loss, Mode, minLeaf } from "./terms";

/** Tells the order of the features whether a cut has beaten its limit. */
declare function noteTry(feature: i32, won: bool): void;

/** A shorter run of cuts is solved cut by cut as fast as it is bounded. */
const SHORTEST_RUN = 2;

/**
 * Afterwards the table holds the cut's cost, or a bound of `limit` or more. Under constraints,
 * easier problems come first: they may close the cut, and its neighbours too.
 */
export function solveCut(node: Node, probe: Probe, limit: f64): void {
  const depth = node.depth;
  const isFree =
    node.mode === Mode.Relaxed ||
    pathOf(sideOf(node, probe.feature, probe.cut, true), node.mode) === 0;
  probe.yes = probe.no = 0;
  // The sides have half the rows, so they count as one level deeper, up to the deepest.
  if (
    !isFree &&
    depth > 1 &&
    relaxes(node.level, depth === DEEPEST_RELAXATION ? depth : depth + 1)
  ) {
    if (closes(node, probe, limit, Mode.Relaxed)) return;
  }
  if (!isFree && !isMonotone) {
    const isLong = depth === 2 && pairBytes === 0 && probe.last - probe.first >= SHORTEST_RUN;
    if ((isLong || (depth === 1 && loss !== Loss.Linear)) && closesRun(node, probe, limit)) return;
    probe.first = probe.last = probe.cut;
  }
  probe.yes = node.yes[probe.cut];
  probe.no = node.no[probe.cut];
  const closed = closes(node, probe, limit, isFree ? Mode.Relaxed : node.mode);
  if (depth > 1) noteTry(probe.feature, !closed);
}

/** Whether it is the price of splits, more than the limits, that keeps the node's trees small. */
export function paysPerSplit(node: Node, limit: f64): bool {
  return affordable(limit) < min(fullSplits(node.depth + 1), node.yesSplits + node.noSplits + 1);
}

/** Raises the probe's bounds to the optima of its sides, or until the cut cannot beat `limit`. */
function closes(node: Node, probe: Probe, limit: f64, mode: Mode): bool {
  const room = limit - tollOf(node.level, node.mode, probe.feature);
  const perSplit = node.depth > 1 && paysPerSplit(node, limit);
  const target = perSplit ? room : widened(node, probe, room);
  // One side must cost under half the total, which is far easier to refute.
  const cap = perSplit ? Math.ceil(room / 2) : Infinity;
  // Under constraints a small side often has errors for sure, which narrows the large one.
  const first = startsWithYes(
    node,
    probe,
    perSplit || (mode !== Mode.Relaxed && probe.first === probe.last),
  );
  const side = sideOf(node, probe.feature, probe.cut, !first);
  if (node.depth > 1)
    lift(node, probe, !first, quickBound(side, node.depth, node.splitsOf(!first), mode));
  flip(side);
  solveSide(node, probe, side, first, target, cap, mode);
  const capped = perSplit && node.boundsOf(first)[probe.cut] >= cap;
  flip(side);
  solveSide(node, probe, side, !first, target, Infinity, mode);
  if (capped) flip(side);
  if (capped) solveSide(node, probe, side, first, target, Infinity, mode);
  probe.everywhere = mode === Mode.Relaxed && node.depth > 1;
  report(node, probe, mode === node.mode ? min(limit, node.costOf(probe)) : limit);
  return node.costOf(probe) >= limit;
}

/**
 * The same for bounds that hold along the whole run of cuts despite a least size for leaves. The
 * rows that other cuts of the run would add to a side are there as ghosts, which only fill its leaves.
 */
function closesRun(node: Node, probe: Probe, limit: f64): bool {
  const target = widened(node, probe, limit - tollOf(node.level, node.mode, probe.feature));
  const first = startsWithYes(node, probe, false);
  for (let turn = 0, yes = first; turn < 2; turn++, yes = !yes) {
    const end = minLeaf <= 1 ? probe.cut : yes ? probe.last : probe.first;
    hauntRows(node.level, probe.cut, end, 1);
    solveSide(
      node,
      probe,
      sideOf(node, probe.feature, end, yes),
      yes,
      target,
      Infinity,
      Mode.Monotone,
    );
    hauntRows(node.level, probe.cut, end, -1);
  }
  probe.everywhere = false;
  report(node, probe, limit);
  return node.costOf(probe) >= limit;
}

function hauntRows(level: Level, cut: i32, other: i32, change: i32): void {
  for (let at = level.cutEnds[min(cut, other)]; at < level.cutEnds[max(cut, other)]; at++) {
    haunt(i32(level.entries[at]), change);
    spend(10);
  }
}

function sideOf(node: Node, feature: i32, cut: i32, yes: bool): Level {
  return descend(node.level, feature, node.level.rankOfCut(cut), yes);
}

function solveSide(
  node: Node,
  probe: Probe,
  side: Level,
  yes: bool,
  target: f64,
  cap: f64,
  mode: Mode,
): void {
  // NaN if the other side has no tree at all.
  const limit = min(cap, target - node.boundsOf(!yes)[probe.cut]);
  const floor = yes ? probe.yes : probe.no;
  const splits = node.splitsOf(yes);
  if (!((mode === Mode.Monotone ? floor : node.boundsOf(yes)[probe.cut]) < limit)) return;
  // The cache would only fill up with the sides of a tree of depth 2.
  if (node.depth > 1)
    lift(node, probe, yes, solve(node.inner, side, node.depth, splits, limit, floor, mode));
  else lift(node, probe, yes, splits > 0 ? solveStump(side, mode) : leafCost(side, mode));
}

function lift(node: Node, probe: Probe, yes: bool, bound: f64): void {
  if (yes) probe.yes = max(probe.yes, bound);
  else probe.no = max(probe.no, bound);
  const bounds = node.boundsOf(yes);
  bounds[probe.cut] = max(bounds[probe.cut], bound);
}

/** A bound that passes the limit by the stake up to the ends of the run closes all its cuts. */
function widened(node: Node, probe: Probe, room: f64): f64 {
  const stakes = node.level.cutStakes;
  const reach = max(
    stakes[probe.cut] - stakes[probe.first],
    stakes[probe.last] - stakes[probe.cut],
  );
  return room + min(reach * errorCost, room);
}

/** First comes the side that is cheaper to solve or, if they are alike, likelier to close the cut. */
function startsWithYes(node: Node, probe: Probe, smallerFirst: bool): bool {
  if (node.yesSplits !== node.noSplits) return node.yesSplits < node.noSplits;
  return 2 * node.level.cutStakes[probe.cut] <= f64(node.level.stake) === smallerFirst;
}
