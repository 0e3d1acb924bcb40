// The best tree of depth 2 on data with many thresholds. Scored root cuts bound the cuts between
// them, so each feature is a queue of ever narrower intervals, most of which are never entered.
import { MOST_LANES } from "./batch";
import { errorCost, featureCount, lossOf, work } from "./data";
import { beginLanes, costOfWhole, Lane, lanes, scoreLane, scoreLanes } from "./lanes";
import { choose, Level } from "./level";
import { cutAt, list } from "./lists";
import { create, Span, span, unset } from "./memory";
import { findSupported, firstSupported, lastSupported, setTolls, tollOf } from "./nodes";
import { hasChecks, hasFees, hasPrior, Loss, loss, Mode, minLeaf, slack } from "./terms";

/** The open cuts from `first` to `last`, with the costs of both sides at a cut on either hand. */
@unmanaged
class Interval {
  next: Interval;
  feature: i32;
  first: i32;
  last: i32;
  lowStake: i64;
  lowYes: f64;
  lowNo: f64;
  highStake: i64;
  highYes: f64;
  highNo: f64;
}

let level = unset<Level>();
let mode = Mode.Relaxed;
let yesMaySplit = false;
let noMaySplit = false;
let limit: f64 = 0;
let laneCount = 0;
let wholeIsKnown = false;
let head = unset<Interval>();
let tail = unset<Interval>();
let spare = unset<Interval>();
let batch = unset<Span<Interval>>();

/** Starts to look for a tree with its root in every `step`th feature, counted from `from`. */
export function beginSweeps(
  on: Level,
  within: Mode,
  yes: bool,
  no: bool,
  from: i32,
  step: i32,
): void {
  if (batch === unset<Span<Interval>>()) batch = span<Interval>(MOST_LANES);
  while (head !== unset<Interval>()) discard(dequeue());
  list(on);
  level = on;
  mode = within;
  yesMaySplit = yes;
  noMaySplit = no;
  limit = Infinity;
  laneCount = beginLanes(on, mode, yes, no);
  wholeIsKnown = loss !== Loss.Linear || mode !== Mode.Relaxed;
  setTolls(on, mode, -1);
  for (let feature = from; feature < featureCount; feature += step) {
    findSupported(on, mode, feature);
    enqueue(openInterval(feature, firstSupported, lastSupported));
  }
}

/** After `beginSweeps`: starts with this test, if it is allowed. A good guess prunes the most. */
export function sweepFirst(feature: i32, rank: i32): void {
  const cut = cutAt(level, feature, rank);
  findSupported(level, mode, feature);
  if (cut >= firstSupported && cut <= lastSupported) pushFront(openInterval(feature, cut, cut));
}

function openInterval(feature: i32, first: i32, last: i32): Interval {
  const interval = freshInterval();
  memory.fill(changetype<usize>(interval), 0, offsetof<Interval>());
  interval.feature = feature;
  interval.first = first;
  interval.last = last;
  interval.highStake = level.stake;
  return interval;
}

/**
 * Looks for trees that cost under `below`, for about `effort` or until one costs `floor`. Says
 * whether the search is over.
 */
export function advanceSweeps(effort: f64, below: f64, floor: f64): bool {
  limit = min(limit, below);
  const deadline = work() + effort;
  while (head !== unset<Interval>() && limit > floor) {
    if (work() > deadline) return false;
    scoreNextBatch();
  }
  return true;
}

/** The cost of the best tree found, which the level is told, or else the lowest `below`. */
export function sweptCost(): f64 {
  return limit;
}

/** A lower bound on the trees that the search covers. */
export function sweptBound(): f64 {
  let bound = limit;
  for (let interval = head; interval !== unset<Interval>(); interval = interval.next) {
    bound = min(bound, boundOf(interval));
  }
  return bound;
}

/** A row's stake leaves out its fees. */
function knowsStakes(): bool {
  return mode === Mode.Relaxed || !hasFees;
}

function boundOf(interval: Interval): f64 {
  const outer = interval.highYes + interval.lowNo - lossOf(interval.highStake, interval.lowStake);
  const sides = max(interval.lowYes + interval.highNo, knowsStakes() ? outer : 0);
  return tollOf(level, mode, interval.feature) + max(0, sides - slack);
}

/** Drops the cuts too near either end to beat the limit, and says whether any remain. */
function narrow(interval: Interval): bool {
  if (boundOf(interval) >= limit) return false;
  if (!knowsStakes()) return true;
  const room = limit - tollOf(level, mode, interval.feature) + slack;
  const lowExcess = interval.lowYes + interval.lowNo - room;
  const highExcess = interval.highYes + interval.highNo - room;
  if (lowExcess >= 0) {
    interval.first = firstCutAbove(interval, interval.lowStake + i64(lowExcess) / i64(errorCost));
  }
  if (highExcess >= 0) {
    const firstClosed = interval.highStake - i64(highExcess) / i64(errorCost);
    interval.last = firstCutAbove(interval, firstClosed - 1) - 1;
  }
  return interval.first <= interval.last;
}

function firstCutAbove(interval: Interval, stake: i64): i32 {
  let low = interval.first;
  for (let high = interval.last + 1; low < high; ) {
    const middle = (low + high) >> 1;
    if (level.cutStakes[middle] > stake) high = middle;
    else low = middle + 1;
  }
  return low;
}

function scoreNextBatch(): void {
  // The first batch keeps a lane empty, which scores the level's rows as a whole.
  const usable = wholeIsKnown ? laneCount : laneCount - 1;
  let count = 0;
  while (count < usable && head !== unset<Interval>()) {
    const interval = dequeue();
    if (narrow(interval)) batch[count++] = interval;
    else discard(interval);
  }
  if (count === 0) return;
  let filled = 0;
  for (let at = 0; at < count; at++) {
    const interval = batch[at];
    const width = i64(interval.last - interval.first + 1);
    const share = shareOf(interval, usable - filled, count - at);
    for (let part = 1; part <= share; part++) {
      const lane = lanes[filled++];
      lane.feature = interval.feature;
      lane.cut = interval.first - 1 + i32(((width + 1) * part) / (share + 1));
      lane.first = interval.first;
      lane.last = interval.last;
    }
  }
  scoreLanes(filled, min(mode, Mode.Monotone));
  if (!wholeIsKnown) {
    for (let at = 0; at < count; at++) boundByWhole(batch[at]);
    for (let each = head; each !== unset<Interval>(); each = each.next) boundByWhole(each);
    wholeIsKnown = true;
  }
  for (let at = 0, lane = 0; at < count; at++) {
    const interval = batch[at];
    for (const end = lane + shareOf(interval, usable - lane, count - at); lane < end; lane++) {
      divide(interval, lanes[lane]);
      tryLane(lanes[lane]);
    }
    enqueue(interval);
  }
}

/** When intervals are few, each gets several lanes. */
function shareOf(interval: Interval, lanesLeft: i32, intervalsLeft: i32): i32 {
  return min(lanesLeft / intervalsLeft, interval.last - interval.first + 1);
}

function boundByWhole(interval: Interval): void {
  interval.highYes = costOfWhole(laneCount - 1, yesMaySplit);
  interval.lowNo = costOfWhole(laneCount - 1, noMaySplit);
}

/** Takes in a lane's scores: queues the cuts below it, and leaves those above in `interval`. */
function divide(interval: Interval, lane: Lane): void {
  const stake = level.cutStakes[lane.cut];
  const below = freshInterval();
  memory.copy(changetype<usize>(below), changetype<usize>(interval), offsetof<Interval>());
  below.last = lane.cut - 1;
  below.highStake = stake;
  below.highYes = lane.yes;
  below.highNo = lane.no;
  enqueue(below);
  interval.first = lane.cut + 1;
  interval.lowStake = stake;
  interval.lowYes = lane.yes;
  interval.lowNo = lane.no;
}

/** Takes the lane's tree if it beats the limit. Scores that are only bounds are followed up. */
function tryLane(lane: Lane): void {
  const toll = tollOf(level, mode, lane.feature);
  if (toll + lane.yes + lane.no >= limit) return;
  if (mode !== Mode.Relaxed && minLeaf > 1 && lane.first < lane.last) {
    const alone = openInterval(lane.feature, lane.cut, lane.cut);
    alone.lowYes = lane.yes;
    alone.highNo = lane.no;
    pushFront(alone);
    return;
  }
  if (mode === Mode.Exact && (hasChecks || hasPrior)) scoreLane(lane, mode);
  if (toll + lane.yes + lane.no >= limit) return;
  limit = toll + lane.yes + lane.no;
  const rank = level.rankOfCut(lane.cut);
  choose(level, lane.feature, rank, f32(lane.yes < lane.yesLeaf), f32(lane.no < lane.noLeaf));
}

function freshInterval(): Interval {
  if (spare === unset<Interval>()) return create<Interval>();
  const interval = spare;
  spare = interval.next;
  return interval;
}

function discard(interval: Interval): void {
  interval.next = spare;
  spare = interval;
}

function enqueue(interval: Interval): void {
  if (interval.first > interval.last) {
    discard(interval);
    return;
  }
  interval.next = unset<Interval>();
  if (head === unset<Interval>()) head = interval;
  else tail.next = interval;
  tail = interval;
}

function pushFront(interval: Interval): void {
  interval.next = head;
  if (head === unset<Interval>()) tail = interval;
  head = interval;
}

function dequeue(): Interval {
  const interval = head;
  head = interval.next;
  return interval;
}
