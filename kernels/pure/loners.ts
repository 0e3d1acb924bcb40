// *Loners* are rows no two of which can share a leaf, because the box around any two holds
// another class. The rows that reach a node fill a box, so they need a leaf for each loner.
// As a witness, loners stand for the box around them, which is all that any question can tell.
import { unset } from "../base/memory";
import { newRowSet, RowSet, setBytes } from "../base/row-set";
import { pauseIfDue, spend, work } from "../base/work";
import { Frame } from "./frame";
import { logging, lonersLemma } from "./lemmas";
import { randomBelow } from "./random";
import { newSideSet, SideSet } from "./side-set";
import {
  allRows,
  classmatesOf,
  labels,
  nextChain,
  rowCount,
  rowsOf,
  scratch,
  sidesOf,
} from "./table";

const GROUPS = 16;
const STEPS_PER_LONER = 6;
/** With fewer leaves than this, a search is about as quick as counting. */
const FEWEST_LEAVES = 4;
/** A group that is further than this from enough is not worth extending. */
const EXTENSION = 3;

/** The size of the largest group, or 0 before `findLoners`. */
export let mostLoners = 0;
/** While logging, the lemma about that group. */
export let mostLonersLemma = 0;

let dueAt: f64 = 0;
let groups = unset<RowSet>();
/** Per row, the rows that it could share a leaf with, itself included. */
let companions = unset<RowSet>();

export function resetLoners(): void {
  mostLoners = 0;
  postpone();
}

/** Waits until the search has cost about as much as finding loners will. */
function postpone(): void {
  dueAt = work() + f64(rowCount) * f64(rowCount) * f64(30 + i32(setBytes >> 1));
}

export function findLonersIfDue(): void {
  if (work() > dueAt) findLoners();
}

export function findLoners(): void {
  // In case a pause abandons this call.
  postpone();
  findCompanions();
  groups = newRowSet(GROUPS);
  const group = newRowSet();
  const barred = newRowSet();
  const barredTwice = newRowSet();
  let most = 0;
  for (let index = 0; index < GROUPS; index++) {
    const end = work() + 10_000 + 8 * f64(rowCount) * f64(rowCount);
    for (let step = 0; step < 20 + STEPS_PER_LONER * most && work() < end; step++) {
      wander(group, barred, barredTwice);
      if (group.count() >= groups.nth(index).count()) groups.nth(index).copy(group);
      most = max(most, group.count());
      pauseIfDue();
    }
  }
  for (let index = 0; logging && most > 1 && index < GROUPS; index++) {
    if (groups.nth(index).count() === most) mostLonersLemma = lonersLemma(groups.nth(index));
  }
  mostLoners = most;
  dueAt = f64.POSITIVE_INFINITY;
}

/** Whether some group has more than `leaves` of the rows. They are then the witness. */
export function hasMoreLoners(frame: Frame, leaves: i32): bool {
  if (leaves >= mostLoners || leaves < FEWEST_LEAVES) return false;
  const rows = frame.rows;
  let best = 0;
  let most = 0;
  for (let index = 0; index < GROUPS; index++) {
    const count = rows.countCommon(groups.nth(index));
    if (count <= most) continue;
    best = index;
    most = count;
  }
  spend(GROUPS * (1 + i32(setBytes >> 3)));
  const loners = frame.witness;
  loners.setCommon(rows, groups.nth(best));
  if (most + EXTENSION > leaves) most = extend(loners, rows, frame.child.rows);
  if (most <= leaves) return false;
  frame.needs = max(frame.needs, most - 1);
  if (logging) frame.lemma = lonersLemma(loners);
  return true;
}

/** Adds to `loners` what it can of `rows`, and returns their new number. */
function extend(loners: RowSet, rows: RowSet, free: RowSet): i32 {
  free.copy(rows);
  for (let at = loners.listInto(scratch); at > 0; at--) {
    free.setDifference(free, companions.nth(scratch[at - 1]));
  }
  for (let row = free.first(); row >= 0; row = free.first()) {
    loners.add(row);
    free.setDifference(free, companions.nth(row));
  }
  const count = loners.count();
  spend(count * (2 + i32(setBytes >> 3)));
  return count;
}

function findCompanions(): void {
  companions = newRowSet(rowCount);
  const walls = newSideSet();
  const strangers = newRowSet();
  for (let one = 0; one < rowCount; one++) {
    for (let other = 0; other <= one; other++) {
      if (labels[one] !== labels[other] || !boxIsPure(one, other, walls, strangers)) continue;
      companions.nth(one).add(other);
      companions.nth(other).add(one);
    }
    pauseIfDue();
  }
}

function boxIsPure(one: i32, other: i32, walls: SideSet, strangers: RowSet): bool {
  walls.copy(sidesOf(one));
  walls.narrow(sidesOf(other), true);
  strangers.setDifference(allRows, classmatesOf(one));
  for (let wall = walls.next(0); wall >= 0; wall = nextChain(walls, wall)) {
    strangers.setCommon(strangers, rowsOf(wall));
    spend(10 + i32(setBytes >> 2));
    if (strangers.first() < 0) return true;
  }
  return strangers.first() < 0;
}

/** Adds a row that no member bars, or else one that a single member bars, in its place. */
function wander(group: RowSet, barred: RowSet, barredTwice: RowSet): void {
  barred.clear();
  barredTwice.copy(group);
  for (let member = 0, end = group.listInto(scratch); member < end; member++) {
    const near = companions.nth(scratch[member]);
    for (let at: usize = 0; at < setBytes; at += 8) {
      barredTwice.setWord(at, barredTwice.word(at) | (barred.word(at) & near.word(at)));
    }
    barred.addAll(near);
    spend(4 + i32(setBytes >> 2));
  }
  let row = randomRowOutside(barred);
  if (row < 0 && randomBelow(64) > 0) row = randomRowOutside(barredTwice);
  if (row < 0) row = randomBelow(rowCount);
  group.setDifference(group, companions.nth(row));
  group.add(row);
}

/** It leaves the set as its own complement. */
function randomRowOutside(rows: RowSet): i32 {
  rows.setDifference(allRows, rows);
  const count = rows.listInto(scratch);
  const chosen = randomBelow(count);
  return count > 0 ? scratch[chosen] : -1;
}
