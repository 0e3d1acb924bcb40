// For a certificate, every witness is also logged as a *lemma* (docs/certificate-format.md). The
// lemma's number travels with the witness, and a failed `branch` cites those that it relied on.
import { allocate, allocateZeroed, Ints, newInts } from "./memory";
import { RowSet, rowAt, setBytes } from "./row-set";
import { rowCount } from "./table";

/** Both return the new lemma's number, which is never 0. */
declare function logLoners(rows: Ints, count: i32): i32;
declare function logSplit(premises: Ints, count: i32, depth: i32, bound: i32): i32;

const PAIR_SLOTS = 1 << 16;
const SEEN_SLOTS = 1 << 9;

export let logging = false;
/** How many premises the branches under way have cited. */
export let cited = 0;

let premises = changetype<Ints>(0);
let capacity = 0;
let listed = changetype<Ints>(0);
/** Two tables that forget: pairs of rows with their lemmas, and the premises of one lemma. */
let pairs = changetype<Ints>(0);
let seen = changetype<Ints>(0);

export function resetLemmas(wanted: bool): void {
  logging = wanted;
  if (!logging) return;
  cited = 0;
  capacity = 1024;
  premises = newInts(capacity);
  listed = newInts(rowCount);
  pairs = changetype<Ints>(allocateZeroed(8 * PAIR_SLOTS));
  seen = changetype<Ints>(allocateZeroed(4 * SEEN_SLOTS));
}

export function cite(lemma: i32): void {
  if (cited === capacity) {
    const larger = allocate(usize(capacity) << 3);
    memory.copy(larger, changetype<usize>(premises), usize(capacity) << 2);
    premises = changetype<Ints>(larger);
    capacity *= 2;
  }
  premises.put(cited++, lemma);
}

/** Drops the premises from `start` on. */
export function uncite(start: i32): void {
  cited = start;
}

/** The lemma that the premises from `start` on prove. It takes them away. */
export function splitLemma(start: i32, depth: i32, bound: i32): i32 {
  const own = changetype<Ints>(changetype<usize>(premises) + (usize(start) << 2));
  let count = 0;
  for (let at = 0; at < cited - start; at++) {
    const lemma = own.at(at);
    const slot = (lemma * 0x2c1b3c6d) >>> 23;
    if (seen.at(slot) < count && own.at(seen.at(slot)) === lemma) continue;
    seen.put(slot, count);
    own.put(count++, lemma);
  }
  cited = start;
  return logSplit(own, count, depth, bound);
}

/** That two rows of different classes take a split. */
export function pairLemma(one: i32, other: i32): i32 {
  const key = min(one, other) * rowCount + max(one, other);
  const slot = 2 * (key & (PAIR_SLOTS - 1));
  if (pairs.at(slot) !== key) {
    listed.put(0, one);
    listed.put(1, other);
    pairs.put(slot + 1, logLoners(listed, 2));
    pairs.put(slot, key);
  }
  return pairs.at(slot + 1);
}

/** That each of these rows takes a leaf of its own. */
export function lonersLemma(rows: RowSet): i32 {
  let count = 0;
  for (let at: usize = 0; at < setBytes; at += 8) {
    for (let bits = rows.word(at); bits !== 0; bits &= bits - 1) {
      listed.put(count++, rowAt(at, bits));
    }
  }
  return count === 2 ? pairLemma(listed.at(0), listed.at(1)) : logLoners(listed, count);
}
