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
  const firstCut = node.level.firstCut;
  for (let feature = 0; feature < featureCount; feature++) {
    passOn(node, true, firstCut[feature + 1], firstCut[feature], whole, f64(node.level.stake));
    passOn(node, false, firstCut[feature] - 1, firstCut[feature + 1] - 1, whole, 0);
  }
}

/**
 * Passes a bound on one side of the cut `from`, which has this `stake`, along the cuts up to `to`.
 * It goes two cuts at a time, and stops where they know better, as those beyond mostly do too.
 */
function passOn(node: Node, yes: bool, from: i32, to: i32, known: f64, stake: f64): void {
  const bounds = node.boundsOf(yes);
  const cutStakes = node.level.cutStakes;
  const slope = from < to === yes ? 0 : yes ? errorCost : -errorCost;
  const step = from < to ? 2 : -2;
  let cut = from < to ? from + 1 : from - 2;
  for (let left = abs(to - from); left > 1; left -= 2, cut += step) {
    const moved = f64x2.sub(v128.load(cutStakes.address + (cut << 3)), f64x2.splat(stake));
    const bound = f64x2.add(f64x2.splat(known - slack), f64x2.mul(moved, f64x2.splat(slope)));
    const before = v128.load(bounds.address + (cut << 3));
    if (!v128.any_true(f64x2.gt(bound, before))) break;
    v128.store(bounds.address + (cut << 3), f64x2.pmax(before, bound));
  }
  if (from !== to) lift(bounds, to, known - slack + (cutStakes[to] - stake) * slope);
  spend(abs(cut - from));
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
  lift(node.yes, cut, probe.yes);
  lift(node.no, cut, probe.no);
  if (probe.mode === Mode.Relaxed && node.depth > 1) spreadEverywhere(node, probe, limit);
  else {
    const stake = node.level.cutStakes[cut];
    passOn(node, true, cut, probe.last, probe.yes, stake);
    passOn(node, false, cut, probe.first, probe.no, stake);
    // A row's stake leaves out its fees, so with them a bound passes only to larger sides.
    if (paysFees(node.mode)) return;
    passOn(node, true, cut, probe.first, probe.yes, stake);
    passOn(node, false, cut, probe.last, probe.no, stake);
  }
}

function spreadEverywhere(node: Node, probe: Probe, limit: f64): void {
  const level = node.level;
  const source = descend(level, probe.feature, level.rankOfCut(probe.cut), true).rows;
  const terms = restrict(classCount, source);
  const stake = level.cutStakes[probe.cut];
  // Each pair is for the yes and the no side of another cut. A bound under one side's limits holds
  // under the other's if those are no wider.
  const same = f64x2(probe.yes - slack, probe.no - slack);
  const noForYes = node.noSplits >= node.yesSplits ? probe.no - slack : 0;
  const crossed = f64x2(noForYes, node.yesSplits >= node.noSplits ? probe.yes - slack : 0);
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
      const inNo = level.cutStakes[cut] - f64(inYes);
      const bySame = less(same, stake - f64(inYes), inNo);
      const byCrossed = less(crossed, f64(level.stake) - stake - inNo, f64(inYes));
      const best = f64x2.pmax(f64x2(node.yes[cut], node.no[cut]), f64x2.pmax(bySame, byCrossed));
      node.yes[cut] = f64x2.extract_lane(best, 0);
      node.no[cut] = f64x2.extract_lane(best, 1);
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

function less(bounds: v128, yesMissing: f64, noMissing: f64): v128 {
  return f64x2.sub(bounds, f64x2.mul(f64x2(yesMissing, noMissing), f64x2.splat(errorCost)));
}

function lift(bounds: Span<f64>, cut: i32, bound: f64): void {
  if (bound > bounds[cut]) bounds[cut] = bound;
}
