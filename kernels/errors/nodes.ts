// What one node costs under the task's terms, and which of its cuts they allow. `below` is how
// many levels the node lies under the end of the host's path.
import { featureCount, spend, splitCost } from "./data";
import { checkedLeaf, prior, writeFees } from "./host";
import { Level, measure, tallyOf } from "./level";
import {
  hasChecks,
  hasFees,
  hasPrior,
  Mode,
  massOf,
  minLeaf,
  shareOf,
  sizeOf,
  weighRow,
} from "./terms";

/** What `findSupported` found: the first and last cut that leave enough rows on both sides. */
export let firstSupported = 0;
export let lastSupported = 0;

export function leafCost(level: Level, mode: Mode, below: i32): f64 {
  const relaxed = measure(level);
  if (mode === Mode.Relaxed) return relaxed;
  const tally = tallyOf(level);
  if (sizeOf(tally) < minLeaf) return Infinity;
  if (mode === Mode.Monotone) return relaxed;
  const cost = hasChecks ? level.base + checkedLeaf(tally.address) : relaxed;
  return cost + leafPrior(level, below);
}

export function leafPrior(level: Level, below: i32): f64 {
  return hasPrior ? prior(below, availableTests(level, 1), false) : 0;
}

/** Works out what a split on each feature costs. `after` is the parent's feature, if `below`. */
export function setTolls(level: Level, mode: Mode, after: i32): void {
  if (mode === Mode.Relaxed || !hasFees) return;
  const tolls = level.tolls;
  const mass = massOf(tallyOf(level));
  let toll = splitCost;
  if (hasPrior && mode === Mode.Exact) {
    toll += prior(i32(after >= 0), availableTests(level, i32.MAX_VALUE), true);
  }
  writeFees(after, tolls.address);
  for (let feature = 0; feature < featureCount; feature++) {
    tolls[feature] = withFee(toll, tolls[feature], mass);
  }
  spend(6 * featureCount + 100);
}

/** An infinite fee bars the test even where the rows are all ghosts. */
export function withFee(toll: f64, fee: f64, mass: f64): f64 {
  return fee === Infinity ? fee : toll + fee * mass;
}

export function tollOf(level: Level, mode: Mode, feature: i32): f64 {
  return mode === Mode.Relaxed || !hasFees ? splitCost : level.tolls[feature];
}

/** For a listed level. */
export function findSupported(level: Level, mode: Mode, feature: i32): void {
  firstSupported = level.firstCut[feature];
  lastSupported = level.firstCut[feature + 1] - 1;
  if (mode === Mode.Relaxed || minLeaf <= 1) return;
  const most = sizeOf(tallyOf(level)) - minLeaf;
  let size: f64 = 0;
  let at = level.firstEntry[feature];
  for (let cut = firstSupported; cut <= lastSupported; cut++) {
    for (const end = level.cutEnds[cut]; at < end; at++) {
      size += shareOf(i32(level.entries[at])).count;
    }
    if (size < minLeaf) firstSupported = cut + 1;
    if (size > most) lastSupported = cut - 1;
  }
  spend(3 * (at - level.firstEntry[feature]) + 20);
}

/** Applies `weighRow` to the rows between two cuts of one feature. */
export function ghostRows(level: Level, lower: i32, upper: i32, change: i32): void {
  for (let at = level.cutEnds[lower]; at < level.cutEnds[upper]; at++) {
    weighRow(i32(level.entries[at]), change);
  }
  spend(10 * i64(level.cutEnds[upper] - level.cutEnds[lower]));
}

/** How many different cuts leave enough rows on both sides; counting stops near `enough`. */
function availableTests(level: Level, enough: i32): i32 {
  // Listing a leaf would take longer than finding its first test among its parent's rows.
  const source = level.listed ? level : level.parent;
  const least = max(1, minLeaf);
  const most = sizeOf(tallyOf(level)) - least;
  let tests = 0;
  for (let feature = 0; feature < featureCount && tests < enough && least <= most; feature++) {
    let size: f64 = 0;
    let rank = -1;
    const start = source.firstEntry[feature];
    let at = start;
    for (; at < source.firstEntry[feature + 1] && tests < enough; at++) {
      const entry = source.entries[at];
      if (((level.bits[i32(entry) >> 6] >> entry) & 1) === 0) continue;
      tests += i32(i32(entry >> 32) !== rank && size >= least && size <= most);
      rank = i32(entry >> 32);
      size += shareOf(i32(entry)).count;
    }
    tests += i32(size >= least && size <= most);
    spend(5 * (at - start) + 10);
  }
  return tests;
}
