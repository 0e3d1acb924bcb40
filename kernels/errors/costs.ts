// What one node costs under the task's terms, and which of its cuts they allow.
import { Span } from "../base/memory";
import { spend } from "../base/work";
import { featureCount, splitCost } from "./data";
import { Level, measure, tallyOf } from "./level";
import { massOf, noTally, shareOf, sizeOf, yesTally } from "./tally";
import * as terms from "./terms";
import { hasChecks, hasFees, hasPrior, isMonotone, Mode, minLeaf } from "./terms";

/** What `findSupported` found: the first and last cut that leave enough rows on both sides. */
export let firstSupported = 0;
export let lastSupported = 0;

/** The host's number for the terms that hold at the level. Threads agree on 0 and 1. */
export function pathOf(level: Level, mode: Mode): i32 {
  if (mode === Mode.Relaxed) return 0;
  if (!hasFees) return i32(!isMonotone);
  if (level.path < 0) {
    if (level.after >= 0) pathOf(level.parent, mode);
    const parent = changetype<usize>(level.parent);
    level.path = terms.enterPath(changetype<usize>(level), parent, level.after);
  }
  return level.path;
}

/** `mode`, unless none of its terms holds at the level. */
export function modeAt(level: Level, mode: Mode): Mode {
  return pathOf(level, mode) === 0 ? Mode.Relaxed : mode;
}

/** The level's address, once the host knows its path. */
export function placeOf(level: Level): usize {
  pathOf(level, Mode.Exact);
  return changetype<usize>(level);
}

export function leafCost(level: Level, mode: Mode): f64 {
  const relaxed = measure(level);
  if (pathOf(level, mode) === 0) return relaxed;
  const tally = tallyOf(level);
  if (sizeOf(tally) < minLeaf) return Infinity;
  if (mode === Mode.Monotone) return relaxed;
  return (hasChecks ? level.base + terms.checkedLeaf(tally.address) : relaxed) + leafPrior(level);
}

export function leafPrior(level: Level): f64 {
  return hasPrior ? terms.prior(placeOf(level), 0, availableTests(level, 1), false) : 0;
}

/** What two leaves with `yesTally` and `noTally` cost under the checks. */
export function checkedLeaves(): f64 {
  if (!terms.allowsSplit(yesTally.address, noTally.address)) return Infinity;
  return terms.checkedLeaf(yesTally.address) + terms.checkedLeaf(noTally.address);
}

export function paysFees(mode: Mode): bool {
  return hasFees && mode !== Mode.Relaxed;
}

/** Whether a leaf may have too few rows. */
export function countsRows(mode: Mode): bool {
  return minLeaf > 1 && mode !== Mode.Relaxed;
}

/** Writes what a split on each feature costs, for rows of this mass after a test of `after`. */
export function writeTolls(tolls: Span<f64>, level: Level, after: i32, mass: f64, toll: f64): void {
  terms.writeFees(placeOf(level), after, tolls.address);
  for (let feature = 0; feature < featureCount; feature++) {
    // An infinite fee bars the test even where the rows are all ghosts.
    if (tolls[feature] < Infinity) tolls[feature] = toll + tolls[feature] * mass;
  }
  spend(6 * featureCount + 100);
}

/** Comes before `tollOf`. */
export function setTolls(level: Level, mode: Mode): void {
  if (!paysFees(mode)) return;
  const tests = hasPrior && mode === Mode.Exact ? availableTests(level, i32.MAX_VALUE) : -1;
  const prior = tests < 0 ? 0 : terms.prior(placeOf(level), 0, tests, true);
  writeTolls(level.tolls, level, -1, massOf(tallyOf(level)), splitCost + prior);
}

export function tollOf(level: Level, mode: Mode, feature: i32): f64 {
  return paysFees(mode) ? level.tolls[feature] : splitCost;
}

/** For a listed level. */
export function findSupported(level: Level, mode: Mode, feature: i32): void {
  firstSupported = level.firstCut[feature];
  lastSupported = level.firstCut[feature + 1] - 1;
  if (!countsRows(mode)) return;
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
      if (!level.rows.has(i32(entry))) continue;
      tests += i32(i32(entry >> 32) !== rank && size >= least && size <= most);
      rank = i32(entry >> 32);
      size += shareOf(i32(entry)).count;
    }
    tests += i32(size >= least && size <= most);
    spend(5 * (at - start) + 10);
  }
  return tests;
}
