// Lower bounds on both sides of every cut of a node. One rule fills them in: a set of rows costs
// at least as much as any other set, less the stake of the rows that only the other set has.
// That holds for the relaxed problem, whose bounds are bounds under any terms too.
import { create, Span, span } from "../base/memory";
import { RowSet } from "../base/row-set";
import { spend } from "../base/work";
import { findSupported, firstSupported, lastSupported, paysFees, tollOf } from "./costs";
import { classCount, errorCost, featureCount, stakes } from "./data";
import { hasDigits, restrict, restrictedCount, weigh } from "./digits";
import { tallyOf } from "./level";
import { descend, rowsPassing } from "./lists";
import { Node, Probe, Run } from "./node";
import { enqueue } from "./runs";
import { addRow, fillNoTally, noTally, width, yesTally } from "./tally";
import { allowsSplit, hasChecks, Mode, slack } from "./terms";
import { zeros } from "./vectors";

export function fillTable(node: Node): void {
  const level = node.level;
  const count = level.firstCut[featureCount];
  if (node.capacity <= count + 1) {
    node.capacity = max(count + 2, 2 * node.capacity);
    node.yes = span<f64>(node.capacity);
    node.no = span<f64>(node.capacity);
    node.taken = span<bool>(node.capacity);
    node.runs = create<Run>(node.capacity);
  }
  node.yes.clear(count);
  node.no.clear(count);
  node.taken.clear(count);
  spend(2 * i64(count));
  node.head = node.tail = 0;
  for (let at = 0; at < node.orderCount; at++) {
    const feature = node.depth > 1 ? node.order[at] : at;
    findSupported(level, node.mode, feature);
    enqueue(node, feature, firstSupported, lastSupported, false);
    if (node.mode !== Mode.Relaxed) closeForbidden(node, feature);
  }
}

/** `whole` is a relaxed bound on all the level's rows, under the limits of either side. */
export function boundByWhole(node: Node, whole: f64): void {
  const last = node.level.firstCut[featureCount] - 1;
  liftRun(node, true, 0, last, whole, f64(node.level.stake));
  liftRun(node, false, 0, last, whole, 0);
}

/** Passes a bound for one side of a cut that has this `stake` to the cuts `from` up to `to`. */
function liftRun(node: Node, yes: bool, from: i32, to: i32, known: f64, stake: f64): void {
  const bounds = node.boundsOf(yes);
  const cutStakes = node.level.cutStakes;
  const slope = f64x2.splat(yes ? errorCost : -errorCost);
  for (let at = from << 3; at < to << 3; at += 16) {
    const moved = f64x2.sub(v128.load(cutStakes.address + at), f64x2.splat(stake));
    const change = f64x2.pmin(zeros(), f64x2.mul(moved, slope));
    const bound = f64x2.add(f64x2.splat(known - slack), change);
    v128.store(bounds.address + at, f64x2.pmax(v128.load(bounds.address + at), bound));
  }
  if (from > to) return;
  const missing = i64(yes ? stake - cutStakes[to] : cutStakes[to] - stake);
  lift(bounds, to, known - slack, max(0, missing));
  spend(to - from);
}

function closeForbidden(node: Node, feature: i32): void {
  const level = node.level;
  const checked = hasChecks && node.mode === Mode.Exact;
  yesTally.clear(width);
  let at = level.firstEntry[feature];
  for (let cut = level.firstCut[feature]; cut < level.firstCut[feature + 1]; cut++) {
    if (cut < firstSupported || cut > lastSupported) node.yes[cut] = Infinity;
    if (!checked) continue;
    for (const end = level.cutEnds[cut]; at < end; at++) addRow(yesTally, i32(level.entries[at]));
    fillNoTally(tallyOf(level));
    if (!allowsSplit(yesTally.address, noTally.address)) node.yes[cut] = Infinity;
    spend(100);
  }
}

/** A lower bound on every tree that starts with a split. */
export function leastBound(node: Node): f64 {
  let least = Infinity;
  for (let feature = 0, cut = 0; feature < featureCount; feature++) {
    const toll = tollOf(node.level, node.mode, feature);
    for (const end = node.level.firstCut[feature + 1]; cut < end; cut++) {
      if (toll + node.yes[cut] + node.no[cut] < least) least = toll + node.yes[cut] + node.no[cut];
    }
  }
  return least;
}

/** Enters the probe's bounds. They need reach only the cuts that may still cost under `limit`. */
export function spread(node: Node, probe: Probe, limit: f64): void {
  const cut = probe.cut;
  lift(node.yes, cut, probe.yes, 0);
  lift(node.no, cut, probe.no, 0);
  if (probe.mode === Mode.Relaxed && node.depth > 1) spreadEverywhere(node, probe, limit);
  else {
    // A row's stake leaves out its fees, so with them a bound passes only to larger sides.
    const both = !paysFees(node.mode);
    const stake = node.level.cutStakes[cut];
    liftRun(node, true, both ? probe.first : cut, probe.last, probe.yes, stake);
    liftRun(node, false, probe.first, both ? probe.last : cut, probe.no, stake);
  }
}

function spreadEverywhere(node: Node, probe: Probe, limit: f64): void {
  const level = node.level;
  const yes = probe.yes - slack;
  const no = probe.no - slack;
  const source = descend(level, probe.feature, level.rankOfCut(probe.cut), true).rows;
  const terms = restrict(classCount, source);
  const yesStake = i64(level.cutStakes[probe.cut]);
  const noStake = level.stake - yesStake;
  // A bound under one side's limits holds under the other's if those are no wider.
  const yesForNo = node.yesSplits >= node.noSplits ? yes : 0;
  const noForYes = node.noSplits >= node.yesSplits ? no : 0;
  for (let feature = 0; feature < featureCount; feature++) {
    const room = feature === probe.feature ? Infinity : limit - tollOf(level, node.mode, feature);
    let first = level.firstCut[feature];
    let last = level.firstCut[feature + 1] - 1;
    while (last >= first && node.yes[last] + node.no[last] >= room) last--;
    while (first < last && node.yes[first] + node.no[first] >= room) first++;
    if (last < first) continue;
    let at = level.firstEntry[feature];
    const byRows = i64(level.cutEnds[last] - at);
    const byDigits = hasDigits ? min(i64(restrictedCount) * (last - first + 1), byRows) : byRows;
    let inYes: i64 = 0;
    for (let cut = first; cut <= last; cut++) {
      if (byDigits < byRows) inYes = weigh(terms, rowsPassing(feature, level.rankOfCut(cut)));
      else inYes += stakeAmong(source, level.entries, at, level.cutEnds[cut]);
      at = level.cutEnds[cut];
      const inNo = i64(level.cutStakes[cut]) - inYes;
      lift(node.yes, cut, yes, yesStake - inYes);
      lift(node.yes, cut, noForYes, noStake - inNo);
      lift(node.no, cut, no, inNo);
      lift(node.no, cut, yesForNo, inYes);
    }
    spend(2 * byDigits + 10 * (last - first) + 30);
  }
}

/** The stake of the entries from `start` to `end` that are in `rows`. */
function stakeAmong(rows: RowSet, entries: Span<u64>, start: i32, end: i32): i64 {
  const rowStakes = stakes;
  let total: i64 = 0;
  for (let at = start; at < end; at++) {
    total += rowStakes[i32(entries[at])] & -i64(rows.has(i32(entries[at])));
  }
  return total;
}

function lift(bounds: Span<f64>, cut: i32, known: f64, missing: i64): void {
  const bound = known - f64(missing) * errorCost;
  if (bound > bounds[cut]) bounds[cut] = bound;
}
