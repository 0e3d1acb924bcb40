// Weighs a set of rows 64 at a time, by counting bits, for data with few tests. The weights are
// taken apart into their binary digits, so that a few heavy rows add only a few terms.
import { allocate, create, nth, span } from "../base/memory";
import { RowSet } from "../base/row-set";
import { spend } from "../base/work";
import { classCount, labels, pairBytes, rowCount, stakes, weights } from "./data";
import { isLinear } from "./terms";

/** The rows `bits` of the word at `offset` each weigh `unit`. A term without bits ends a list. */
@unmanaged
export class Term {
  bits: u64;
  unit: i64;
  offset: u64;
}

export const hasDigits = pairBytes > 0 && isLinear;
/** Per class, the list for its rows' weights; and last, the list for all the stakes. */
export const digits = span<Term>(classCount + 1);
/** In all those lists, and in the one that `restrict` made last. */
export let termCount = 0;
export let restrictedCount = 0;

const restricted = span<Term>(classCount + 1);

export function prepareDigits(): void {
  for (let label = 0; label <= classCount; label++) {
    const before = termCount;
    digits[label] = changetype<Term>(allocate(0));
    for (let first = 0; first < rowCount && hasDigits; first += 64) appendTerms(label, first);
    allocate(offsetof<Term>(), 8);
    restricted[label] = create<Term>(termCount - before + 1);
  }
}

function appendTerms(label: i32, first: i32): void {
  const end = min(rowCount, first + 64);
  let units: i64 = 0;
  for (let row = first; row < end; row++) units |= amountOf(label, row);
  for (; units !== 0; units &= units - 1, termCount++) {
    const term = changetype<Term>(allocate(offsetof<Term>(), 8));
    term.unit = units & -units;
    term.offset = first >> 3;
    for (let row = first; row < end; row++) {
      if (amountOf(label, row) & term.unit) term.bits |= u64(1) << row;
    }
  }
}

function amountOf(label: i32, row: i32): i64 {
  return label === classCount ? stakes[row] : label === labels[row] ? weights[row] : 0;
}

/** One of the lists, cut down to some rows. It lasts until the next call for that list. */
export function restrict(label: i32, rows: RowSet): Term {
  let count = 0;
  for (let term = digits[label]; term.bits !== 0; term = nth(term, 1)) {
    const kept = nth(restricted[label], count);
    kept.bits = term.bits & rows.word(usize(term.offset));
    kept.unit = term.unit;
    kept.offset = term.offset;
    count += i32(kept.bits !== 0);
    spend(4);
  }
  nth(restricted[label], count).bits = 0;
  restrictedCount = count;
  return restricted[label];
}

export function weigh(terms: Term, rows: RowSet): i64 {
  let total: i64 = 0;
  for (let term = terms; term.bits !== 0; term = nth(term, 1)) {
    total += i64(popcnt(term.bits & rows.word(usize(term.offset)))) * term.unit;
  }
  return total;
}
