// Scores a vector's worth of root cuts at once: one pass over each feature's sorted rows finds the
// best single split on both sides of them all. Each root cut has a SIMD lane.
//
// With a least size for leaves, a lane has a range of cuts as well. A split then counts if it has
// rows enough on the largest side in that range, which makes the score a bound for the range.
import { classCount, labels, rowCount, spend, weights, wordCount } from "./data";
import { Level, tallyOf } from "./level";
import { allocate, Span, span, unset } from "./memory";
import { Mode, minLeaf, shareOf, sizeOf } from "./terms";
import { between, counterBytes, larger, smaller, VECTOR_BYTES, zeros } from "./vectors";

export const MOST_LANES = 8;

/** The weight that each side gets right, in the order of `results`. */
export enum Outcome {
  YesLeaf = 0,
  YesSplit = 1,
  NoLeaf = 2,
  NoSplit = 3,
}

/** Per class, a vector for each field. */
@unmanaged
class ClassTotals {
  yesSeen: v128;
  noSeen: v128;
  /** As `switched` in stump.ts. */
  yesSwitched: v128;
  noSwitched: v128;
  yesTotal: v128;
  noTotal: v128;
}

let level = unset<Level>();
let bytes = 0;
let rows = unset<Span<i32>>();
/** Per row, all ones in the lanes whose cut says yes to it. */
let masks: usize = 0;
/** Per row, its weight as a counter; negative for the second of two classes. */
let counters: usize = 0;
/** Per row, two vectors: its count in the lanes whose largest yes side, and no side, holds it. */
let supports: usize = 0;
let masked = false;
let classTotals: usize = 0;
let results = unset<Span<v128>>();

/** Readies batches on a listed level, and returns how many cuts one holds. */
export function beginBatches(on: Level, mode: Mode): i32 {
  if (masks === 0) {
    rows = span<i32>(rowCount);
    masks = allocate(u64(rowCount) * VECTOR_BYTES);
    counters = allocate(u64(rowCount) << 3);
    classTotals = allocate(classCount * offsetof<ClassTotals>());
    results = span<v128>(4);
    if (minLeaf > 1) supports = allocate(u64(rowCount + 1) * 2 * VECTOR_BYTES);
  }
  level = on;
  masked = mode !== Mode.Relaxed && minLeaf > 1;
  bytes = counterBytes(masked ? max(on.weight, i64(sizeOf(tallyOf(on)))) : on.weight);
  for (let word = 0, count = 0; word < wordCount; word++) {
    for (let bits = on.bits[word]; bits !== 0; bits &= bits - 1) {
      const row = (word << 6) + i32(ctz(bits));
      const weight = classCount === 2 ? weights[row] * (1 - 2 * labels[row]) : weights[row];
      rows[count++] = row;
      if (bytes === 2) store<i16>(counters + (row << 1), weight);
      else if (bytes === 4) store<i32>(counters + (row << 2), weight);
      else store<f64>(counters + (row << 3), f64(weight));
    }
  }
  return i32(VECTOR_BYTES) / bytes;
}

/** Empties the lanes. One that stays without a cut says no to every row. */
export function clearLanes(): void {
  for (let at = 0, end = level.size; at < end; at++) {
    v128.store(masks + rows[at] * VECTOR_BYTES, zeros());
  }
  if (!masked) return;
  if (bytes === 2) clearSupports<i16>();
  else if (bytes === 4) clearSupports<i32>();
  else clearSupports<f64>();
}

function supportOf(row: i32): usize {
  return supports + usize(row) * 2 * VECTOR_BYTES;
}

function clearSupports<T>(): void {
  for (let at = 0, end = level.size; at < end; at++) {
    v128.store(supportOf(rows[at]), zeros());
    v128.store(supportOf(rows[at]), v128.splat<T>(shareOf(rows[at]).count as T), 16);
  }
}

/** Puts a cut in a lane, with the range of cuts that it stands for. */
export function setLane(lane: i32, feature: i32, cut: i32, first: i32, last: i32): void {
  if (bytes === 2) markRows<i16>(lane, feature, cut, first, last);
  else if (bytes === 4) markRows<i32>(lane, feature, cut, first, last);
  else markRows<i64>(lane, feature, cut, first, last);
}

function markRows<Bits>(lane: i32, feature: i32, cut: i32, first: i32, last: i32): void {
  const entries = level.entries;
  const offset = lane * sizeof<Bits>();
  const column = masks + offset;
  for (let at = level.firstEntry[feature], end = level.cutEnds[cut]; at < end; at++) {
    store<Bits>(column + usize(entries[at]) * VECTOR_BYTES, -1 as Bits);
  }
  if (!masked) return;
  const alwaysYes = level.cutEnds[first];
  for (let at = level.firstEntry[feature], end = level.cutEnds[last]; at < end; at++) {
    const support = supportOf(i32(entries[at])) + offset;
    store<Bits>(support, load<Bits>(support, 16));
    if (at < alwaysYes) store<Bits>(support, 0 as Bits, 16);
  }
}

/** Scores the leaves of all lanes. It comes after `setLane`, and before `scoreSplits`. */
export function scoreLeaves(): void {
  if (bytes === 2) totalLanes<i16>();
  else if (bytes === 4) totalLanes<i32>();
  else totalLanes<f64>();
}

/** Scores the best split on the features from `from` up to `to`. */
export function scoreSplits(from: i32, to: i32): void {
  if (bytes === 2) score<i16>(from, to);
  else if (bytes === 4) score<i32>(from, to);
  else score<f64>(from, to);
}

export function correctIn(lane: i32, outcome: Outcome): i64 {
  const address = results.address + outcome * VECTOR_BYTES + lane * bytes;
  if (bytes === 2) return load<i16>(address);
  return bytes === 4 ? i64(load<i32>(address)) : i64(load<f64>(address));
}

function totalsOf(label: i32): ClassTotals {
  return changetype<ClassTotals>(classTotals + label * offsetof<ClassTotals>());
}

function totalLanes<T>(): void {
  memory.fill(classTotals, 0, classCount * offsetof<ClassTotals>());
  if (classCount === 2) totalTwoClasses<T>();
  else totalManyClasses<T>();
  results.clear(4);
  for (let label = 0; label < classCount; label++) {
    const totals = totalsOf(label);
    totals.noTotal = v128.sub<T>(v128.splat<T>(level.classWeights[label] as T), totals.yesTotal);
    results[Outcome.YesLeaf] = larger<T>(results[Outcome.YesLeaf], totals.yesTotal);
    results[Outcome.NoLeaf] = larger<T>(results[Outcome.NoLeaf], totals.noTotal);
  }
  spend((masked ? 30 : 10) * level.size);
  if (!masked) return;
  // The row past the last holds the most rows that a split may have on its own yes side.
  let yesMost = v128.splat<T>(-minLeaf as T);
  let noMost = yesMost;
  for (let at = 0, end = level.size; at < end; at++) {
    yesMost = v128.add<T>(yesMost, v128.load(supportOf(rows[at])));
    noMost = v128.add<T>(noMost, v128.load(supportOf(rows[at]), 16));
  }
  v128.store(supportOf(rowCount), yesMost);
  v128.store(supportOf(rowCount), noMost, 16);
}

function totalTwoClasses<T>(): void {
  const rowMasks = masks;
  const rowCounters = counters;
  let yesFirst = zeros();
  let yesLead = zeros();
  for (let at = 0, end = level.size; at < end; at++) {
    const weight = v128.load_splat<T>(rowCounters + rows[at] * sizeof<T>());
    const yes = v128.and(weight, v128.load(rowMasks + rows[at] * VECTOR_BYTES));
    yesFirst = v128.add<T>(yesFirst, larger<T>(yes, zeros()));
    yesLead = v128.add<T>(yesLead, yes);
  }
  totalsOf(0).yesTotal = yesFirst;
  totalsOf(1).yesTotal = v128.sub<T>(yesFirst, yesLead);
}

function totalManyClasses<T>(): void {
  for (let at = 0; at < level.size; at++) {
    const row = rows[at];
    const totals = totalsOf(labels[row]);
    const weight = v128.load_splat<T>(counters + row * sizeof<T>());
    const yes = v128.and(weight, v128.load(masks + row * VECTOR_BYTES));
    totals.yesTotal = v128.add<T>(totals.yesTotal, yes);
  }
}

function score<T>(from: i32, to: i32): void {
  results[Outcome.YesSplit] = results[Outcome.YesLeaf];
  results[Outcome.NoSplit] = results[Outcome.NoLeaf];
  if (classCount === 2) {
    if (masked) sweepTwoClasses<T, Masked>(from, to);
    else sweepTwoClasses<T, Unmasked>(from, to);
  }
  for (let feature = from; feature < to && classCount > 2; feature++) {
    if (level.firstCut[feature] === level.firstCut[feature + 1]) continue;
    if (masked) sweepManyClasses<T, Masked>(feature);
    else sweepManyClasses<T, Unmasked>(feature);
  }
  const entryCount = i64(level.firstEntry[to] - level.firstEntry[from]);
  spend(
    entryCount * ((classCount === 2 ? 3 : 8) + 3 * i32(masked)) + 10 * (to - from) * classCount,
  );
}

/** Types that stand for a switch, so that each setting gets a loop of its own. */
type Masked = f32;
type Unmasked = i32;

/** The best split is where the first class leads most, or trails most, among the rows so far. */
function sweepTwoClasses<T, Masking>(from: i32, to: i32): void {
  const entries = level.entries;
  const rowMasks = masks;
  const rowCounters = counters;
  const least = v128.splat<T>(minLeaf as T);
  const most = supportOf(rowCount);
  let yesHigh = zeros();
  let yesLow = zeros();
  let noHigh = zeros();
  let noLow = zeros();
  for (let feature = from; feature < to; feature++) {
    let yes = zeros();
    let all = zeros();
    let yesSize = zeros();
    let noSize = zeros();
    const end = level.firstEntry[feature + 1];
    for (let at = level.firstEntry[feature]; at < end; at++) {
      const entry = entries[at];
      const weight = v128.load_splat<T>(rowCounters + usize(entry) * sizeof<T>());
      yes = v128.add<T>(yes, v128.and(weight, v128.load(rowMasks + usize(entry) * VECTOR_BYTES)));
      all = v128.add<T>(all, weight);
      if (isFloat<Masking>()) {
        yesSize = v128.add<T>(yesSize, v128.load(supportOf(i32(entry))));
        noSize = v128.add<T>(noSize, v128.load(supportOf(i32(entry)), 16));
      }
      if ((entry ^ entries[at + 1]) >> 32 === 0 && at + 1 < end) continue;
      let yesLead = yes;
      let noLead = v128.sub<T>(all, yes);
      if (isFloat<Masking>()) {
        yesLead = v128.and(yesLead, between<T>(yesSize, least, v128.load(most)));
        noLead = v128.and(noLead, between<T>(noSize, least, v128.load(most, 16)));
      }
      yesHigh = larger<T>(yesHigh, yesLead);
      yesLow = smaller<T>(yesLow, yesLead);
      noHigh = larger<T>(noHigh, noLead);
      noLow = smaller<T>(noLow, noLead);
    }
  }
  const first = totalsOf(0);
  const second = totalsOf(1);
  results[Outcome.YesSplit] = larger<T>(
    v128.add<T>(second.yesTotal, yesHigh),
    v128.sub<T>(first.yesTotal, yesLow),
  );
  results[Outcome.NoSplit] = larger<T>(
    v128.add<T>(second.noTotal, noHigh),
    v128.sub<T>(first.noTotal, noLow),
  );
}

function sweepManyClasses<T, Masking>(feature: i32): void {
  const entries = level.entries;
  const rowLabels = labels;
  const rowMasks = masks;
  const rowCounters = counters;
  const least = v128.splat<T>(minLeaf as T);
  const most = supportOf(rowCount);
  let yesSize = zeros();
  let noSize = zeros();
  let yesLead = zeros();
  let noLead = zeros();
  let yesLeadAtCut = zeros();
  let noLeadAtCut = zeros();
  for (let at = level.firstEntry[feature], end = level.firstEntry[feature + 1]; at < end; at++) {
    const entry = entries[at];
    const totals = totalsOf(rowLabels[i32(entry)]);
    const weight = v128.load_splat<T>(rowCounters + usize(entry) * sizeof<T>());
    const yes = v128.and(weight, v128.load(rowMasks + usize(entry) * VECTOR_BYTES));
    const no = v128.sub<T>(weight, yes);
    const yesSeen = v128.add<T>(totals.yesSeen, yes);
    const noSeen = v128.add<T>(totals.noSeen, no);
    totals.yesSeen = yesSeen;
    totals.noSeen = noSeen;
    totals.yesSwitched = v128.add<T>(larger<T>(totals.yesSwitched, yesLeadAtCut), yes);
    totals.noSwitched = v128.add<T>(larger<T>(totals.noSwitched, noLeadAtCut), no);
    yesLead = larger<T>(yesLead, yesSeen);
    noLead = larger<T>(noLead, noSeen);
    if (isFloat<Masking>()) {
      yesSize = v128.add<T>(yesSize, v128.load(supportOf(i32(entry))));
      noSize = v128.add<T>(noSize, v128.load(supportOf(i32(entry)), 16));
    }
    if ((entry ^ entries[at + 1]) >> 32 === 0 && at + 1 < end) continue;
    if (isFloat<Masking>()) {
      const yesAllowed = between<T>(yesSize, least, v128.load(most));
      const noAllowed = between<T>(noSize, least, v128.load(most, 16));
      yesLeadAtCut = v128.bitselect(yesLead, yesLeadAtCut, yesAllowed);
      noLeadAtCut = v128.bitselect(noLead, noLeadAtCut, noAllowed);
    } else {
      yesLeadAtCut = yesLead;
      noLeadAtCut = noLead;
    }
  }
  for (let label = 0; label < classCount; label++) {
    const totals = totalsOf(label);
    const yesRest = v128.sub<T>(totals.yesTotal, totals.yesSeen);
    const noRest = v128.sub<T>(totals.noTotal, totals.noSeen);
    const yes = v128.add<T>(larger<T>(totals.yesSwitched, yesLeadAtCut), yesRest);
    const no = v128.add<T>(larger<T>(totals.noSwitched, noLeadAtCut), noRest);
    results[Outcome.YesSplit] = larger<T>(results[Outcome.YesSplit], yes);
    results[Outcome.NoSplit] = larger<T>(results[Outcome.NoSplit], no);
    totals.yesSeen = zeros();
    totals.noSeen = zeros();
    totals.yesSwitched = zeros();
    totals.noSwitched = zeros();
  }
}
