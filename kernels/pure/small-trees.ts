// Questions that need no recursion. Each failure leaves its witness in the frame.
import { RowSet, rowAt, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { Frame } from "./frame";
import { cite, cited, logging, lonersLemma, pairLemma, splitLemma } from "./lemmas";
import { UNFIT, UNLIMITED } from "./limits";
import { sideBytes } from "./side-set";
import { classmatesOf, labels, rowsOf, scratch, sidesOf } from "./table";

/** Whether the rows have more classes than `leaves`. The witness is a row of each. */
export function hasMoreClasses(frame: Frame, leaves: i32): bool {
  const left = frame.child.rows;
  left.copy(frame.rows);
  frame.witness.clear();
  for (let seen = 0; seen <= leaves; seen++) {
    const row = left.pick(frame.liked);
    if (row < 0) return false;
    frame.witness.add(row);
    left.setDifference(left, classmatesOf(row));
  }
  if (logging) frame.lemma = lonersLemma(frame.witness);
  return true;
}

/**
 * For rows of exactly two classes. It tries a side that parts two of them, and each row that
 * the side gets wrong rules out every other side with the same fault.
 */
export function fitsOneSplit(frame: Frame): i32 {
  const rows = frame.rows;
  const sides = frame.open;
  const objectors = scratch;
  const inside = rows.pick(frame.liked);
  const wanted = classmatesOf(inside);
  const outside = rows.pickOutside(wanted, frame.liked);
  const label = labels[inside];

  let count = 0;
  sides.setDifference(sidesOf(inside), sidesOf(outside));
  for (let side = sides.next(0); side >= 0; side = sides.next(side)) {
    const row = pickMisplaced(frame, rowsOf(side), wanted);
    spend(15 + i32((sideBytes + setBytes) >> 3));
    if (row < 0) return frame.succeed(side, 0, 0);
    objectors[count++] = row;
    sides.narrow(sidesOf(row), labels[row] === label);
  }

  // Later objectors often make earlier ones redundant, which a pass in reverse reveals.
  const witness = frame.witness;
  witness.clear();
  witness.add(inside);
  witness.add(outside);
  sides.setDifference(sidesOf(inside), sidesOf(outside));
  const firstPremise = cited;
  if (logging) cite(pairLemma(inside, outside));
  while (count > 0) {
    const row = objectors[--count];
    const belongsInside = labels[row] === label;
    if (!sides.narrow(sidesOf(row), belongsInside)) continue;
    witness.add(row);
    if (logging) cite(pairLemma(row, belongsInside ? outside : inside));
  }
  if (logging) frame.lemma = splitLemma(firstPremise, UNLIMITED, 2);
  return UNFIT;
}

function pickMisplaced(frame: Frame, side: RowSet, wanted: RowSet): i32 {
  let row = -1;
  for (let at: usize = 0; at < setBytes; at += 8) {
    const misplaced = frame.rows.word(at) & (side.word(at) ^ wanted.word(at));
    const liked = misplaced & frame.liked.word(at);
    if (liked !== 0) return rowAt(at, liked);
    if (row < 0 && misplaced !== 0) row = rowAt(at, misplaced);
  }
  return row;
}
