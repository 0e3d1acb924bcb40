// Bounds per row set and depth limit. Threads pass on the failures that were dear to find.
import { RowSet, setBytes } from "../base/row-set";
import * as store from "../base/store";
import { Stored } from "../base/store";
import { UNLIMITED } from "./limits";
import { remember } from "./witnesses";

/** Cheaper witnesses slow the others' indexes by more than they save. */
export const WORK_WORTH_SHARING = 40000;

@unmanaged
export class Entry extends Stored {
  depth: u16;
  /** The witness takes at least this many splits. While logging, the lemma says so. */
  needs: u16;
  lemma: i32;
  /** The best tree known, if `sideSplits` is not `UNLIMITED`. */
  sideSplits: u16;
  restSplits: u16;
  side: i32;

  @inline get witness(): RowSet {
    return changetype<RowSet>(changetype<usize>(this) + WITNESS_AT);
  }

  @inline fail(witness: RowSet, needs: i32, lemma: i32): void {
    this.needs = u16(needs);
    this.lemma = lemma;
    this.witness.copy(witness);
  }

  /** Above every limit if no tree is known. */
  @inline get splits(): i32 {
    return 1 + i32(this.sideSplits) + i32(this.restSplits);
  }
}

const WITNESS_AT = (offsetof<Entry>() + 7) & ~7;

export function resetCache(maxBytes: usize): void {
  store.resetStore(f64(maxBytes), WITNESS_AT + setBytes);
}

/** Valid until the next `entryFor`. */
export function lookUp(rows: RowSet, depth: i32, hash: u32): Entry | null {
  for (let stored = store.bucketOf(hash); stored; stored = stored.next) {
    const entry = changetype<Entry>(stored);
    if (entry.holds(rows, hash) && i32(entry.depth) === depth) return entry;
  }
  return null;
}

/** Finds the entry, or makes one that claims nothing. */
export function entryFor(rows: RowSet, depth: i32, hash: u32): Entry {
  const known = lookUp(rows, depth, hash);
  if (known) return known;
  const entry = changetype<Entry>(store.insert(rows, hash));
  entry.depth = u16(depth);
  entry.needs = entry.restSplits = 0;
  entry.sideSplits = u16(UNLIMITED);
  return entry;
}

/** Sends a failure to the other threads, and takes in theirs. */
export function exchange(failure: Entry): void {
  store.sendEntry(failure);
  while (store.receiveEntry()) {
    const other = changetype<Entry>(store.received);
    const splits = other.needs === UNLIMITED ? UNLIMITED : other.needs - 1;
    remember(other.witness, other.lemma, splits, other.depth, WORK_WORTH_SHARING);
    const entry = entryFor(other.rows, other.depth, other.hash);
    entry.worth = max(entry.worth, other.worth);
    if (entry.needs < other.needs) entry.fail(other.witness, other.needs, other.lemma);
  }
}
