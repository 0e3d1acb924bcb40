// The row sets along the current path: level 0 holds every row, and each next level a part.
import {
  classCount,
  featureCount,
  labels,
  lossOf,
  spend,
  stakes,
  weights,
  wordCount,
} from "./data";
import { create, Span, span, unset } from "./memory";
import { addRow, createTally, hasFees, Loss, loss, lossOfTally, shareOf, width } from "./terms";
import { classDigits, hasPopcounts, stakeDigits, termCount, weigh } from "./weighing";

/** In place of a feature: the best tree is a leaf, or only a bound on its cost is known. */
export const LEAF = -1;
export const UNSOLVED = -2;

@unmanaged
export class Level {
  parent: Level;
  child: Level;
  bits: Span<u64>;
  /** Zero until the cache has computed it. */
  hash: u64;

  measured: bool;
  size: i32;
  weight: i64;
  stake: i64;
  heaviestClass: i64;
  classWeights: Span<i64>;

  tallied: bool;
  tally: Span<f64>;
  /** The rows' bases, each rounded up, and what that rounding adds to every tree. */
  base: f64;
  rounding: f64;
  /** Per feature, what a split on it costs, where fees make them differ. */
  tolls: Span<f64>;

  listed: bool;
  /** Per feature, (rank << 32 | row) in rising order. Rows of the last rank are left out. */
  entries: Span<u64>;
  firstEntry: Span<i32>;
  entryCapacity: i32;
  /** Per cut that parts these rows: where its yes rows end in `entries`, and their stake. */
  cutEnds: Span<i32>;
  cutStakes: Span<i64>;
  firstCut: Span<i32>;

  /** The root of the best tree, and the splits allowed on each side. */
  feature: i32;
  rank: i32;
  yesSplits: f32;
  noSplits: f32;

  @inline
  rankOfCut(cut: i32): i32 {
    return i32(this.entries[this.cutEnds[cut] - 1] >> 32);
  }
}

export function createLevel(parent: Level): Level {
  const level = create<Level>();
  level.parent = parent;
  level.bits = span<u64>(wordCount);
  level.classWeights = span<i64>(classCount);
  level.tally = createTally();
  if (hasFees) level.tolls = span<f64>(featureCount);
  level.firstEntry = span<i32>(featureCount + 1);
  level.firstCut = span<i32>(featureCount + 1);
  return level;
}

export function childOf(level: Level): Level {
  if (level.child === unset<Level>()) level.child = createLevel(level);
  return level.child;
}

export function choose(level: Level, feature: i32, rank: i32, yes: f32, no: f32): void {
  level.feature = feature;
  level.rank = rank;
  level.yesSplits = yes;
  level.noSplits = no;
}

/** Replaces the level's rows by the other rows of its parent. */
export function flip(level: Level): void {
  const bits = level.bits;
  const all = level.parent.bits;
  for (let word = 0, end = wordCount; word < end; word++) bits[word] ^= all[word];
  forget(level);
}

export function forget(level: Level): void {
  level.hash = 0;
  level.measured = false;
  level.tallied = false;
  level.listed = false;
}

export function tallyOf(level: Level): Span<f64> {
  const tally = level.tally;
  if (level.tallied) return tally;
  tally.clear(width);
  let base: f64 = 0;
  let rounding: f64 = 0;
  let size = 0;
  for (let word = 0; word < wordCount; word++) {
    for (let bits = level.bits[word]; bits !== 0; bits &= bits - 1) {
      const row = (word << 6) + i32(ctz(bits));
      const exact = shareOf(row).base;
      addRow(tally, row);
      base += Math.ceil(exact);
      rounding += Math.ceil(exact) - exact;
      size++;
    }
  }
  level.base = base;
  level.rounding = rounding;
  level.tallied = true;
  spend(10 * size + 8 * wordCount + 100);
  return tally;
}

/** Totals the level's rows, and returns the relaxed cost of a leaf. */
export function measure(level: Level): f64 {
  if (!level.measured) {
    const totals = level.classWeights;
    let size = 0;
    for (let word = 0; word < wordCount; word++) size += i32(popcnt(level.bits[word]));
    const byBits = hasPopcounts && termCount < 2 * size;
    level.stake = byBits ? weighByBits(level) : weighByRows(level);
    level.weight = 0;
    level.heaviestClass = 0;
    for (let label = 0; label < classCount; label++) {
      level.weight += totals[label];
      level.heaviestClass = max(level.heaviestClass, totals[label]);
    }
    level.size = size;
    level.measured = true;
    spend((byBits ? 2 * termCount : 4 * size) + 8 * wordCount + 500);
  }
  if (loss === Loss.Linear) return lossOf(level.stake, level.heaviestClass);
  return lossOfTally(tallyOf(level)) + level.base;
}

/** These two fill in the weights of the classes, and return the stake. */
function weighByBits(level: Level): i64 {
  for (let label = 0; label < classCount; label++) {
    level.classWeights[label] = weigh(classDigits[label], level.bits);
  }
  return weigh(stakeDigits, level.bits);
}

function weighByRows(level: Level): i64 {
  const totals = level.classWeights;
  totals.clear(classCount);
  let stake: i64 = 0;
  for (let word = 0; word < wordCount; word++) {
    for (let bits = level.bits[word]; bits !== 0; bits &= bits - 1) {
      const row = (word << 6) + i32(ctz(bits));
      totals[labels[row]] += weights[row];
      stake += stakes[row];
    }
  }
  return stake;
}
