// Bounds and solutions by row set, limits and terms. Threads pass on those that were dear.
import { RowSet, setBytes } from "../base/row-set";
import * as store from "../base/store";
import { Stored } from "../base/store";
import { spend } from "../base/work";
import { choiceOf, featureOf, UNSOLVED } from "./choice";
import { pathOf } from "./costs";
import { fullSplits } from "./data";
import { Level } from "./level";
import { hauntings } from "./tally";
import { Mode } from "./terms";

declare const cacheBytes: f64;
/** Infinite for a thread that works alone. */
declare const workWorthSharing: f64;

@unmanaged
class Entry extends Stored {
  path: i32;
  choice: v128;
  /** The depth, and then the splits, in 32 bits each. All ones stand for no limit. */
  limits: u64;
  bound: f64;
}

store.resetStore(cacheBytes, offsetof<Entry>());

function hashOf(level: Level): u32 {
  if (level.hash !== 0) return level.hash;
  spend(setBytes + 200);
  level.hash = store.hashOf(level.rows, 1);
  return level.hash;
}

/** The limits in one form for all that allow the same trees. */
function limitsOf(maxDepth: f64, splits: f64): u64 {
  const depth = min(maxDepth, splits);
  return (u64(u32(depth)) << 32) | u32(splits < fullSplits(depth) ? splits : Infinity);
}

/**
 * The best known lower bound within the limits, to which entries with wider limits contribute,
 * and those of the relaxed problem. If it is the optimum, the level is told the tree's root.
 */
export function recall(level: Level, depth: f64, splits: f64, mode: Mode): f64 {
  level.choice = choiceOf(UNSOLVED);
  if (mode === Mode.Monotone || hauntings > 0) return 0;
  const path = pathOf(level, mode);
  const limits = limitsOf(depth, splits);
  let bound: f64 = 0;
  for (let stored = store.bucketOf(hashOf(level)); stored; stored = stored.next) {
    const entry = changetype<Entry>(stored);
    if (entry.limits < limits || u32(entry.limits) < u32(limits)) continue;
    if ((entry.path !== path && entry.path !== 0) || !entry.holds(level.rows, level.hash)) continue;
    if (entry.limits === limits && entry.path === path) level.choice = entry.choice;
    if (featureOf(level.choice) !== UNSOLVED) return entry.bound;
    bound = max(bound, entry.bound);
  }
  return bound;
}

/** Stores a bound with the level's chosen root, which `work` went into finding. */
export function keep(on: Level, depth: f64, splits: f64, mode: Mode, bound: f64, work: f64): void {
  if (mode === Mode.Monotone || hauntings > 0) return;
  const entry = entryFor(on.rows, hashOf(on), limitsOf(depth, splits), pathOf(on, mode));
  entry.saves(work);
  entry.choice = on.choice;
  entry.bound = bound;
  if (work < workWorthSharing) return;
  // Each thread has its own numbers for the other paths.
  if (entry.path <= 1) store.sendEntry(entry);
  while (store.receiveEntry()) {
    const other = changetype<Entry>(store.received);
    const own = entryFor(other.rows, other.hash, other.limits, other.path);
    own.worth = max(own.worth, other.worth);
    if (other.bound <= own.bound && featureOf(other.choice) === UNSOLVED) continue;
    own.choice = other.choice;
    own.bound = other.bound;
  }
}

/** Finds the entry, or makes one that claims nothing. */
function entryFor(rows: RowSet, hash: u32, limits: u64, path: i32): Entry {
  for (let stored = store.bucketOf(hash); stored; stored = stored.next) {
    const known = changetype<Entry>(stored);
    if (known.limits === limits && known.path === path && known.holds(rows, hash)) return known;
  }
  const entry = changetype<Entry>(store.insert(rows, hash));
  entry.path = path;
  entry.limits = limits;
  entry.choice = choiceOf(UNSOLVED);
  entry.bound = 0;
  return entry;
}
