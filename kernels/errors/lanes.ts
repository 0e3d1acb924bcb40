// Scores a vector's worth of cuts at once, each in a SIMD lane: one pass over each feature's sorted
// rows finds the best single split on both sides of them all. Checks are left out.
//
// With a least size for leaves, a split counts if it has rows enough on the largest side in its
// lane's run of cuts, which makes the score a bound for that run.
import { create, nth, Span, span, unset } from "../base/memory";
import { spend } from "../base/work";
import { countsRows, paysFees, writeTolls } from "./costs";
import * as data from "./data";
import { classCount, featureCount, labels, lossOf, rowCount, splitCost } from "./data";
import { Level, membersOf, tallyOf } from "./level";
import { Node, Probe } from "./node";
import { massOf, shareOf, sizeOf } from "./tally";
import { hasFees, minLeaf } from "./terms";
import { between, counterBytes, larger, smaller, VECTOR_BYTES, zeros } from "./vectors";

const MOST_LANES = 8;

/** A vector for each side. */
@unmanaged
class Sides {
  yes: v128;
  no: v128;
}

/** Per class. The rows up to some cut may take any one label; later ones are `switched` to it. */
@unmanaged
class ClassTotals extends Sides {
  yesSeen: v128;
  noSeen: v128;
  yesSwitched: v128;
  noSwitched: v128;
}

const lanes = create<Probe>(MOST_LANES);
const sweptRows = data.pairBytes === 0 ? rowCount : 0;
/** Per row, all ones in the lanes that say yes to it. `totalLanes` puts its weight there. */
const masks = span<v128>(sweptRows);
/** Per row, its signed weight. */
const counters = span<f64>(sweptRows).address;
/** Per row, its count in the lanes whose largest side holds it. */
const supports = create<Sides>(minLeaf > 1 ? sweptRows : 0);
/** The most rows that a split may have on its own yes side. */
const mostRows = create<Sides>();
const classTotals = create<ClassTotals>(classCount);
/** The weight that a leaf, or the best split, gets right. */
const correct = create<Sides>();
/** Per lane and side, what a split on each feature costs. */
const tolls = span<f64>(hasFees ? 2 * MOST_LANES * featureCount : 0);

/** The node for which the lanes are ready, and what follows from it. */
let user = unset<Node>();
let level = unset<Level>();
let rows = unset<Span<i32>>();
let bytes = 0;
let masked = false;

export function laneAt(at: i32): Probe {
  return nth(lanes, at);
}

/** Readies the lanes for a node, and returns how many there are. */
export function beginLanes(node: Node): i32 {
  if (node.usesLanes && user === node) return i32(VECTOR_BYTES) / bytes;
  node.usesLanes = true;
  user = node;
  level = node.level;
  rows = membersOf(level);
  masked = countsRows(node.mode);
  bytes = counterBytes(masked ? max(level.weight, i64(sizeOf(tallyOf(level)))) : level.weight);
  for (let at = 0, end = level.size; at < end; at++) {
    const row = rows[at];
    if (bytes === 2) store<i16>(counters + (row << 1), data.signedWeight(row));
    else if (bytes === 4) store<i32>(counters + (row << 2), data.signedWeight(row));
    else store<f64>(counters + (row << 3), f64(data.signedWeight(row)));
  }
  return i32(VECTOR_BYTES) / bytes;
}

/**
 * Gives the first `count` lanes the costs of their sides. If that leaves a lane empty, it returns
 * the cost of all rows with at most one split, which without fees is what that lane scores.
 */
export function scoreLanes(node: Node, count: i32): f64 {
  if (bytes === 2) return score<i16, i16>(node, count);
  return bytes === 4 ? score<i32, i32>(node, count) : score<f64, i64>(node, count);
}

/** `Bits` is an integer as wide as a counter. */
function score<T, Bits>(node: Node, count: i32): f64 {
  for (let at = 0, end = level.size; at < end; at++) {
    masks[rows[at]] = zeros();
    if (!masked) continue;
    nth(supports, rows[at]).yes = zeros();
    nth(supports, rows[at]).no = v128.splat<T>(shareOf(rows[at]).count as T);
  }
  const charged = paysFees(node.mode);
  for (let at = 0; at < count; at++) {
    markRows<Bits>(laneAt(at), at * sizeof<T>());
    if (charged) findTolls(at);
  }
  totalLanes<T>();
  for (let at = 0; at < count; at++) {
    laneAt(at).yes = lossIn<T>(at, true);
    laneAt(at).no = lossIn<T>(at, false);
  }
  for (let feature = 0; feature < featureCount; feature++) {
    if (level.firstCut[feature] < level.firstCut[feature + 1]) sweep<T>(feature);
    if (!charged && feature + 1 < featureCount) continue;
    for (let at = 0; at < count; at++) {
      const yes = lossIn<T>(at, true) + (charged ? tollsOf(at, true)[feature] : splitCost);
      const no = lossIn<T>(at, false) + (charged ? tollsOf(at, false)[feature] : splitCost);
      if (node.yesSplits > 0) laneAt(at).yes = min(laneAt(at).yes, yes);
      if (node.noSplits > 0) laneAt(at).no = min(laneAt(at).no, no);
    }
    if (charged) correct.yes = correct.no = zeros();
  }
  const perEntry = (classCount === 2 ? 3 : 8) + 3 * i32(masked);
  spend(i64(level.firstEntry[featureCount]) * perEntry + 10 * featureCount * classCount);
  spend((masked ? 30 : 10) * level.size);
  const whole = i64(load<T>(changetype<usize>(correct) + count * sizeof<T>(), 16));
  return min(lossOf(level.stake, level.heaviestClass), lossOf(level.stake, whole) + splitCost);
}

/** The loss on one side of a lane, if it gets right what `correct` says. */
function lossIn<T>(at: i32, yes: bool): f64 {
  const stake = i64(level.cutStakes[laneAt(at).cut]);
  const cell = changetype<usize>(correct) + at * sizeof<T>();
  return lossOf(yes ? stake : level.stake - stake, i64(yes ? load<T>(cell) : load<T>(cell, 16)));
}

function markRows<Bits>(lane: Probe, offset: usize): void {
  const entries = level.entries;
  const column = masks.address + offset;
  for (let at = level.firstEntry[lane.feature], end = level.cutEnds[lane.cut]; at < end; at++) {
    store<Bits>(column + usize(entries[at]) * VECTOR_BYTES, -1 as Bits);
  }
  const alwaysYes = level.cutEnds[lane.first];
  const end = masked ? level.cutEnds[lane.last] : 0;
  for (let at = level.firstEntry[lane.feature]; at < end; at++) {
    const support = changetype<usize>(nth(supports, i32(entries[at]))) + offset;
    store<Bits>(support, load<Bits>(support, 16));
    if (at < alwaysYes) store<Bits>(support, 0 as Bits, 16);
  }
}

function tollsOf(lane: i32, yes: bool): Span<f64> {
  return changetype<Span<f64>>(tolls.address + 8 * (2 * lane + i32(yes)) * featureCount);
}

function findTolls(at: i32): void {
  const lane = laneAt(at);
  let mass: f64 = 0;
  for (let entry = level.firstEntry[lane.feature]; entry < level.cutEnds[lane.cut]; entry++) {
    mass += shareOf(i32(level.entries[entry])).mass;
  }
  writeTolls(tollsOf(at, true), level, lane.feature, mass, splitCost);
  writeTolls(tollsOf(at, false), level, lane.feature, massOf(tallyOf(level)) - mass, splitCost);
}

/** Finds the weight of each class on each side, and what leaves get right. */
function totalLanes<T>(): void {
  memory.fill(changetype<usize>(classTotals), 0, classCount * offsetof<ClassTotals>());
  let yesFirst = zeros();
  let yesLead = zeros();
  for (let at = 0, end = level.size; at < end; at++) {
    const row = rows[at];
    const yes = v128.and(v128.load_splat<T>(counters + row * sizeof<T>()), masks[row]);
    masks[row] = yes;
    yesFirst = v128.add<T>(yesFirst, larger<T>(yes, zeros()));
    yesLead = v128.add<T>(yesLead, yes);
    if (classCount === 2) continue;
    nth(classTotals, labels[row]).yes = v128.add<T>(nth(classTotals, labels[row]).yes, yes);
  }
  correct.yes = correct.no = zeros();
  for (let label = 0; label < classCount; label++) {
    const totals = nth(classTotals, label);
    if (classCount === 2) totals.yes = label === 0 ? yesFirst : v128.sub<T>(yesFirst, yesLead);
    totals.no = v128.sub<T>(v128.splat<T>(level.classWeights[label] as T), totals.yes);
    takeCorrect<T>(totals.yes, totals.no);
  }
  mostRows.yes = mostRows.no = v128.splat<T>(-minLeaf as T);
  for (let at = 0, end = masked ? level.size : 0; at < end; at++) {
    mostRows.yes = v128.add<T>(mostRows.yes, nth(supports, rows[at]).yes);
    mostRows.no = v128.add<T>(mostRows.no, nth(supports, rows[at]).no);
  }
}

/** Types that stand for a switch, so that each setting gets a loop of its own. */
type Masked = f32;
type Unmasked = i32;

/** Raises `correct` to what the best split on the feature gets right. */
function sweep<T>(feature: i32): void {
  if (classCount === 2 && masked) sweepTwoClasses<T, Masked>(feature);
  else if (classCount === 2) sweepTwoClasses<T, Unmasked>(feature);
  else if (masked) sweepManyClasses<T, Masked>(feature);
  else sweepManyClasses<T, Unmasked>(feature);
}

/** The best split is where the first class leads most, or trails most, among the rows so far. */
function sweepTwoClasses<T, Masking>(feature: i32): void {
  const entries = level.entries;
  const rowMasks = masks;
  const rowCounters = counters;
  const least = v128.splat<T>(minLeaf as T);
  let yesHigh = zeros();
  let yesLow = zeros();
  let noHigh = zeros();
  let noLow = zeros();
  let yes = zeros();
  let all = zeros();
  let yesSize = zeros();
  let noSize = zeros();
  let cutEnd = level.cutEnds.address + 4 * level.firstCut[feature];
  const end = level.cutEnds[level.firstCut[feature + 1] - 1];
  for (let at = level.firstEntry[feature]; at < end; ) {
    const entry = entries[at++];
    const weight = v128.load_splat<T>(rowCounters + usize(entry) * sizeof<T>());
    yes = v128.add<T>(yes, rowMasks[i32(entry)]);
    all = v128.add<T>(all, weight);
    if (isFloat<Masking>()) {
      yesSize = v128.add<T>(yesSize, nth(supports, i32(entry)).yes);
      noSize = v128.add<T>(noSize, nth(supports, i32(entry)).no);
    }
    if (at < load<i32>(cutEnd)) continue;
    cutEnd += 4;
    let yesLead = yes;
    let noLead = v128.sub<T>(all, yes);
    if (isFloat<Masking>()) {
      yesLead = v128.and(yesLead, between<T>(yesSize, least, mostRows.yes));
      noLead = v128.and(noLead, between<T>(noSize, least, mostRows.no));
    }
    yesHigh = larger<T>(yesHigh, yesLead);
    yesLow = smaller<T>(yesLow, yesLead);
    noHigh = larger<T>(noHigh, noLead);
    noLow = smaller<T>(noLow, noLead);
  }
  const second = nth(classTotals, 1);
  takeCorrect<T>(v128.add<T>(second.yes, yesHigh), v128.add<T>(second.no, noHigh));
  takeCorrect<T>(v128.sub<T>(classTotals.yes, yesLow), v128.sub<T>(classTotals.no, noLow));
}

function sweepManyClasses<T, Masking>(feature: i32): void {
  const entries = level.entries;
  const rowLabels = labels;
  const rowMasks = masks;
  const rowCounters = counters;
  const least = v128.splat<T>(minLeaf as T);
  let yesSize = zeros();
  let noSize = zeros();
  let yesLead = zeros();
  let noLead = zeros();
  let yesLeadAtCut = zeros();
  let noLeadAtCut = zeros();
  let cutEnd = level.cutEnds.address + 4 * level.firstCut[feature];
  const end = level.cutEnds[level.firstCut[feature + 1] - 1];
  for (let at = level.firstEntry[feature]; at < end; ) {
    const entry = entries[at++];
    const totals = nth(classTotals, rowLabels[i32(entry)]);
    const weight = v128.load_splat<T>(rowCounters + usize(entry) * sizeof<T>());
    const yes = rowMasks[i32(entry)];
    const no = v128.sub<T>(weight, yes);
    const yesSeen = v128.add<T>(totals.yesSeen, yes);
    const noSeen = v128.add<T>(totals.noSeen, no);
    totals.yesSeen = yesSeen;
    totals.noSeen = noSeen;
    yesLead = larger<T>(yesLead, yesSeen);
    noLead = larger<T>(noLead, noSeen);
    totals.yesSwitched = v128.add<T>(larger<T>(totals.yesSwitched, yesLeadAtCut), yes);
    totals.noSwitched = v128.add<T>(larger<T>(totals.noSwitched, noLeadAtCut), no);
    if (isFloat<Masking>()) {
      yesSize = v128.add<T>(yesSize, nth(supports, i32(entry)).yes);
      noSize = v128.add<T>(noSize, nth(supports, i32(entry)).no);
    }
    if (at < load<i32>(cutEnd)) continue;
    cutEnd += 4;
    const yesAllowed = between<T>(yesSize, least, mostRows.yes);
    const noAllowed = between<T>(noSize, least, mostRows.no);
    yesLeadAtCut = isFloat<Masking>() ? v128.bitselect(yesLead, yesLeadAtCut, yesAllowed) : yesLead;
    noLeadAtCut = isFloat<Masking>() ? v128.bitselect(noLead, noLeadAtCut, noAllowed) : noLead;
  }
  for (let label = 0; label < classCount; label++) {
    const totals = nth(classTotals, label);
    const yes = v128.add<T>(larger<T>(totals.yesSwitched, yesLeadAtCut), totals.yes);
    const no = v128.add<T>(larger<T>(totals.noSwitched, noLeadAtCut), totals.no);
    takeCorrect<T>(v128.sub<T>(yes, totals.yesSeen), v128.sub<T>(no, totals.noSeen));
    totals.yesSeen = totals.noSeen = totals.yesSwitched = totals.noSwitched = zeros();
  }
}

function takeCorrect<T>(yes: v128, no: v128): void {
  correct.yes = larger<T>(correct.yes, yes);
  correct.no = larger<T>(correct.no, no);
}
