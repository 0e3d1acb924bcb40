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
import { Level, RANK_SHIFT } from "./level";
import { firstTest, root } from "./lists";
import { countsAt, shareOf, width } from "./tally";
import { hasChecks, hasFees, Loss, loss, minLeaf } from "./terms";
import { addVectors, VECTOR_BYTES } from "./vectors";

@unmanaged
class Matrix {
  /** The rows that are counted. */
  rows: RowSet;
  cells: usize;
}

/** Keeps one kind of totals, for the row sets met last. */
@unmanaged
export class Counter {
  planeCount: i32;
  lineBytes: usize;
  /** Per plane of a matrix, which of the waiting amounts it takes. */
  takers: Span<u64>;
  parent: Matrix;
  recent: Matrix;
  older: Matrix;
  /** The matrix of the level at hand. Zero until `singlesOf` needs it. */
  cells: usize;
  /** The sum of a feature's lines, up to that of `runningTest`. */
  running: usize;
  runningTest: i32;
}

const BATCH = 64;

export const planeBytes = (usize(testCount) * pairBytes + 31) & ~31;
const vectors = i32(planeBytes / VECTOR_BYTES);
const isLinear = loss === Loss.Linear;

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
const siblingRows = newRowSet();
let waiting = 0;

function createCounter(planeCount: i32): Counter {
  const counter = create<Counter>();
  counter.planeCount = pairBytes > 0 ? planeCount : 0;
  counter.lineBytes = planeBytes * planeCount;
  counter.takers = span<u64>((testCount + 1) * counter.planeCount);
  counter.parent = createMatrix(counter);
  counter.recent = createMatrix(counter);
  counter.older = createMatrix(counter);
  counter.running = allocate(counter.lineBytes);
  return counter;
}

function matrixBytes(counter: Counter): usize {
  return usize(testCount + 1) * counter.lineBytes;
}

function createMatrix(counter: Counter): Matrix {
  const matrix = create<Matrix>();
  matrix.rows = newRowSet();
  matrix.cells = allocate(matrixBytes(counter));
  return matrix;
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
      let test = firstTest[feature] + i32(root.entries[at] >> RANK_SHIFT);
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
  if (counter === sizes || countsAt > 0)
    queueAmount<T>(counter, cells, row, countPlane, sign * i64(share.count));
  if (counter === tallies) queueAmount<T>(counter, cells, row, share.label, sign * i64(share.mass));
  if (loss === Loss.Squared) queueAmount<T>(counter, cells, row, 1, sign * i64(share.sum));
}

function queueAmount<T>(counter: Counter, cells: usize, row: i32, plane: i32, amount: i64): void {
  const count = vectors;
  const addend = addends + planeBytes * waiting;
  const planes = counter.planeCount;
  const everywhere = v128.splat<T>(amount as T);
  const pattern = patterns.address + row * count;
  const masks = maskOfPattern;
  for (let at = 0; at < count; at++) {
    const mask = v128.load(masks + VECTOR_BYTES * load<u8>(pattern + at));
    v128.store(addend + VECTOR_BYTES * at, v128.and(mask, everywhere));
  }
  const bit = u64(1) << waiting++;
  const rowLines = lines;
  const takers = counter.takers;
  const end = firstLine[row + 1];
  for (let at = firstLine[row]; at < end; at++) takers[rowLines[at] * planes + plane] |= bit;
  spend((end - firstLine[row] + 2) * (count / 2 + 4) + 30);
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

/** Makes the matrix count `rows`, from what it holds or from nothing, whichever is nearer. */
function moveTo<T>(counter: Counter, matrix: Matrix, rows: RowSet, size: i32): void {
  if (distance(matrix.rows, rows) > size) {
    matrix.rows.clear();
    memory.fill(matrix.cells, 0, matrixBytes(counter));
  }
  for (let at: usize = 0; at < setBytes; at += 8) {
    for (let bits = rows.word(at) ^ matrix.rows.word(at); bits !== 0; bits &= bits - 1) {
      queueRow<T>(counter, matrix.cells, rowAt(at, bits), 2 * rows.has(rowAt(at, bits)) - 1);
    }
  }
  matrix.rows.copy(rows);
  if (waiting > 0) addWaiting<T>(counter, matrix.cells);
}

/** How many rows must be counted to reach `rows`. */
function effortFor(counter: Counter, rows: RowSet, size: i32): i32 {
  return min(size, min(distance(counter.recent.rows, rows), distance(counter.older.rows, rows)));
}

function moveNearestTo<T>(counter: Counter, rows: RowSet, size: i32): usize {
  const older = counter.older;
  if (distance(older.rows, rows) <= min(size, distance(counter.recent.rows, rows))) {
    counter.older = counter.recent;
    counter.recent = older;
  }
  moveTo<T>(counter, counter.recent, rows, size);
  return counter.recent.cells;
}

/** The matrix of a measured level: counted, or its parent's less its sibling's. */
function countPairs<T>(counter: Counter, level: Level): usize {
  const above = level === root ? level : level.parent;
  siblingRows.setDifference(above.rows, level.rows);
  const siblingSize = above.size - level.size;
  const effort = effortFor(counter, level.rows, level.size);
  if (level === root || effortFor(counter, siblingRows, siblingSize) >= effort) {
    return moveNearestTo<T>(counter, level.rows, level.size);
  }
  moveTo<T>(counter, counter.parent, above.rows, above.size);
  const sibling = moveNearestTo<T>(counter, siblingRows, siblingSize);
  addVectors<T>(counter.older.cells, counter.parent.cells, sibling, matrixBytes(counter), true);
  counter.older.rows.copy(level.rows);
  spend(matrixBytes(counter) / VECTOR_BYTES);
  return counter.older.cells;
}

/** The totals of the level's rows that pass each test. Clear `cells` before each new level. */
export function singlesOf<T>(counter: Counter, level: Level): usize {
  if (counter.cells === 0) {
    counter.cells = countPairs<T>(counter, level);
    counter.runningTest = -1;
  }
  return counter.cells + testCount * counter.lineBytes;
}

/** The same among the rows that pass `test`, whose feature starts at `first`. Tests must rise. */
export function lineOf<T>(counter: Counter, first: i32, test: i32): usize {
  const bytes = counter.lineBytes;
  let line = counter.runningTest > first ? counter.running : counter.cells + first * bytes;
  for (let next = max(first, counter.runningTest) + 1; next <= test; next++) {
    addVectors<T>(counter.running, line, counter.cells + next * bytes, bytes, false);
    line = counter.running;
  }
  counter.runningTest = test;
  return line;
}
