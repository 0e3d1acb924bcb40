// The loaded rows. A *side* is the set of rows that one answer to one test selects. Each feature
// gives two *chains* of growing sides, "at most" and "above", and a chain's sides are numbered
// consecutively. The table holds this relation both ways: rows by side, and sides by row.
import { allocate, Span, span, unset } from "../base/memory";
import { newRowSet, RowSet, sizeRowSets } from "../base/row-set";
import { spend } from "../base/work";
import { newSideSet, SideSet, sideBytes, sizeSideSets } from "./side-set";

export let rowCount = 0;
export let classCount = 0;
export let sideCount = 0;
export let chainCount = 0;
export let allRows = unset<RowSet>();
export let allSides = unset<SideSet>();
export let chainOf = unset<Span<i32>>();
export let labels = unset<Span<i32>>();
/** One number per row. The host fills it before `setLabels` and before each `addFeature`. */
export let scratch = unset<Span<i32>>();

/** Per side, the last side of its chain. */
let chainEnds = unset<Span<i32>>();
let rowsBySide = unset<RowSet>();
let sidesByRow: usize = 0;
let rowsByClass = unset<RowSet>();

export function rowsOf(side: i32): RowSet {
  return rowsBySide.nth(side);
}

export function sidesOf(row: i32): SideSet {
  return changetype<SideSet>(sidesByRow + usize(row) * sideBytes);
}

export function rowsOfClass(label: i32): RowSet {
  return rowsByClass.nth(label);
}

export function classmatesOf(row: i32): RowSet {
  return rowsOfClass(labels[row]);
}

/** The last of `sides` in the chain of `side`, which is one of them. */
export function lastInChain(sides: SideSet, side: i32): i32 {
  return sides.previous(chainEnds[side]);
}

/** The first of `sides` after the chain of `side`, or -1. */
export function nextChain(sides: SideSet, side: i32): i32 {
  return sides.next(chainEnds[side] + 1);
}

export function isPure(rows: RowSet): bool {
  const first = rows.first();
  return first < 0 || rows.isWithin(classmatesOf(first));
}

export function resetTable(rows: i32, classes: i32, sides: i32): void {
  rowCount = rows;
  classCount = classes;
  sideCount = 0;
  chainCount = 0;
  sizeRowSets(rows);
  sizeSideSets(sides);
  allRows = newRowSet();
  allSides = newSideSet();
  chainOf = span<i32>(sides);
  chainEnds = span<i32>(sides);
  labels = span<i32>(rows);
  scratch = span<i32>(rows);
  rowsBySide = newRowSet(sides);
  sidesByRow = allocate(usize(rows) * sideBytes);
  rowsByClass = newRowSet(classes);
}

export function setLabels(): void {
  for (let row = 0; row < rowCount; row++) {
    labels[row] = scratch[row];
    classmatesOf(row).add(row);
    allRows.add(row);
  }
}

/** Reads ranks from 0 to `cuts`. Adds the "at most" sides by rising cut, then the "above" ones. */
export function addFeature(cuts: i32): void {
  addChain(cuts);
  for (let row = 0; row < rowCount; row++) scratch[row] = cuts - scratch[row];
  addChain(cuts);
}

function addChain(length: i32): void {
  const start = sideCount;
  sideCount += length;
  chainCount++;
  for (let row = 0; row < rowCount; row++) {
    const first = start + scratch[row];
    if (first < sideCount) rowsOf(first).add(row);
    addRange(sidesOf(row), first, sideCount);
  }
  for (let side = start; side < sideCount; side++) {
    if (side > start) rowsOf(side).addAll(rowsOf(side - 1));
    chainOf[side] = chainCount - 1;
    chainEnds[side] = sideCount - 1;
  }
  addRange(allSides, start, sideCount);
  spend(rowCount * (20 + (length >> 4)));
}

function addRange(sides: SideSet, from: i32, end: i32): void {
  for (let side = from; side < end; side = (side | 63) + 1) {
    const bits = (u64(-1) >> (64 - min(64, end - side))) << side;
    store<u64>(changetype<usize>(sides) + (usize(side >> 6) << 3), sides.word(side >> 6) | bits);
  }
}

/** Removes the sides that hold all of `rows`; with `orNone`, also those that hold none of them. */
export function dropSidesHolding(sides: SideSet, rows: RowSet, orNone: bool): void {
  const list = scratch;
  const count = rows.listInto(list);
  for (let at = 0; at < count; at++) list[at] = changetype<i32>(sidesOf(list[at]));
  for (let at: usize = 0; at < sideBytes; at += 16) {
    const present = sides.vector(at);
    if (!v128.any_true(present)) continue;
    let holdAll = present;
    let holdSome = i32x4.splat(orNone ? 0 : -1);
    for (let index = 0; index < count; index++) {
      const holding = changetype<SideSet>(list[index]).vector(at);
      holdAll = v128.and(holdAll, holding);
      holdSome = v128.or(holdSome, holding);
    }
    sides.setVector(at, v128.and(v128.andnot(present, holdAll), holdSome));
  }
  spend(10 + count * (1 + i32(sideBytes >> 5)));
}
