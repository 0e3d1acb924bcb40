// Bounds and solutions by row set. Keys are whole sets, so a hash collision proves nothing false.
import { spend, wordCount } from "./data";
import { choose, Level, UNSOLVED } from "./level";
import { allocate, Span, span, unset } from "./memory";

/** The row set's words follow the fields. */
@unmanaged
class Entry {
  next: Entry;
  /** The binary logarithm of the work that the entry saves. */
  worth: i32;
  hash: u64;
  bound: f64;
  depth: f32;
  splits: f32;
  /** The host's number for the terms that held, or 0 for the relaxed problem. */
  path: i32;
  feature: i32;
  rank: i32;
  yesSplits: f32;
  noSplits: f32;
  padding: i32;

  @inline
  get bits(): Span<u64> {
    return changetype<Span<u64>>(changetype<usize>(this) + offsetof<Entry>());
  }
}

const GOLDEN_RATIO: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
const WORTHS = 65;
/** A bucket per entry, and as many again in outgrown tables, rounded up to powers of two. */
const BUCKET_BYTES = 16;

let buckets = unset<Span<Entry>>();
let bucketCount = 256;
let entryCount = 0;
let capacity = 0;
let spare = unset<Entry>();
let countByWorth = unset<Span<i32>>();
let evictions: f64 = 0;

export function prepareCache(bytes: f64): void {
  capacity = i32(max(2, min(bytes, 2e9) / f64(entryBytes() + BUCKET_BYTES)));
  buckets = span<Entry>(bucketCount);
  countByWorth = span<i32>(WORTHS);
}

export function evictionCount(): f64 {
  return evictions;
}

function entryBytes(): u64 {
  return (u64(offsetof<Entry>()) + (u64(wordCount) << 3) + 15) & ~15;
}

function bucketOf(level: Level): i32 {
  if (level.hash === 0) {
    let hash: u64 = 1;
    for (let word = 0; word < wordCount; word++) {
      hash = (hash ^ level.bits[word]) * GOLDEN_RATIO;
      hash ^= hash >> 32;
    }
    level.hash = hash;
    spend(6 * wordCount + 200);
  }
  return i32(level.hash) & (bucketCount - 1);
}

function asks(entry: Entry, depth: f32, splits: f32, path: i32): bool {
  return entry.depth === depth && entry.splits === splits && entry.path === path;
}

function holds(entry: Entry, level: Level): bool {
  if (entry.hash !== level.hash) return false;
  for (let word = 0; word < wordCount; word++) {
    if (entry.bits[word] !== level.bits[word]) return false;
  }
  return true;
}

/**
 * The best known lower bound within the limits, to which entries with wider limits contribute,
 * and those of the relaxed problem. If it is the optimum, the level is told the tree's root.
 */
export function recall(level: Level, depth: f32, splits: f32, path: i32): f64 {
  let bound: f64 = 0;
  level.feature = UNSOLVED;
  for (let entry = buckets[bucketOf(level)]; entry !== unset<Entry>(); entry = entry.next) {
    if (entry.depth < depth || entry.splits < splits) continue;
    if ((entry.path !== path && entry.path !== 0) || !holds(entry, level)) continue;
    if (asks(entry, depth, splits, path) && entry.feature !== UNSOLVED) {
      choose(level, entry.feature, entry.rank, entry.yesSplits, entry.noSplits);
      return entry.bound;
    }
    bound = max(bound, entry.bound);
  }
  return bound;
}

/** Stores a bound with the level's chosen root, which `effort` went into finding. */
export function remember(
  level: Level,
  depth: f32,
  splits: f32,
  path: i32,
  bound: f64,
  effort: f64,
): void {
  let entry = buckets[bucketOf(level)];
  while (entry !== unset<Entry>()) {
    if (asks(entry, depth, splits, path) && holds(entry, level)) break;
    entry = entry.next;
  }
  if (entry === unset<Entry>()) entry = insert(level);
  else countByWorth[entry.worth] -= 1;
  entry.worth = max(entry.worth, 64 - i32(clz(u64(effort))));
  countByWorth[entry.worth] += 1;
  entry.depth = depth;
  entry.splits = splits;
  entry.path = path;
  entry.bound = bound;
  entry.feature = level.feature;
  entry.rank = level.rank;
  entry.yesSplits = level.yesSplits;
  entry.noSplits = level.noSplits;
}

function insert(level: Level): Entry {
  if (entryCount === capacity) evictCheaperHalf();
  if (entryCount === bucketCount) doubleBuckets();
  let entry = spare;
  if (entry === unset<Entry>()) entry = changetype<Entry>(allocate(entryBytes()));
  else spare = entry.next;
  memory.copy(entry.bits.address, level.bits.address, usize(wordCount) << 3);
  entry.hash = level.hash;
  entry.worth = 0;
  link(entry);
  entryCount++;
  return entry;
}

function link(entry: Entry): void {
  const bucket = i32(entry.hash) & (bucketCount - 1);
  entry.next = buckets[bucket];
  buckets[bucket] = entry;
}

function doubleBuckets(): void {
  const old = buckets;
  buckets = span<Entry>(2 * bucketCount);
  bucketCount *= 2;
  for (let bucket = 0; bucket < bucketCount / 2; bucket++) {
    for (let entry = old[bucket]; entry !== unset<Entry>(); ) {
      const next = entry.next;
      link(entry);
      entry = next;
    }
  }
}

function evictCheaperHalf(): void {
  let borderline = 0;
  let borderlineQuota = entryCount / 2;
  while (borderlineQuota > countByWorth[borderline]) borderlineQuota -= countByWorth[borderline++];
  for (let bucket = 0; bucket < bucketCount; bucket++) {
    let entry = buckets[bucket];
    buckets[bucket] = unset<Entry>();
    while (entry !== unset<Entry>()) {
      const next = entry.next;
      if (entry.worth < borderline || (entry.worth === borderline && borderlineQuota-- > 0)) {
        countByWorth[entry.worth] -= 1;
        entryCount--;
        evictions++;
        entry.next = spare;
        spare = entry;
      } else link(entry);
      entry = next;
    }
  }
}
