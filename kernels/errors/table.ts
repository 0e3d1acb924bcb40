// Lower bounds on both sides of every cut of a level. One rule fills them in: a set of rows costs
// at least as much as any other set, less the stake of the rows that only the other set has.
// That holds for the relaxed problem, whose bounds are bounds under any terms too.
import { errorCost, featureCount, spend, stakes } from "./data";
import { allowsSplit } from "./host";
import { Level, tallyOf } from "./level";
import { descend, list } from "./lists";
import { create, Span, span, unset } from "./memory";
import { findSupported, firstSupported, lastSupported, setTolls, tollOf } from "./nodes";
import { rowsPassing } from "./popcounts";
import { fillNoTally, noTally, yesTally } from "./tallied-stump";
import { addRow, hasChecks, hasFees, Mode, slack, width } from "./terms";
import { Digits, hasPopcounts, restrict, stakeDigits, weigh } from "./weighing";

@unmanaged
export class Table {
  level: Level;
  mode: Mode;
  capacity: i32;
  yes: Span<f64>;
  no: Span<f64>;
  /** Cuts that another thread is working on. */
  taken: Span<bool>;
  /** Whether a bound for one side's limits also holds under the other side's. */
  yesBindsNo: bool;
  noBindsYes: bool;
  /** The stake between the last picked cut and the farther end of its run of open cuts. */
  reach: f64;
  /** The ends of that run. */
  first: i32;
  last: i32;
}

export function createTable(): Table {
  return create<Table>();
}

/** Starts from `whole`, a relaxed bound on all the level's rows under the limits of either side. */
export function openTable(
  table: Table,
  level: Level,
  mode: Mode,
  yesSplits: f64,
  noSplits: f64,
  whole: f64,
): void {
  list(level);
  const count = level.firstCut[featureCount];
  if (table.capacity < count) {
    table.capacity = max(count, 2 * table.capacity);
    table.yes = span<f64>(table.capacity);
    table.no = span<f64>(table.capacity);
    table.taken = span<bool>(table.capacity);
  }
  table.level = level;
  table.mode = mode;
  table.yesBindsNo = yesSplits >= noSplits;
  table.noBindsYes = noSplits >= yesSplits;
  for (let cut = 0; cut < count; cut++) {
    table.yes[cut] = max(0, whole - slack - f64(level.stake - level.cutStakes[cut]) * errorCost);
    table.no[cut] = max(0, whole - slack - f64(level.cutStakes[cut]) * errorCost);
  }
  releaseCuts(table);
  spend(4 * i64(count));
  if (mode === Mode.Relaxed) return;
  setTolls(level, mode, -1);
  for (let feature = 0; feature < featureCount; feature++) closeForbidden(table, feature);
}

function closeForbidden(table: Table, feature: i32): void {
  const level = table.level;
  findSupported(level, table.mode, feature);
  if (hasChecks) yesTally.clear(width);
  let at = level.firstEntry[feature];
  for (let cut = level.firstCut[feature]; cut < level.firstCut[feature + 1]; cut++) {
    let allowed = cut >= firstSupported && cut <= lastSupported;
    if (hasChecks) {
      for (const end = level.cutEnds[cut]; at < end; at++) addRow(yesTally, i32(level.entries[at]));
      fillNoTally(tallyOf(level));
      allowed = allowed && allowsSplit(yesTally.address, noTally.address);
      spend(100);
    }
    if (!allowed) table.yes[cut] = Infinity;
  }
}

export function takeCut(table: Table, cut: i32, taken: bool): void {
  table.taken[cut] = taken;
}

export function releaseCuts(table: Table): void {
  table.taken.clear(table.level.firstCut[featureCount]);
}

/** The middle of the feature's longest run of cuts that may cost under `limit`, or -1. */
export function pickCut(table: Table, feature: i32, limit: f64): i32 {
  const level = table.level;
  const room = limit - tollOf(level, table.mode, feature);
  const end = level.firstCut[feature + 1];
  let longest = 0;
  let last = -1;
  for (let cut = level.firstCut[feature], run = 0; cut < end; cut++) {
    run = table.yes[cut] + table.no[cut] < room && !table.taken[cut] ? run + 1 : 0;
    if (run <= longest) continue;
    longest = run;
    last = cut;
  }
  if (longest === 0) return -1;
  const middle = last - (longest >> 1);
  const cutStakes = level.cutStakes;
  const before = cutStakes[middle] - cutStakes[last - longest + 1];
  table.first = last - longest + 1;
  table.last = last;
  table.reach = f64(max(before, cutStakes[last] - cutStakes[middle]));
  return middle;
}

/** A lower bound on every tree that starts with a split. */
export function leastBound(table: Table): f64 {
  const level = table.level;
  let least = Infinity;
  for (let feature = 0, cut = 0; feature < featureCount; feature++) {
    const toll = tollOf(level, table.mode, feature);
    for (const end = level.firstCut[feature + 1]; cut < end; cut++) {
      const bound = table.yes[cut] + table.no[cut] + toll;
      if (bound < least) least = bound;
    }
  }
  return least;
}

/**
 * Passes bounds on the two sides of one cut along its feature, to the cuts from `first` to `last`.
 * They must be bounds that more rows do not lower, within that range.
 */
export function spreadAlong(
  table: Table,
  cut: i32,
  first: i32,
  last: i32,
  yes: f64,
  no: f64,
): void {
  const cutStakes = table.level.cutStakes;
  // A row's stake leaves out its fees.
  const knowsStakes = !hasFees || table.mode === Mode.Relaxed;
  for (let target = first; target <= last; target++) {
    const margin = target === cut ? 0 : slack;
    const moved = cutStakes[target] - cutStakes[cut];
    if (target >= cut || knowsStakes) lift(table.yes, target, yes - margin, max(0, -moved));
    if (target <= cut || knowsStakes) lift(table.no, target, no - margin, max(0, moved));
  }
  spend(6 * i64(last - first + 1));
}

/** Passes relaxed bounds on the two sides of one cut to the cuts that may still cost under `limit`. */
export function spread(
  table: Table,
  feature: i32,
  cut: i32,
  yesBound: f64,
  noBound: f64,
  limit: f64,
): void {
  const level = table.level;
  if (slack > 0) spreadAlong(table, cut, cut, cut, yesBound, noBound);
  const yes = yesBound - slack;
  const no = noBound - slack;
  const source = descend(level, feature, level.rankOfCut(cut), true).bits;
  const terms = hasPopcounts ? restrict(stakeDigits, source) : unset<Digits>();
  const yesStake = level.cutStakes[cut];
  const noStake = level.stake - yesStake;
  const yesForNo = table.yesBindsNo ? yes : 0;
  const noForYes = table.noBindsYes ? no : 0;
  let steps: i64 = 0;
  for (let other = 0; other < featureCount; other++) {
    const room = limit - tollOf(level, table.mode, other);
    const first = level.firstCut[other];
    let last = level.firstCut[other + 1] - 1;
    if (other !== feature) while (last >= first && table.yes[last] + table.no[last] >= room) last--;
    if (last < first) continue;
    let at = level.firstEntry[other];
    const byRows = level.cutEnds[last] - at;
    const byWords = hasPopcounts ? min(i64(terms.count) * (last - first + 1), byRows) : byRows;
    let inYes: i64 = 0;
    for (let target = first; target <= last; target++) {
      if (byWords < byRows) inYes = weigh(terms, rowsPassing(other, level.rankOfCut(target)));
      else inYes += stakeAmong(source, level.entries, at, level.cutEnds[target]);
      at = level.cutEnds[target];
      const inNo = level.cutStakes[target] - inYes;
      lift(table.yes, target, yes, yesStake - inYes);
      lift(table.yes, target, noForYes, noStake - inNo);
      lift(table.no, target, no, inNo);
      lift(table.no, target, yesForNo, inYes);
    }
    steps += 2 * byWords + 10 * (last - first) + 30;
  }
  spend(steps);
}

/** The stake of the entries from `start` to `end` that are in `rows`. */
function stakeAmong(rows: Span<u64>, entries: Span<u64>, start: i32, end: i32): i64 {
  const rowStakes = stakes;
  let total: i64 = 0;
  for (let at = start; at < end; at++) {
    const entry = entries[at];
    total += rowStakes[i32(entry)] & -i64((rows[i32(entry) >> 6] >> entry) & 1);
  }
  return total;
}

function lift(bounds: Span<f64>, cut: i32, known: f64, missing: i64): void {
  const bound = known - f64(missing) * errorCost;
  if (bound > bounds[cut]) bounds[cut] = bound;
}
