// The row sets along the current path: the root holds every row, and each next level a part.
import { create, Span, span } from "../base/memory";
import { newRowSet, RowSet, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { classCount, featureCount, labels, lossOf, rowCount, stakes, weights } from "./data";
import { digits, hasDigits, termCount, weigh } from "./digits";
import { addRow, createTally, lossOfTally, shareOf, width } from "./tally";
import { hasFees, isLinear } from "./terms";

@unmanaged
export class Level {
  parent: Level;
  child: Level;
  rows: RowSet;
  /** The feature of the test that led here, or -1. */
  after: i32;
  /** These two are 0 and -1 until they are first needed. */
  hash: u32;
  path: i32;

  /** The rows in a list, of which `membersOf` has written so many. */
  members: Span<i32>;
  memberCount: i32;

  measured: bool;
  size: i32;
  weight: i64;
  stake: i64;
  heaviestClass: i64;
  classWeights: Span<i64>;

  tallied: bool;
  tally: Span<f64>;
  /** The rows' bases, each rounded up, and what that rounding adds to every tree. */
  base: f64;
  rounding: f64;
  /** Per feature, what a split on it costs, where fees make them differ. */
  tolls: Span<f64>;

  listed: bool;
  /** Per feature, (rank << 32 | row) in rising order. Rows of the last rank are left out. */
  entries: Span<u64>;
  firstEntry: Span<i32>;
  entryCapacity: i32;
  /** Per cut that parts these rows: where its yes rows end in `entries`, and their stake. */
  cutEnds: Span<i32>;
  cutStakes: Span<f64>;
  firstCut: Span<i32>;

  /** The root of the best tree. */
  choice: v128;

  @inline rankOfCut(cut: i32): i32 {
    return i32(this.entries[this.cutEnds[cut] - 1] >> 32);
  }

  /** Call it whenever the rows change. */
  @inline forget(): void {
    this.hash = this.memberCount = 0;
    this.measured = this.tallied = this.listed = false;
  }
}

export function createLevel(parent: Level): Level {
  const level = create<Level>();
  level.parent = parent;
  level.rows = newRowSet();
  level.members = span<i32>(rowCount);
  level.after = level.path = -1;
  level.classWeights = span<i64>(classCount);
  level.tally = createTally();
  level.tolls = span<f64>(hasFees ? featureCount : 0);
  level.firstEntry = span<i32>(featureCount + 1);
  level.firstCut = span<i32>(featureCount + 1);
  return level;
}

export function membersOf(level: Level): Span<i32> {
  if (level.memberCount === 0) level.memberCount = level.rows.listInto(level.members);
  return level.members;
}

export function tallyOf(level: Level): Span<f64> {
  const tally = level.tally;
  if (level.tallied) return tally;
  tally.clear(width);
  level.base = level.rounding = 0;
  for (let at = 0, rows = membersOf(level); at < level.memberCount; at++) {
    const exact = shareOf(rows[at]).base;
    addRow(tally, rows[at]);
    level.base += Math.ceil(exact);
    level.rounding += Math.ceil(exact) - exact;
  }
  level.tallied = true;
  spend(10 * level.memberCount + setBytes + 100);
  return tally;
}

/** Totals the level's rows, and returns the relaxed cost of a leaf. */
export function measure(level: Level): f64 {
  if (!level.measured) weighClasses(level);
  if (isLinear) return lossOf(level.stake, level.heaviestClass);
  return lossOfTally(tallyOf(level)) + level.base;
}

function weighClasses(level: Level): void {
  const totals = level.classWeights;
  level.size = level.rows.count();
  const byDigits = hasDigits && termCount < 2 * level.size;
  for (let label = 0; label < classCount; label++) {
    totals[label] = byDigits ? weigh(digits[label], level.rows) : 0;
  }
  let stake = byDigits ? weigh(digits[classCount], level.rows) : 0;
  const rows = byDigits ? level.members : membersOf(level);
  for (let at = 0, end = byDigits ? 0 : level.size; at < end; at++) {
    totals[labels[rows[at]]] += weights[rows[at]];
    stake += stakes[rows[at]];
  }
  level.stake = stake;
  level.weight = level.heaviestClass = 0;
  for (let label = 0; label < classCount; label++) {
    level.weight += totals[label];
    level.heaviestClass = max(level.heaviestClass, totals[label]);
  }
  level.measured = true;
  spend((byDigits ? 2 * termCount : 4 * level.size) + setBytes + 500);
}
