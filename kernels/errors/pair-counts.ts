// Totals over the rows that pass each pair of tests, kept up to date as the row set changes.
//
// A matrix has a line per test and a column per test. A line counts only the rows whose rank is
// exactly the test's, so a row touches one line per feature. One more line counts every row.
// A line has a plane for each total, such as the weight of one class.
import { allocate, create, Span, span } from "../base/memory";
import { newRowSet, RowSet, rowAt, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import * as data from "./data";
import { classCount, entryCount, featureCount, pairBytes, rowCount, testCount } from "./data";
import { Level } from "./level";
import { firstTest, root } from "./lists";
import { countsAt, shareOf, width } from "./tally";
import { hasChecks, hasFees, isLinear, Loss, loss, minLeaf } from "./terms";
import { addVectors, VECTOR_BYTES } from "./vectors";

/** Keeps one kind of totals, for the row sets met last. Each is followed by its matrix. */
@unmanaged
export class Counter {
  planeCount: i32;
  lineBytes: usize;
  /** Per plane of a matrix, which of the waiting amounts it takes. */
  takers: Span<u64>;
  parent: RowSet;
  recent: RowSet;
  older: RowSet;
  /** Per test, the totals of the level's rows that pass it. Set it to 0 for a new level. */
  singles: usize;
  /** The same among the rows that pass `test`. */
  line: usize;
  test: i32;
  /** Room for a line that is the sum of several. */
  running: usize;
}

const BATCH = 64;

export const planeBytes = (usize(testCount) * pairBytes + 31) & ~31;
const vectors = i32(planeBytes / VECTOR_BYTES);
const matrixStart = (setBytes + 63) & ~63;

/** What is totalled: the signed weights of the classes, the number of rows, and whole tallies. */
export const classes = createCounter(!isLinear ? 0 : classCount === 2 ? 1 : classCount);
export const sizes = createCounter(i32(isLinear && minLeaf > 1));
export const tallies = createCounter(!isLinear || hasFees || hasChecks ? width : 0);

/** Per row, the lines that it touches. */
const lines = span<i32>(pairBytes > 0 ? entryCount + rowCount : 0);
const firstLine = span<i32>(rowCount + 1);
/** Per row and vector of a plane, a bit for each test that the row passes. */
const patterns = span<u8>(i64(rowCount) * vectors);
const maskOfPattern = allocate(VECTOR_BYTES << 8);
/** Amounts wait in a batch, each as a plane, so that a line takes several. One more stays zero. */
const addends = allocate(planeBytes * (BATCH + 1));
const sibling = newRowSet();
let waiting = 0;

function createCounter(planeCount: i32): Counter {
  const counter = create<Counter>();
  counter.planeCount = planeCount;
  counter.lineBytes = planeBytes * planeCount;
  counter.takers = span<u64>(pairBytes > 0 ? (testCount + 1) * planeCount : 0);
  counter.parent = changetype<RowSet>(allocate(matrixStart + matrixBytes(counter)));
  counter.recent = changetype<RowSet>(allocate(matrixStart + matrixBytes(counter)));
  counter.older = changetype<RowSet>(allocate(matrixStart + matrixBytes(counter)));
  counter.running = allocate(counter.lineBytes);
  return counter;
}

function matrixBytes(counter: Counter): usize {
  return usize(testCount + 1) * counter.lineBytes;
}

function matrixOf(counted: RowSet): usize {
  return changetype<usize>(counted) + matrixStart;
}

export function prepareCounts(): void {
  const lanes = i32(VECTOR_BYTES) / pairBytes;
  for (let cell = 0; cell < lanes << lanes; cell++) {
    const passes = ((cell / lanes) >> (cell % lanes)) & 1;
    memory.fill(maskOfPattern + cell * pairBytes, u8(-passes), pairBytes);
  }
  for (let at = 0; at < entryCount; at++) firstLine[i32(root.entries[at])] += 1;
  // Each row's start is first set to its end, and falls back as its lines are written.
  for (let row = 0, end = 0; row <= rowCount; row++) {
    end += firstLine[row] + i32(row < rowCount);
    firstLine[row] = end;
    if (row < rowCount) addLine(row, testCount);
  }
  for (let feature = 0; feature < featureCount; feature++) {
    for (let at = root.firstEntry[feature]; at < root.firstEntry[feature + 1]; at++) {
      const row = i32(root.entries[at]);
      let test = firstTest[feature] + i32(root.entries[at] >> 32);
      addLine(row, test);
      for (; test < firstTest[feature + 1]; test++) {
        patterns[row * vectors + (test >> ctz(lanes))] |= u8(1) << u8(test & (lanes - 1));
      }
    }
  }
}

function addLine(row: i32, line: i32): void {
  firstLine[row] -= 1;
  lines[firstLine[row]] = line;
}

function queueRow<T>(counter: Counter, cells: usize, row: i32, sign: i64): void {
  if (counter === classes) {
    const plane = classCount === 2 ? 0 : data.labels[row];
    queueAmount<T>(counter, cells, row, plane, sign * data.signedWeight(row));
    return;
  }
  const share = shareOf(row);
  const countPlane = counter === sizes ? 0 : countsAt + share.label;
  const counts = counter === sizes || countsAt > 0;
  if (counts) queueAmount<T>(counter, cells, row, countPlane, sign * i64(share.count));
  if (counter === tallies) queueAmount<T>(counter, cells, row, share.label, sign * i64(share.mass));
  if (loss === Loss.Squared) queueAmount<T>(counter, cells, row, 1, sign * i64(share.sum));
}

function queueAmount<T>(counter: Counter, cells: usize, row: i32, plane: i32, amount: i64): void {
  const addend = addends + planeBytes * waiting;
  const planes = counter.planeCount;
  const everywhere = v128.splat<T>(amount as T);
  const pattern = patterns.address + row * vectors;
  const masks = maskOfPattern;
  for (let at = 0, end = vectors; at < end; at++) {
    const mask = v128.load(masks + VECTOR_BYTES * load<u8>(pattern + at));
    v128.store(addend + VECTOR_BYTES * at, v128.and(mask, everywhere));
  }
  const bit = u64(1) << waiting++;
  const rowLines = lines;
  const takers = counter.takers;
  const end = firstLine[row + 1];
  for (let at = firstLine[row]; at < end; at++) takers[rowLines[at] * planes + plane] |= bit;
  spend((end - firstLine[row] + 2) * (vectors / 2 + 4) + 30);
  if (waiting === BATCH) addWaiting<T>(counter, cells);
}

function addWaiting<T>(counter: Counter, cells: usize): void {
  const bytes = planeBytes;
  const takers = counter.takers;
  for (let plane = 0, end = (testCount + 1) * counter.planeCount; plane < end; plane++) {
    const target = cells + bytes * plane;
    for (let rows = takers[plane]; rows !== 0; rows &= rows - 1) {
      const a = addends + bytes * usize(ctz(rows));
      rows &= rows - 1;
      const b = addends + bytes * usize(ctz(rows));
      rows &= rows - 1;
      const c = addends + bytes * usize(ctz(rows));
      rows &= rows - 1;
      const d = addends + bytes * usize(ctz(rows));
      for (let at: usize = 0; at < bytes; at += 2 * VECTOR_BYTES) {
        let low = v128.add<T>(v128.load(target + at), v128.load(a + at));
        let high = v128.add<T>(v128.load(target + at, 16), v128.load(a + at, 16));
        low = v128.add<T>(low, v128.load(b + at));
        high = v128.add<T>(high, v128.load(b + at, 16));
        low = v128.add<T>(low, v128.load(c + at));
        high = v128.add<T>(high, v128.load(c + at, 16));
        v128.store(target + at, v128.add<T>(low, v128.load(d + at)));
        v128.store(target + at, v128.add<T>(high, v128.load(d + at, 16)), 16);
      }
    }
    takers[plane] = 0;
  }
  waiting = 0;
}

function distance(a: RowSet, b: RowSet): i32 {
  let count: u64 = 0;
  for (let at: usize = 0; at < setBytes; at += 8) count += popcnt(a.word(at) ^ b.word(at));
  return i32(count);
}

/** Makes `counted` and its matrix those of `rows`: by the rows that differ, or from nothing. */
function moveTo<T>(counter: Counter, counted: RowSet, rows: RowSet, size: i32): usize {
  const cells = matrixOf(counted);
  if (distance(counted, rows) > size) {
    memory.fill(changetype<usize>(counted), 0, matrixStart + matrixBytes(counter));
  }
  for (let at: usize = 0; at < setBytes; at += 8) {
    for (let bits = rows.word(at) ^ counted.word(at); bits !== 0; bits &= bits - 1) {
      queueRow<T>(counter, cells, rowAt(at, bits), 2 * rows.has(rowAt(at, bits)) - 1);
    }
  }
  counted.copy(rows);
  if (waiting > 0) addWaiting<T>(counter, cells);
  return cells;
}

/** How many rows must be counted to reach `rows`. */
function effortFor(counter: Counter, rows: RowSet, size: i32): i32 {
  return min(size, min(distance(counter.recent, rows), distance(counter.older, rows)));
}

/** The matrix of a measured level: counted, or its parent's less its sibling's. */
function countPairs<T>(counter: Counter, level: Level): usize {
  const above = level === root ? level : level.parent;
  sibling.setDifference(above.rows, level.rows);
  const effort = effortFor(counter, level.rows, level.size);
  const subtracts = level !== root && effortFor(counter, sibling, above.size - level.size) < effort;
  const rows = subtracts ? sibling : level.rows;
  const size = subtracts ? above.size - level.size : level.size;
  const older = counter.older;
  if (distance(older, rows) <= min(size, distance(counter.recent, rows))) {
    counter.older = counter.recent;
    counter.recent = older;
  }
  const cells = moveTo<T>(counter, counter.recent, rows, size);
  if (!subtracts) return cells;
  const all = moveTo<T>(counter, counter.parent, above.rows, above.size);
  addVectors<T>(matrixOf(counter.older), all, cells, matrixBytes(counter), true);
  counter.older.copy(level.rows);
  spend(matrixBytes(counter) / VECTOR_BYTES);
  return matrixOf(counter.older);
}

/** Sets the counter's line for a test, whose feature starts at `first`. Tests must not fall. */
export function aimAt<T>(counter: Counter, level: Level, first: i32, test: i32): void {
  const bytes = counter.lineBytes;
  if (counter.singles === 0) {
    counter.singles = countPairs<T>(counter, level) + testCount * bytes;
    counter.test = -1;
  }
  const cells = counter.singles - testCount * bytes;
  if (counter.test < first) counter.line = cells + first * bytes;
  for (let next = max(first, counter.test) + 1; next <= test; next++) {
    addVectors<T>(counter.running, counter.line, cells + next * bytes, bytes, false);
    counter.line = counter.running;
  }
  counter.test = test;
}
