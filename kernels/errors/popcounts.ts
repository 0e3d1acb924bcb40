// Prepares what weighing.ts works on, for data with few tests: the rows that pass each test, and
// the weights taken apart into their binary digits, so that a few heavy rows add only a few terms.
import { classCount, featureCount, labels, rowCount, stakes, weights, wordCount } from "./data";
import { firstTest, root } from "./lists";
import { create, Span, span, unset } from "./memory";
import { Digits, useDigits } from "./weighing";

let testBits = unset<Span<u64>>();

const ANY_CLASS = -1;

export function preparePopcounts(): void {
  testBits = span<u64>(i64(firstTest[featureCount]) * wordCount);
  for (let feature = 0; feature < featureCount; feature++) {
    for (let at = root.firstEntry[feature]; at < root.firstEntry[feature + 1]; at++) {
      const entry = root.entries[at];
      rowsPassing(feature, i32(entry >> 32))[i32(entry) >> 6] |= u64(1) << entry;
    }
    for (let rank = 1; rank < firstTest[feature + 1] - firstTest[feature]; rank++) {
      const bits = rowsPassing(feature, rank);
      for (let word = 0; word < wordCount; word++)
        bits[word] |= rowsPassing(feature, rank - 1)[word];
    }
  }
  const byClass = span<Digits>(classCount);
  for (let label = 0; label < classCount; label++) byClass[label] = digitsOf(weights, label);
  useDigits(digitsOf(stakes, ANY_CLASS), byClass);
}

export function rowsPassing(feature: i32, rank: i32): Span<u64> {
  const offset = (firstTest[feature] + rank) * wordCount;
  return changetype<Span<u64>>(testBits.address + (usize(offset) << 3));
}

function createDigits(capacity: i32): Digits {
  const terms = create<Digits>();
  terms.words = span<i32>(capacity + 1);
  terms.bits = span<u64>(capacity + 1);
  terms.units = span<i64>(capacity + 1);
  return terms;
}

function digitsOf(values: Span<i64>, label: i32): Digits {
  let capacity = 0;
  for (let word = 0; word < wordCount; word++)
    capacity += i32(popcnt(digitsIn(values, label, word)));
  const terms = createDigits(capacity);
  terms.selected = createDigits(capacity);
  for (let word = 0; word < wordCount; word++) {
    for (let digits = digitsIn(values, label, word); digits !== 0; digits &= digits - 1) {
      const unit = digits & -digits;
      for (let row = word << 6; row < min(rowCount, (word + 1) << 6); row++) {
        if (valueOfRow(values, label, row) & unit) terms.bits[terms.count] |= u64(1) << row;
      }
      terms.words[terms.count] = word;
      terms.units[terms.count] = unit;
      terms.count++;
    }
  }
  return terms;
}

function valueOfRow(values: Span<i64>, label: i32, row: i32): i64 {
  return label === ANY_CLASS || label === labels[row] ? values[row] : 0;
}

function digitsIn(values: Span<i64>, label: i32, word: i32): i64 {
  let digits: i64 = 0;
  for (let row = word << 6; row < min(rowCount, (word + 1) << 6); row++) {
    digits |= valueOfRow(values, label, row);
  }
  return digits;
}
