// Each level's rows in the order of every feature, and the cuts between them.
import { featureCount, rowCount, spend, stakes, wordCount } from "./data";
import { childOf, createLevel, flip, forget, Level, measure } from "./level";
import { allocate, reserve, Span, span, unset } from "./memory";

export let root = unset<Level>();
/** Per feature, where its tests start in the numbering of all tests. */
export let firstTest = unset<Span<i32>>();

let incoming = unset<Span<i32>>();
let rankStarts = unset<Span<i32>>();

/** Returns the address at which the host writes a feature's ranks before each `addFeature`. */
export function beginFeatures(mostRanks: i32): usize {
  root = createLevel(unset<Level>());
  for (let row = 0; row < rowCount; row++) root.bits[row >> 6] |= u64(1) << row;
  firstTest = span<i32>(featureCount + 1);
  incoming = span<i32>(rowCount);
  rankStarts = span<i32>(mostRanks + 1);
  root.entries = changetype<Span<u64>>(reserve(0));
  return incoming.address;
}

/** Sorts the rows by the incoming ranks, mirrored if that leaves more out. Says whether it is. */
export function addFeature(feature: i32, rankCount: i32): bool {
  const last = rankCount - 1;
  const ranks = incoming;
  const starts = rankStarts;
  let lean = 0;
  for (let row = 0; row < rowCount; row++) lean += i32(ranks[row] === 0) - i32(ranks[row] === last);
  const mirrored = lean > 0;
  starts.clear(rankCount + 1);
  for (let row = 0; row < rowCount; row++) {
    if (mirrored) ranks[row] = last - ranks[row];
    if (ranks[row] < last) starts[ranks[row] + 1] += 1;
  }
  starts[0] = root.firstEntry[feature];
  for (let rank = 1; rank <= last; rank++) starts[rank] += starts[rank - 1];
  root.firstEntry[feature + 1] = starts[last];
  firstTest[feature + 1] = firstTest[feature] + last;
  reserve(u64(starts[last]) << 3);
  for (let row = 0; row < rowCount; row++) {
    const rank = ranks[row];
    if (rank === last) continue;
    root.entries[starts[rank]] = (u64(rank) << 32) | u64(row);
    starts[rank] += 1;
  }
  return mirrored;
}

export function endFeatures(): Level {
  const entryCount = root.firstEntry[featureCount];
  allocate(u64(entryCount + 1) << 3);
  allocateCuts(root, entryCount);
  measure(root);
  findCuts(root);
  return root;
}

function allocateCuts(level: Level, entryCount: i32): void {
  const capacity = min(entryCount, firstTest[featureCount]) + 1;
  level.cutEnds = span<i32>(capacity);
  level.cutStakes = span<i64>(capacity);
}

/** Fills in the level's entries and cuts from those of its parent, which has them. */
export function list(level: Level): void {
  if (level.listed) return;
  measure(level);
  const parent = level.parent;
  const available = parent.firstEntry[featureCount];
  if (level.entryCapacity <= available) {
    level.entryCapacity = min(2 * available, root.firstEntry[featureCount]) + 1;
    level.entries = span<u64>(level.entryCapacity);
    allocateCuts(level, level.entryCapacity);
  }
  const bits = level.bits;
  const from = parent.entries;
  const to = level.entries;
  let kept = 0;
  for (let feature = 0, at = 0; feature < featureCount; feature++) {
    for (const end = parent.firstEntry[feature + 1]; at < end; at++) {
      const entry = from[at];
      to[kept] = entry;
      kept += i32(bits[i32(entry) >> 6] >> entry) & 1;
    }
    level.firstEntry[feature + 1] = kept;
  }
  findCuts(level);
  spend(2 * i64(available) + 3 * i64(kept) + 40 * featureCount);
}

function findCuts(level: Level): void {
  const entries = level.entries;
  const ends = level.cutEnds;
  const cutStakes = level.cutStakes;
  const rowStakes = stakes;
  let count = 0;
  for (let feature = 0; feature < featureCount; feature++) {
    const start = level.firstEntry[feature];
    const end = level.firstEntry[feature + 1];
    let stake: i64 = 0;
    for (let at = start; at < end; at++) {
      const entry = entries[at];
      stake += rowStakes[i32(entry)];
      ends[count] = at + 1;
      cutStakes[count] = stake;
      count += i32((entry ^ entries[at + 1]) >> 32 !== 0) & i32(at + 1 < end);
    }
    // The last entry closes a cut only if some row was left out.
    if (end > start && end - start < level.size) count++;
    level.firstCut[feature + 1] = count;
  }
  level.listed = true;
}

/** Empties the level below the root and returns it, for `includeRow` to fill with any rows. */
export function beginRows(): Level {
  const level = childOf(root);
  level.bits.clear(wordCount);
  forget(level);
  return level;
}

export function includeRow(row: i32): void {
  root.child.bits[row >> 6] |= u64(1) << row;
}

/** The cut of a listed level that parts its rows as the feature's test at `rank` does. */
export function cutAt(level: Level, feature: i32, rank: i32): i32 {
  let low = level.firstCut[feature];
  for (let high = level.firstCut[feature + 1] - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (level.rankOfCut(middle) <= rank) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Loads the next level with one side of a split, and returns it. */
export function descend(level: Level, feature: i32, rank: i32, yes: bool): Level {
  list(level);
  const child = childOf(level);
  const bits = child.bits;
  const entries = level.entries;
  const start = level.firstEntry[feature];
  let at = start;
  bits.clear(wordCount);
  for (const end = level.firstEntry[feature + 1]; at < end; at++) {
    const entry = entries[at];
    if (i32(entry >> 32) > rank) break;
    bits[i32(entry) >> 6] |= u64(1) << entry;
  }
  forget(child);
  if (!yes) flip(child);
  spend(3 * (at - start) + 2 * wordCount + 200);
  return child;
}
