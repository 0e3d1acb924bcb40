// Solves the two sides of a node's probe, as far as it takes to close that cut and its neighbours.
import { spend } from "../base/work";
import { leafCost, modeAt, tollOf } from "./costs";
import { errorCost, pairBytes } from "./data";
import { Level } from "./level";
import { descend } from "./lists";
import { Node } from "./node";
import { report } from "./notes";
import { DEEPEST_RELAXATION, quickBound, relaxes, solve } from "./solve";
import { solveStump } from "./stump";
import { haunt } from "./tally";
import { isLinear, isMonotone, Mode, minLeaf } from "./terms";

/** Tells the order of the features whether a cut has beaten its limit. */
declare function noteTry(feature: i32, won: bool): void;

/** A shorter run of cuts is solved cut by cut as fast as it is bounded. */
const SHORTEST_RUN = 2;

/**
 * Afterwards the table holds the cut's cost, or a bound of `limit` or more. Under constraints,
 * easier problems come first: they may close the cut, and its neighbours too.
 */
export function solveCut(node: Node, limit: f64): void {
  const probe = node.probe;
  const depth = node.depth;
  const mode = node.mode === Mode.Relaxed ? node.mode : modeAt(sideOf(node, true), node.mode);
  probe.yes = probe.no = 0;
  // The sides have half the rows, so they count as one level deeper, up to the deepest.
  const deeper = depth === DEEPEST_RELAXATION ? depth : depth + 1;
  const triesRelaxed = mode !== Mode.Relaxed && depth > 1 && relaxes(node.level, deeper, mode);
  if (triesRelaxed && closes(node, limit, Mode.Relaxed)) return;
  if (mode !== Mode.Relaxed && !isMonotone) {
    const isLong = depth === 2 && pairBytes === 0 && probe.last - probe.first >= SHORTEST_RUN;
    const triesRun = isLong || (depth === 1 && !isLinear);
    if (triesRun && closes(node, limit, Mode.Monotone)) return;
    probe.first = probe.last = probe.cut;
  }
  probe.yes = node.yes[probe.cut];
  probe.no = node.no[probe.cut];
  const closed = closes(node, limit, mode);
  if (depth > 1) noteTry(probe.feature, !closed);
}

/** Raises the probe's bounds to the optima of its sides, or until the cut cannot beat `limit`. */
function closes(node: Node, limit: f64, mode: Mode): bool {
  const probe = node.probe;
  const stakes = node.level.cutStakes;
  const stake = stakes[probe.cut];
  const room = limit - tollOf(node.level, node.mode, probe.feature);
  const perSplit = node.depth > 1 && node.paysPerSplit(limit);
  // A bound that passes the limit by the stake up to the ends of the run closes all its cuts.
  const reach = max(stake - stakes[probe.first], stakes[probe.last] - stake);
  const target = perSplit ? room : room + min(reach * errorCost, 3 * room);
  // One side must cost under half the total, which is far easier to refute.
  const cap = perSplit ? Math.ceil(room / 2) : Infinity;
  // First comes the side that is cheaper to solve or, if they are alike, likelier to close the cut.
  // Under constraints a small side often has errors for sure, which narrows the large one.
  const smallerFirst = perSplit || (mode !== Mode.Relaxed && reach === 0);
  const bySize = 2 * stake <= f64(node.level.stake) === smallerFirst;
  const first = node.yesSplits === node.noSplits ? bySize : node.yesSplits < node.noSplits;
  probe.mode = mode;
  if (node.depth > 1) {
    lift(node, !first, quickBound(sideOf(node, !first), node.depth, node.splitsOf(!first), mode));
  }
  solveSide(node, first, target, cap);
  const capped = perSplit && node.boundsOf(first)[probe.cut] >= cap;
  solveSide(node, !first, target, Infinity);
  if (capped) solveSide(node, first, target, Infinity);
  report(node, probe, mode === node.mode ? min(limit, node.costOf(probe)) : limit);
  return node.costOf(probe) >= limit;
}

/**
 * A monotone bound must hold along the probe's run despite a least size for leaves. So the rows
 * that other cuts of the run would add to the side are there as ghosts, which only fill its leaves.
 */
function solveSide(node: Node, yes: bool, target: f64, cap: f64): void {
  const probe = node.probe;
  const mode = probe.mode;
  // NaN if the other side has no tree at all.
  const limit = min(cap, target - node.boundsOf(!yes)[probe.cut]);
  const floor = yes ? probe.yes : probe.no;
  if (!((mode === Mode.Monotone ? floor : node.boundsOf(yes)[probe.cut]) < limit)) return;
  const end = yes ? probe.last : probe.first;
  const widest = mode === Mode.Monotone && minLeaf > 1 ? end : probe.cut;
  hauntRows(node.level, probe.cut, widest, 1);
  const side = descend(node.level, probe.feature, node.level.rankOfCut(widest), yes);
  const splits = node.splitsOf(yes);
  // The cache would only fill up with the sides of trees of depth 2.
  if (node.depth === 1) lift(node, yes, splits > 0 ? solveStump(side, mode) : leafCost(side, mode));
  else lift(node, yes, solve(node.inner, side, node.depth, splits, limit, floor, mode));
  hauntRows(node.level, probe.cut, widest, -1);
}

function hauntRows(level: Level, cut: i32, other: i32, change: i32): void {
  for (let at = level.cutEnds[min(cut, other)]; at < level.cutEnds[max(cut, other)]; at++) {
    haunt(i32(level.entries[at]), change);
    spend(10);
  }
}

function sideOf(node: Node, yes: bool): Level {
  return descend(node.level, node.probe.feature, node.level.rankOfCut(node.probe.cut), yes);
}

function lift(node: Node, yes: bool, bound: f64): void {
  if (yes) node.probe.yes = max(node.probe.yes, bound);
  else node.probe.no = max(node.probe.no, bound);
  const bounds = node.boundsOf(yes);
  bounds[node.probe.cut] = max(bounds[node.probe.cut], bound);
}
