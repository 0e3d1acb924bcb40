// For a certificate, every witness is also logged as a *lemma* (docs/certificate-format.md). The
// lemma's number travels with the witness, and a failed `branch` cites those that it relied on.
import { Span, span, unset } from "../base/memory";
import { RowSet } from "../base/row-set";
import { rowCount } from "./table";

/** Both return the new lemma's number, which is never 0. */
declare function logLoners(rows: Span<i32>, count: i32): i32;
declare function logSplit(premises: Span<i32>, count: i32, depth: i32, bound: i32): i32;

const PAIR_SLOTS = 1 << 16;
const SEEN_SLOTS = 1 << 9;

export declare const logging: bool;
/** How many premises the branches under way have cited. */
export let cited = 0;

let premises = unset<Span<i32>>();
let capacity = 0;
let listed = unset<Span<i32>>();
/** Two tables that forget: pairs of rows with their lemmas, and the premises of one lemma. */
let pairs = unset<Span<i32>>();
let seen = unset<Span<i32>>();

export function resetLemmas(): void {
  if (!logging) return;
  cited = 0;
  capacity = 1024;
  premises = span<i32>(capacity);
  listed = span<i32>(rowCount);
  pairs = span<i32>(2 * PAIR_SLOTS);
  seen = span<i32>(SEEN_SLOTS);
}

export function cite(lemma: i32): void {
  if (cited === capacity) {
    const larger = span<i32>(2 * capacity);
    memory.copy(larger.address, premises.address, usize(capacity) << 2);
    premises = larger;
    capacity *= 2;
  }
  premises[cited++] = lemma;
}

/** Drops the premises from `start` on. */
export function uncite(start: i32): void {
  cited = start;
}

/** The lemma that the premises from `start` on prove. It takes them away. */
export function splitLemma(start: i32, depth: i32, bound: i32): i32 {
  const own = changetype<Span<i32>>(premises.address + (usize(start) << 2));
  let count = 0;
  for (let at = 0; at < cited - start; at++) {
    const lemma = own[at];
    const slot = (lemma * 0x2c1b3c6d) >>> 23;
    if (seen[slot] < count && own[seen[slot]] === lemma) continue;
    seen[slot] = count;
    own[count++] = lemma;
  }
  cited = start;
  return logSplit(own, count, depth, bound);
}

/** That two rows of different classes take a split. */
export function pairLemma(one: i32, other: i32): i32 {
  const key = min(one, other) * rowCount + max(one, other);
  const slot = 2 * (key & (PAIR_SLOTS - 1));
  if (pairs[slot] !== key) {
    listed[0] = one;
    listed[1] = other;
    pairs[slot + 1] = logLoners(listed, 2);
    pairs[slot] = key;
  }
  return pairs[slot + 1];
}

/** That each of these rows takes a leaf of its own. */
export function lonersLemma(rows: RowSet): i32 {
  const count = rows.listInto(listed);
  return count === 2 ? pairLemma(listed[0], listed[1]) : logLoners(listed, count);
}
