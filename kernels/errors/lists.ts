// Each level's rows in the order of every feature, and the cuts between them.
import { span, unset } from "../base/memory";
import { newRowSet, RowSet, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { entryCount, featureCount, pairBytes, rowCount, stakes, testCount } from "./data";
import { createLevel, Level, measure, membersOf } from "./level";

export const root = createLevel(unset<Level>());
/** Per feature, where its tests start in the numbering of all tests. */
export const firstTest = span<i32>(featureCount + 1);
/** Where the host writes a feature's ranks before each `addFeature`. */
export const ranks = span<i32>(rowCount);

declare const mostRanks: i32;
/** Zero between calls. A byte is read faster than a bit. */
const isMember = span<u8>(rowCount);
const rankStarts = span<i32>(mostRanks + 1);
const rowsByTest = newRowSet(pairBytes > 0 ? testCount : 0);
/** Holds any rows that the host chooses, as if they were all. */
const chosen = createLevel(root);

makeRoom(root, entryCount);
for (let row = 0; row < rowCount; row++) root.rows.add(row);

/** Sorts the rows by their ranks, or if `mirrored`, by the reverse of that. */
export function addFeature(feature: i32, rankCount: i32, mirrored: bool): void {
  const last = rankCount - 1;
  const starts = rankStarts;
  starts.clear(rankCount + 1);
  for (let row = 0; row < rowCount; row++) {
    if (mirrored) ranks[row] = last - ranks[row];
    if (ranks[row] < last) starts[ranks[row] + 1] += 1;
  }
  starts[0] = root.firstEntry[feature];
  for (let rank = 1; rank <= last; rank++) starts[rank] += starts[rank - 1];
  root.firstEntry[feature + 1] = starts[last];
  firstTest[feature + 1] = firstTest[feature] + last;
  for (let row = 0; row < rowCount; row++) {
    const rank = ranks[row];
    if (rank === last) continue;
    root.entries[starts[rank]] = (u64(rank) << 32) | u64(row);
    starts[rank] += 1;
    if (pairBytes > 0) rowsPassing(feature, rank).add(row);
  }
  for (let rank = 1; rank < last && pairBytes > 0; rank++) {
    rowsPassing(feature, rank).addAll(rowsPassing(feature, rank - 1));
  }
}

/** Only where depth 2 is solved from pair counts. */
export function rowsPassing(feature: i32, rank: i32): RowSet {
  return rowsByTest.nth(firstTest[feature] + rank);
}

function makeRoom(level: Level, entries: i32): void {
  level.entryCapacity = entries + 1;
  level.entries = span<u64>(entries + 1);
  level.cutEnds = span<i32>(min(entries, testCount) + 1);
  level.cutStakes = span<f64>(min(entries, testCount) + 1);
}

/** Fills in the level's entries and cuts. Its parent has them. */
export function list(level: Level): void {
  if (level.listed) return;
  measure(level);
  if (level !== root) inheritEntries(level, level.parent);
  const entries = level.entries;
  const ends = level.cutEnds;
  const cutStakes = level.cutStakes;
  const rowStakes = stakes;
  for (let feature = 0, count = 0; feature < featureCount; feature++) {
    const start = level.firstEntry[feature];
    const end = level.firstEntry[feature + 1];
    let stake: i64 = 0;
    for (let at = start, entry = entries[at]; at < end; ) {
      const next = entries[++at];
      stake += rowStakes[i32(entry)];
      ends[count] = at;
      cutStakes[count] = f64(stake);
      count += i32((entry ^ next) >> 32 !== 0);
      entry = next;
    }
    // The last entry was compared with another feature's. It closes a cut if a row was left out.
    if (end > start && (entries[end - 1] ^ entries[end]) >> 32 !== 0) count--;
    if (end > start && end - start < level.size) count++;
    level.firstCut[feature + 1] = count;
  }
  level.listed = true;
}

function inheritEntries(level: Level, parent: Level): void {
  const available = parent.firstEntry[featureCount];
  if (level.entryCapacity <= available) makeRoom(level, min(2 * available, entryCount));
  const rows = isMember;
  const members = membersOf(level);
  for (let at = 0, end = level.size; at < end; at++) rows[members[at]] = 1;
  const from = parent.entries;
  const to = level.entries;
  let kept = 0;
  for (let feature = 0, at = 0; feature < featureCount; feature++) {
    for (const end = parent.firstEntry[feature + 1]; at < end; at++) {
      const entry = from[at];
      to[kept] = entry;
      kept += rows[i32(entry)];
    }
    level.firstEntry[feature + 1] = kept;
  }
  for (let at = 0, end = level.size; at < end; at++) rows[members[at]] = 0;
  spend(2 * i64(available) + 3 * i64(kept) + 40 * featureCount);
}

/** Returns a level without rows, for `includeRow` to fill. */
export function beginRows(): Level {
  chosen.rows.clear();
  chosen.forget();
  return chosen;
}

export function includeRow(row: i32): void {
  chosen.rows.add(row);
}

/** Loads the next level with one side of a split, and returns it. */
export function descend(level: Level, feature: i32, rank: i32, yes: bool): Level {
  list(level);
  if (level.child === unset<Level>()) level.child = createLevel(level);
  const child = level.child;
  const rows = child.rows;
  let at = level.firstEntry[feature];
  rows.clear();
  for (const end = pairBytes > 0 ? 0 : level.firstEntry[feature + 1]; at < end; at++) {
    if (i32(level.entries[at] >> 32) > rank) break;
    rows.add(i32(level.entries[at]));
  }
  const passing = pairBytes > 0 ? rowsPassing(feature, rank) : rows;
  if (yes) rows.setCommon(level.rows, passing);
  else rows.setDifference(level.rows, passing);
  child.after = feature;
  child.path = -1;
  child.forget();
  spend(3 * (at - level.firstEntry[feature]) + (setBytes >> 2) + 200);
  return child;
}
