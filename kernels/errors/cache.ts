// Bounds and solutions by row set, limits and terms. Threads pass on those that were dear.
import { RowSet, setBytes } from "../base/row-set";
import * as store from "../base/store";
import { Stored } from "../base/store";
import { spend } from "../base/work";
import { pathOf } from "./costs";
import { Level, UNSOLVED } from "./level";
import { hauntings } from "./tally";
import { Mode } from "./terms";

declare const cacheBytes: f64;
/** Infinite for a thread that works alone. */
declare const workWorthSharing: f64;

@unmanaged
class Entry extends Stored {
  path: i32;
  depth: f32;
  splits: f32;
  /** As in a level. */
  feature: i32;
  rank: i32;
  yesSplits: f32;
  noSplits: f32;
  bound: f64;
}

store.resetStore(cacheBytes, offsetof<Entry>());

function hashOf(level: Level): u32 {
  if (level.hash === 0) spend(setBytes + 200);
  if (level.hash === 0) level.hash = store.hashOf(level.rows, 1);
  return level.hash;
}

/**
 * The best known lower bound within the limits, to which entries with wider limits contribute,
 * and those of the relaxed problem. If it is the optimum, the level is told the tree's root.
 */
export function recall(level: Level, depth: f32, splits: f32, mode: Mode): f64 {
  level.feature = UNSOLVED;
  if (mode === Mode.Monotone || hauntings > 0) return 0;
  const path = pathOf(level, mode);
  let bound: f64 = 0;
  for (let stored = store.bucketOf(hashOf(level)); stored; stored = stored.next) {
    const entry = changetype<Entry>(stored);
    if (entry.depth < depth || entry.splits < splits) continue;
    if ((entry.path !== path && entry.path !== 0) || !entry.holds(level.rows, level.hash)) continue;
    if (asks(entry, depth, splits, path) && entry.feature !== UNSOLVED) {
      level.choose(entry.feature, entry.rank, entry.yesSplits, entry.noSplits);
      return entry.bound;
    }
    bound = max(bound, entry.bound);
  }
  return bound;
}

/** Stores a bound with the level's chosen root, which `work` went into finding. */
export function keep(
  level: Level,
  depth: f32,
  splits: f32,
  mode: Mode,
  bound: f64,
  work: f64,
): void {
  if (mode === Mode.Monotone || hauntings > 0) return;
  const entry = entryFor(level.rows, hashOf(level), depth, splits, pathOf(level, mode));
  entry.saves(work);
  entry.feature = level.feature;
  entry.rank = level.rank;
  entry.yesSplits = level.yesSplits;
  entry.noSplits = level.noSplits;
  entry.bound = bound;
  if (work < workWorthSharing) return;
  if (entry.path <= 1) store.sendEntry(entry);
  while (store.receiveEntry()) adopt(changetype<Entry>(store.received));
}

function adopt(other: Entry): void {
  const entry = entryFor(other.rows, other.hash, other.depth, other.splits, other.path);
  if (other.feature === UNSOLVED && other.bound <= entry.bound) return;
  const from = offsetof<Entry>("worth");
  const bytes = offsetof<Entry>() - from;
  memory.copy(changetype<usize>(entry) + from, changetype<usize>(other) + from, bytes);
}

function asks(entry: Entry, depth: f32, splits: f32, path: i32): bool {
  return entry.depth === depth && entry.splits === splits && entry.path === path;
}

/** Finds the entry, or makes one that claims nothing. */
function entryFor(rows: RowSet, hash: u32, depth: f32, splits: f32, path: i32): Entry {
  for (let stored = store.bucketOf(hash); stored; stored = stored.next) {
    const known = changetype<Entry>(stored);
    if (asks(known, depth, splits, path) && known.holds(rows, hash)) return known;
  }
  const entry = changetype<Entry>(store.insert(rows, hash));
  entry.path = path;
  entry.depth = depth;
  entry.splits = splits;
  entry.feature = UNSOLVED;
  entry.bound = 0;
  return entry;
}
