// Totals over the rows that pass each pair of tests, kept up to date as the row set changes.
//
// A matrix has a line per test and a column per test. A line counts only the rows whose rank is
// exactly the test's, so a row touches one line per feature. One more line counts every row.
// A line has a plane for each total, such as the weight of one class.
import { featureCount, rowCount, spend, wordCount } from "./data";
import { Level } from "./level";
import { firstTest, root } from "./lists";
import { allocate, create, Span, span, unset } from "./memory";
import { addVectors, subtractVectors, VECTOR_BYTES } from "./vectors";

@unmanaged
class Matrix {
  /** The rows that are counted. */
  bits: Span<u64>;
  cells: usize;
}

/** Keeps one kind of totals, for the row sets met last. */
@unmanaged
export class Counter {
  planeCount: i32;
  lineBytes: usize;
  /** Per row, so many amounts, and the planes to which they are added. */
  amountsPerRow: i32;
  amounts: Span<i64>;
  planes: Span<i32>;
  /** Per plane of a matrix, which of the waiting amounts it takes. */
  takers: Span<u64>;
  parent: Matrix;
  recent: Matrix;
  older: Matrix;
  /** The matrix of the level at hand. Zero until `lineOf` needs it. */
  cells: usize;
  /** The sum of a feature's lines, up to that of `runningTest`. */
  running: usize;
  runningTest: i32;
}

const BATCH = 64;

export let testCount = 0;
export let planeBytes: usize = 0;

/** Per row, the lines that it touches. */
let lines = unset<Span<i32>>();
let firstLine = unset<Span<i32>>();
/** Per row and vector of a plane, a bit for each test that the row passes. */
let patterns = unset<Span<u8>>();
let maskOfPattern: usize = 0;
/** Amounts wait in a batch, each as a plane of its own, so that a line takes several at a time. */
let addends: usize = 0;
let waiting = 0;
let siblingBits = unset<Span<u64>>();

function matrixBytes(counter: Counter): usize {
  return usize(testCount + 1) * counter.lineBytes;
}

function createMatrix(counter: Counter): Matrix {
  const matrix = create<Matrix>();
  matrix.bits = span<u64>(wordCount);
  matrix.cells = allocate(matrixBytes(counter));
  return matrix;
}

/** The caller fills in the amounts and planes. */
export function createCounter(planeCount: i32, amountsPerRow: i32): Counter {
  const counter = create<Counter>();
  counter.planeCount = planeCount;
  counter.lineBytes = planeBytes * planeCount;
  counter.amountsPerRow = amountsPerRow;
  counter.amounts = span<i64>(i64(rowCount) * amountsPerRow);
  counter.planes = span<i32>(i64(rowCount) * amountsPerRow);
  counter.takers = span<u64>((testCount + 1) * planeCount);
  counter.parent = createMatrix(counter);
  counter.recent = createMatrix(counter);
  counter.older = createMatrix(counter);
  counter.running = allocate(counter.lineBytes);
  return counter;
}

export function prepareCounts<T>(): void {
  testCount = firstTest[featureCount];
  planeBytes = (usize(testCount) * sizeof<T>() + 31) & ~31;
  // The plane past the batch stays zero, and stands in for a missing row.
  addends = allocate(planeBytes * (BATCH + 1));
  siblingBits = span<u64>(wordCount);
  const lanes = i32(VECTOR_BYTES / sizeof<T>());
  maskOfPattern = allocate(VECTOR_BYTES << lanes);
  for (let cell = 0; cell < lanes << lanes; cell++) {
    const passes = ((cell / lanes) >> (cell % lanes)) & 1;
    memory.fill(maskOfPattern + cell * sizeof<T>(), u8(-passes), sizeof<T>());
  }
  indexRows(lanes);
}

function indexRows(lanes: i32): void {
  const vectors = i32(planeBytes / VECTOR_BYTES);
  const entryCount = root.firstEntry[featureCount];
  patterns = span<u8>(i64(rowCount) * vectors);
  lines = span<i32>(entryCount + rowCount);
  firstLine = span<i32>(rowCount + 1);
  for (let at = 0; at < entryCount; at++) firstLine[i32(root.entries[at])] += 1;
  // Each row's start is first set to its end, and falls back as its lines are written.
  for (let row = 0, end = 0; row <= rowCount; row++) {
    end += firstLine[row] + i32(row < rowCount);
    firstLine[row] = end;
  }
  for (let row = 0; row < rowCount; row++) addLine(row, testCount);
  for (let feature = 0; feature < featureCount; feature++) {
    for (let at = root.firstEntry[feature]; at < root.firstEntry[feature + 1]; at++) {
      const row = i32(root.entries[at]);
      let test = firstTest[feature] + i32(root.entries[at] >> 32);
      addLine(row, test);
      for (; test < firstTest[feature + 1]; test++) {
        const bit: i32 = 1 << (test & (lanes - 1));
        patterns[row * vectors + (test >> ctz(lanes))] |= u8(bit);
      }
    }
  }
}

function addLine(row: i32, line: i32): void {
  firstLine[row] -= 1;
  lines[firstLine[row]] = line;
}

function queueAmount<T>(counter: Counter, row: i32, plane: i32, amount: i64): void {
  const vectors = i32(planeBytes / VECTOR_BYTES);
  const addend = addends + planeBytes * waiting;
  const planes = counter.planeCount;
  const everywhere = v128.splat<T>(amount as T);
  const pattern = patterns.address + row * vectors;
  const masks = maskOfPattern;
  for (let at = 0; at < vectors; at++) {
    const mask = v128.load(masks + VECTOR_BYTES * load<u8>(pattern + at));
    v128.store(addend + VECTOR_BYTES * at, v128.and(mask, everywhere));
  }
  const bit = u64(1) << waiting++;
  const rowLines = lines;
  const takers = counter.takers;
  const end = firstLine[row + 1];
  for (let at = firstLine[row]; at < end; at++) takers[rowLines[at] * planes + plane] |= bit;
  spend((end - firstLine[row] + 2) * (vectors / 2 + 4) + 30);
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

function distance(a: Span<u64>, b: Span<u64>): i32 {
  let count: u64 = 0;
  for (let word = 0, end = wordCount; word < end; word++) count += popcnt(a[word] ^ b[word]);
  return i32(count);
}

/** Makes the matrix count `bits`, from what it holds or from nothing, whichever is nearer. */
function moveTo<T>(counter: Counter, matrix: Matrix, bits: Span<u64>, size: i32): void {
  if (distance(matrix.bits, bits) > size) {
    matrix.bits.clear(wordCount);
    memory.fill(matrix.cells, 0, matrixBytes(counter));
  }
  const perRow = counter.amountsPerRow;
  for (let word = 0; word < wordCount; word++) {
    const wanted = bits[word];
    for (let changed = wanted ^ matrix.bits[word]; changed !== 0; changed &= changed - 1) {
      const bit = ctz(changed);
      const row = (word << 6) + i32(bit);
      const sign = 2 * i64((wanted >> bit) & 1) - 1;
      for (let at = row * perRow, end = at + perRow; at < end; at++) {
        queueAmount<T>(counter, row, counter.planes[at], sign * counter.amounts[at]);
        if (waiting === BATCH) addWaiting<T>(counter, matrix.cells);
      }
    }
    matrix.bits[word] = wanted;
  }
  if (waiting > 0) addWaiting<T>(counter, matrix.cells);
}

/** How many rows must be counted to reach `bits`. */
function effortFor(counter: Counter, bits: Span<u64>, size: i32): i32 {
  return min(size, min(distance(counter.recent.bits, bits), distance(counter.older.bits, bits)));
}

function moveNearestTo<T>(counter: Counter, bits: Span<u64>, size: i32): void {
  const older = counter.older;
  if (distance(older.bits, bits) <= min(size, distance(counter.recent.bits, bits))) {
    counter.older = counter.recent;
    counter.recent = older;
  }
  moveTo<T>(counter, counter.recent, bits, size);
}

/** The matrix of a measured level: counted, or its parent's less its sibling's. */
function countPairs<T>(counter: Counter, level: Level): usize {
  const above = level.parent;
  if (above !== unset<Level>()) {
    for (let word = 0; word < wordCount; word++) {
      siblingBits[word] = above.bits[word] ^ level.bits[word];
    }
    const siblingSize = above.size - level.size;
    if (effortFor(counter, siblingBits, siblingSize) < effortFor(counter, level.bits, level.size)) {
      moveTo<T>(counter, counter.parent, above.bits, above.size);
      moveNearestTo<T>(counter, siblingBits, siblingSize);
      const older = counter.older;
      const bytes = matrixBytes(counter);
      subtractVectors<T>(older.cells, counter.parent.cells, counter.recent.cells, bytes);
      memory.copy(older.bits.address, level.bits.address, usize(wordCount) << 3);
      spend(bytes / VECTOR_BYTES);
      return older.cells;
    }
  }
  moveNearestTo<T>(counter, level.bits, level.size);
  return counter.recent.cells;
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
    addVectors<T>(counter.running, line, counter.cells + next * bytes, bytes);
    line = counter.running;
  }
  counter.runningTest = test;
  return line;
}
