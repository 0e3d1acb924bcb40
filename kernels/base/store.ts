// A hash table of row sets, for each search's cache. Keys are stored whole, so a hit is never a
// coincidence. When it is full, it drops the half of its entries that took least work.
import { allocate, Span, span, unset } from "./memory";
import { RowSet, setBytes } from "./row-set";
import { Channel, receive, send } from "./team";

/** Each search extends it. The rows lie just before it. */
@unmanaged
export class Stored {
  next: Stored;
  hash: u32;
  /** The binary logarithm of the work that the entry saves. */
  worth: i32;

  @inline get rows(): RowSet {
    return changetype<RowSet>(changetype<usize>(this) - setBytes);
  }

  @inline holds(rows: RowSet, hash: u32): bool {
    return this.hash === hash && this.rows.equals(rows);
  }

  @inline saves(effort: f64): void {
    this.worth = max(this.worth, 64 - i32(clz(u64(effort))));
  }
}

/** A bucket per entry, and as many again in outgrown tables, rounded up to powers of two. */
const BUCKET_BYTES = 16;
const WORTHS = 65;

export let evictions: f64 = 0;
/** Where `receiveEntry` puts another thread's entry. */
export let received = unset<Stored>();

let buckets = unset<Span<Stored>>();
let bucketCount = 0;
let entryBytes: usize = 0;
let entryCount = 0;
let capacity = 0;
let spare = unset<Stored>();

/** `ownBytes` is what an entry takes without its rows. */
export function resetStore(maxBytes: f64, ownBytes: usize): void {
  entryBytes = (setBytes + ownBytes + 7) & ~7;
  capacity = i32(max(2, min(maxBytes, 2e9) / f64(entryBytes + BUCKET_BYTES)));
  bucketCount = 256;
  buckets = span<Stored>(bucketCount);
  entryCount = 0;
  spare = unset<Stored>();
  received = changetype<Stored>(allocate(entryBytes) + setBytes);
}

export function hashOf(rows: RowSet, seed: i32): u32 {
  let hash = u64(seed);
  for (let at: usize = 0; at < setBytes; at += 8) {
    hash = (hash ^ rows.word(at)) * ((u64(0x9e3779b9) << 32) | 0x7f4a7c15);
    hash ^= hash >> 29;
  }
  return u32((hash * ((u64(0xbf58476d) << 32) | 0x1ce4e5b9)) >> 32);
}

/** The first of the entries that may have this hash. They last until the next `insert`. */
export function bucketOf(hash: u32): Stored {
  return buckets[hash & (bucketCount - 1)];
}

/** The caller fills in all the fields that it has added. */
export function insert(rows: RowSet, hash: u32): Stored {
  if (entryCount === capacity) rehash(bucketCount, entryCount / 2);
  if (entryCount === bucketCount) rehash(2 * bucketCount, 0);
  const entry = spare ? spare : changetype<Stored>(allocate(entryBytes, 8) + setBytes);
  spare = entry.next;
  entry.rows.copy(rows);
  entry.hash = hash;
  entry.worth = 0;
  link(entry);
  return entry;
}

export function sendEntry(entry: Stored): void {
  send(Channel.Entries, changetype<usize>(entry.rows), entryBytes);
}

export function receiveEntry(): bool {
  return receive(Channel.Entries, changetype<usize>(received.rows), entryBytes);
}

function link(entry: Stored): void {
  entry.next = bucketOf(entry.hash);
  buckets[entry.hash & (bucketCount - 1)] = entry;
  entryCount++;
}

/** Spreads the entries over `count` buckets, and drops the `unwanted` cheapest ones. */
function rehash(count: i32, unwanted: i32): void {
  const quotas = quotasFor(unwanted);
  const old = buckets;
  const oldCount = bucketCount;
  if (count > oldCount) buckets = span<Stored>(count);
  bucketCount = count;
  entryCount = 0;
  evictions += unwanted;
  for (let bucket = 0; bucket < oldCount; bucket++) {
    let next = old[bucket];
    old[bucket] = unset<Stored>();
    while (next) {
      const entry = next;
      next = entry.next;
      if (quotas[entry.worth] === 0) link(entry);
      else {
        quotas[entry.worth] -= 1;
        entry.next = spare;
        spare = entry;
      }
    }
  }
}

/** Per worth, how many of its entries are among the `unwanted` cheapest. */
function quotasFor(unwanted: i32): Span<i32> {
  const quotas = changetype<Span<i32>>(memory.data(4 * WORTHS));
  quotas.clear(WORTHS);
  for (let bucket = 0; bucket < bucketCount && unwanted > 0; bucket++) {
    for (let entry = bucketOf(bucket); entry; entry = entry.next) quotas[entry.worth] += 1;
  }
  for (let worth = 0, left = unwanted; worth < WORTHS; left -= quotas[worth++]) {
    quotas[worth] = min(quotas[worth], left);
  }
  return quotas;
}
