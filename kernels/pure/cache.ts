// Bounds per row set and depth limit. Keys are stored whole, so a hit is never a coincidence.
// The table grows a segment at a time (linear hashing) up to its cap, and from then on new
// entries push out cheap old ones.
import { logging } from "./lemmas";
import { UNLIMITED } from "./limits";
import { allocate, Ints, newInts } from "./memory";
import { RowSet, setBytes } from "./row-set";
import { spend } from "./work";

/** A bucket's 16-bit tags fill one vector. The tag 0 marks a free slot. */
const WAYS = 8;
const MAX_SEGMENT_SLOTS = 2048;

@unmanaged
export class Entry {
  depth: u16 = 0;
  /** The witness takes at least this many splits. */
  needs: u16 = 0;
  /** The best tree known, if `sideSplits` is not `UNLIMITED`. */
  sideSplits: u16 = 0;
  restSplits: u16 = 0;
  side: i32 = 0;
  hash: u32 = 0;

  @inline get rows(): RowSet {
    return changetype<RowSet>(changetype<usize>(this) + offsetof<Entry>());
  }

  @inline get witness(): RowSet {
    return changetype<RowSet>(changetype<usize>(this) + offsetof<Entry>() + setBytes);
  }

  /** Sets the witness, which while logging is followed by its lemma. */
  @inline fail(witness: RowSet, needs: i32, lemma: i32): void {
    this.needs = u16(needs);
    this.witness.copy(witness);
    if (logging) store<i32>(changetype<usize>(this.witness) + setBytes, lemma);
  }

  @inline get lemma(): i32 {
    return load<i32>(changetype<usize>(this.witness) + setBytes);
  }

  /** Above every limit if no tree is known. */
  @inline get splits(): i32 {
    return 1 + i32(this.sideSplits) + i32(this.restSplits);
  }
}

/** The addresses of the segments. Each holds its slots' tags and then their entries. */
let segments = changetype<Ints>(0);
let segmentCount = 0;
let maxSegments = 0;
let segmentSlots = 0;
let entryBytes: usize = 0;
let entryCount = 0;
let evictions = 0;

export function resetCache(maxBytes: usize): void {
  entryBytes = offsetof<Entry>() + 2 * setBytes + (logging ? 8 : 0);
  const maxSlots = i32(maxBytes / (entryBytes + 2));
  segmentSlots = MAX_SEGMENT_SLOTS;
  while (segmentSlots > WAYS && 4 * segmentSlots > maxSlots) segmentSlots >>= 1;
  maxSegments = max(1, maxSlots / segmentSlots);
  segments = newInts(maxSegments);
  segmentCount = 0;
  entryCount = 0;
  addSegment();
}

export function hashOf(rows: RowSet, depth: i32): u32 {
  let hash = u64(depth);
  for (let at: usize = 0; at < setBytes; at += 8) {
    hash = (hash ^ rows.word(at)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
    hash ^= hash >> 29;
  }
  return u32((hash * ((u64(0xbf58476d) << 32) | 0x1ce4e5b9)) >> 32);
}

/** Valid until the next `entryFor`. */
export function lookUp(rows: RowSet, depth: i32, hash: u32): Entry | null {
  const segment = segmentOf(hash);
  const bucket = bucketOf(hash);
  for (let ways = waysTagged(segment, bucket, tagOf(hash)); ways !== 0; ways &= ways - 1) {
    const entry = entryAt(segment, bucket + ctz(ways));
    if (i32(entry.depth) === depth && entry.rows.equals(rows)) return entry;
  }
  return null;
}

/** Finds the entry, or makes one that claims nothing. */
export function entryFor(rows: RowSet, depth: i32, hash: u32): Entry {
  const known = lookUp(rows, depth, hash);
  if (known) return known;
  if (2 * entryCount > segmentCount * segmentSlots && segmentCount < maxSegments) splitSegment();
  const segment = segmentOf(hash);
  const slot = slotToUse(segment, bucketOf(hash));
  const entry = entryAt(segment, slot);
  setTag(segment, slot, tagOf(hash));
  entry.depth = u16(depth);
  entry.needs = 0;
  entry.sideSplits = u16(UNLIMITED);
  entry.restSplits = 0;
  entry.hash = hash;
  entry.rows.copy(rows);
  return entry;
}

function segmentIndexOf(hash: u32): i32 {
  const half = 1 << (31 - clz(segmentCount));
  const index = i32(hash >> 11) & (2 * half - 1);
  return index < segmentCount ? index : index - half;
}

function segmentOf(hash: u32): usize {
  return usize(segments.at(segmentIndexOf(hash)));
}

/** The first slot of the bucket. */
function bucketOf(hash: u32): i32 {
  return i32(hash) & (segmentSlots - WAYS);
}

function tagOf(hash: u32): i32 {
  return i32((hash * 0x2c1b3c6d) >> 16) | 1;
}

function setTag(segment: usize, slot: i32, tag: i32): void {
  store<u16>(segment + (usize(slot) << 1), tag);
}

function waysTagged(segment: usize, bucket: i32, tag: i32): i32 {
  return i16x8.bitmask(i16x8.eq(v128.load(segment + (usize(bucket) << 1)), i16x8.splat(i16(tag))));
}

function entryAt(segment: usize, slot: i32): Entry {
  return changetype<Entry>(segment + (usize(segmentSlots) << 1) + usize(slot) * entryBytes);
}

/** A free slot, or the cheaper of two taken ones. */
function slotToUse(segment: usize, bucket: i32): i32 {
  const free = waysTagged(segment, bucket, 0);
  if (free !== 0) {
    entryCount++;
    return bucket + ctz(free);
  }
  const one = bucket + (++evictions & (WAYS - 1));
  const other = one ^ (1 << ((evictions >>> 3) % 3));
  return worthOf(entryAt(segment, one)) <= worthOf(entryAt(segment, other)) ? one : other;
}

function worthOf(entry: Entry): i32 {
  return min<i32>(entry.needs > 0 ? i32(entry.needs) : entry.splits, entry.depth);
}

function addSegment(): usize {
  const segment = allocate(usize(segmentSlots) * (entryBytes + 2));
  memory.fill(segment, 0, usize(segmentSlots) << 1);
  segments.put(segmentCount++, i32(segment));
  return segment;
}

/** Adds a segment, and moves into it the entries that now belong there. */
function splitSegment(): void {
  const source = usize(segments.at(segmentCount - (1 << (31 - clz(segmentCount)))));
  const target = addSegment();
  for (let slot = 0; slot < segmentSlots; slot++) {
    const entry = entryAt(source, slot);
    if (load<u16>(source + (usize(slot) << 1)) === 0 || segmentOf(entry.hash) === source) continue;
    memory.copy(changetype<usize>(entryAt(target, slot)), changetype<usize>(entry), entryBytes);
    setTag(target, slot, tagOf(entry.hash));
    setTag(source, slot, 0);
  }
  spend(segmentSlots * i32(entryBytes));
}
