// Weighs a set of rows 64 at a time, by counting bits.
import { classCount, spend } from "./data";
import { Span, unset } from "./memory";

/** A weight per row, as a sum of terms: the rows `bits` of word `words` each count `units`. */
@unmanaged
export class Digits {
  count: i32;
  words: Span<i32>;
  bits: Span<u64>;
  units: Span<i64>;
  /** The terms that meet the rows last given to `restrict`, cut down to those rows. */
  selected: Digits;
}

export let hasPopcounts = false;
export let stakeDigits = unset<Digits>();
export let classDigits = unset<Span<Digits>>();
/** The terms of all the classes and of the stakes. */
export let termCount = 0;

export function useDigits(ofStakes: Digits, ofClasses: Span<Digits>): void {
  hasPopcounts = true;
  stakeDigits = ofStakes;
  classDigits = ofClasses;
  termCount = ofStakes.count;
  for (let label = 0; label < classCount; label++) termCount += ofClasses[label].count;
}

/** The terms of some rows alone. They last until the next call on `terms`. */
export function restrict(terms: Digits, rows: Span<u64>): Digits {
  const selected = terms.selected;
  let count = 0;
  for (let at = 0; at < terms.count; at++) {
    const bits = terms.bits[at] & rows[terms.words[at]];
    selected.words[count] = terms.words[at];
    selected.bits[count] = bits;
    selected.units[count] = terms.units[at];
    count += i32(bits !== 0);
  }
  selected.count = count;
  spend(4 * terms.count);
  return selected;
}

export function weigh(terms: Digits, rows: Span<u64>): i64 {
  const words = terms.words;
  const bits = terms.bits;
  const units = terms.units;
  let total: i64 = 0;
  for (let at = 0, end = terms.count; at < end; at++) {
    total += i64(popcnt(bits[at] & rows[words[at]])) * units[at];
  }
  return total;
}
