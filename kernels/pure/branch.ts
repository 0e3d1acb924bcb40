// Tries every root test for a question that nothing known answers.
import { pauseIfDue, spend } from "../base/work";
import { findBoundary, lastPureSide } from "./boundary";
import { fits, isKnownToFail } from "./fits";
import { Frame } from "./frame";
import { purestSide } from "./impurity";
import { cite, logging, pairLemma } from "./lemmas";
import { fullSize, oneLess, UNFIT, UNLIMITED } from "./limits";
import { findLonersIfDue } from "./loners";
import { learnFromPool, pool } from "./pooling";
import {
  allSides,
  chainCount,
  chainOf,
  classmatesOf,
  dropSidesHolding,
  lastInChain,
  nextChain,
  rowsOf,
  sidesOf,
} from "./table";
import { handBack, isShared, takeOn } from "./team";

/** From these limits on, subtrees cost enough that the order of trying them matters. */
const QUEUED_SPLITS = 4;
const RANKED_DEPTH = 3;
/** Smaller questions gain too little from loners to look for them. */
const LONER_SPLITS = 6;

/** Another thread's witness arrived meanwhile, and the frame now holds it. */
export const OVERTAKEN = -2;

export let expansions: f64 = 0;

/** As `fits`, for impure rows and room for two splits or more. It may also be `OVERTAKEN`. */
export function branch(frame: Frame, splits: i32, depth: i32): i32 {
  pauseIfDue();
  if (min(splits, fullSize(depth)) >= LONER_SPLITS) findLonersIfDue();
  expansions++;
  frame.splits = splits;
  frame.depth = depth;
  frame.witness.clear();
  frame.open.copy(allSides);
  const below = oneLess(depth);
  if (splits === UNLIMITED) return splitEvenly(frame, UNLIMITED, below);

  // The smaller subtree gets `few` splits. Below this start the larger could not use the rest.
  const start = max(0, splits - 1 - fullSize(below));
  let found = start === 0 ? peel(frame, splits - 1, below) : UNFIT;
  let few = max(1, start);
  if (2 * few < splits - 1) frame.chainNeeds.clear(chainCount);
  while (found === UNFIT && 2 * few < splits - 1) {
    found = splitUnevenly(frame, few, splits - 1 - few, below);
    few = frame.nextFew;
  }
  if (found === UNFIT && 2 * few === splits - 1) found = splitEvenly(frame, few, below);
  if (found === UNFIT && start === 0) explainMixedSides(frame);
  return found;
}

/** One side is a leaf, and the rest gets `many` splits. */
function peel(frame: Frame, many: i32, depth: i32): i32 {
  const open = frame.open;
  frame.candidateCount = 0;
  for (let low = open.next(0); low >= 0; low = nextChain(open, low)) {
    const side = lastPureSide(frame, low, lastInChain(open, low));
    const found = side < low ? UNFIT : consider(frame, side, 0, many, depth);
    if (found !== UNFIT) return found;
  }
  const found = tryCandidates(frame, many, depth);
  frame.mixed.copy(open);
  return found;
}

/** Left until last, when most sides hold two rows of different classes from the witness. */
function explainMixedSides(frame: Frame): void {
  const sides = frame.mixed;
  const rows = frame.child.rows;
  const witness = frame.witness;
  for (let side = sides.next(0); side >= 0; side = sides.next(side + 1)) {
    rows.setCommon(frame.rows, rowsOf(side));
    const one = rows.pick(witness);
    if (one < 0) continue;
    const other = rows.pickOutside(classmatesOf(one), witness);
    witness.add(one);
    witness.add(other);
    if (logging) cite(pairLemma(one, other));
    sides.dropCommon(sidesOf(one), sidesOf(other));
    spend(25);
  }
}

/** One side gets `few` splits and the rest `many`. Sets the next `few` that is worth a try. */
function splitUnevenly(frame: Frame, few: i32, many: i32, depth: i32): i32 {
  const small = frame.small;
  small.copy(frame.open);
  frame.candidateCount = 0;
  frame.nextFew = UNLIMITED;
  for (let low = small.next(0); low >= 0; low = nextChain(small, low)) {
    const chain = chainOf[low];
    if (frame.chainNeeds[chain] > few) {
      frame.nextFew = min(frame.nextFew, frame.chainNeeds[chain]);
      continue;
    }
    const high = lastInChain(small, low);
    const boundary = findBoundary(frame, low, high, few, depth);
    if (boundary.side < high) {
      frame.witness.addAll(boundary.obstacle);
      if (logging) cite(boundary.lemma);
      frame.chainNeeds[chain] = boundary.needs;
      frame.nextFew = min(frame.nextFew, boundary.needs);
      if (few === 1) dropSidesHolding(small, boundary.obstacle, false);
    }
    if (boundary.side < low) continue;
    const found = consider(frame, boundary.side, boundary.splits, many, depth);
    if (found !== UNFIT) return found;
    if (many < QUEUED_SPLITS) small.narrow(frame.open, true);
  }
  return tryCandidates(frame, many, depth);
}

/** A cheap rest is tried at once. Dear ones queue, since a large side rules out those in it. */
function consider(frame: Frame, side: i32, sideSplits: i32, many: i32, depth: i32): i32 {
  const size = frame.rows.countCommon(rowsOf(side));
  if (size === 0) return UNFIT;
  if (many < QUEUED_SPLITS) return tryRest(frame, side, sideSplits, many, depth);
  frame.addCandidate(size, side, sideSplits);
  return UNFIT;
}

/** The first pass skips what other threads have taken on. Failures close their own sides. */
function tryCandidates(frame: Frame, many: i32, depth: i32): i32 {
  const rest = frame.child.rows;
  // What known witnesses rule out must not use up the rows that a pool may take away.
  for (let at = 1; at < frame.candidateCount; at++) staysOpen(frame, at, many, depth);
  for (let pass = 0; pass < 2; pass++) {
    for (let at = 0; at < frame.candidateCount; at++) {
      if (!staysOpen(frame, at, many, depth)) continue;
      if (isShared(many) && isKnownToFail(frame, frame.splits, frame.depth)) return OVERTAKEN;
      if (pass === 0 && !takeOn(rest, many)) continue;
      const side = i32(frame.candidates[at]);
      const splits = u16(frame.candidates[at] >> 32);
      const failed = pool(frame, at + 1, many) && poolFails(frame, many, depth);
      const found = failed ? UNFIT : tryRest(frame, side, splits, many, depth);
      rest.setDifference(frame.rows, rowsOf(side));
      handBack(rest, many);
      if (found !== UNFIT) return found;
    }
  }
  return UNFIT;
}

/** Closes a candidate if a known witness lies in its rest. If not, the child has that rest. */
function staysOpen(frame: Frame, at: i32, many: i32, depth: i32): bool {
  const side = i32(frame.candidates[at]);
  if (!frame.open.has(side)) return false;
  frame.child.rows.setDifference(frame.rows, rowsOf(side));
  if (!isKnownToFail(frame.child, many, depth)) return true;
  closeTests(frame);
  return false;
}

function poolFails(frame: Frame, many: i32, depth: i32): bool {
  const failed = fits(frame.child, many, depth) === UNFIT;
  learnFromPool(many, failed);
  if (failed) closeTests(frame);
  return failed;
}

function tryRest(frame: Frame, side: i32, sideSplits: i32, many: i32, depth: i32): i32 {
  const child = frame.child;
  child.rows.setDifference(frame.rows, rowsOf(side));
  const restSplits = fits(child, many, depth);
  if (restSplits !== UNFIT) return frame.succeed(side, sideSplits, restSplits);
  closeTests(frame);
  return UNFIT;
}

/** The child failed with the larger budget, so the root's test must split its witness. */
function closeTests(frame: Frame): void {
  frame.witness.addAll(frame.child.witness);
  if (logging) cite(frame.child.lemma);
  dropSidesHolding(frame.open, frame.child.witness, true);
}

/** Both subtrees have the same limits. */
function splitEvenly(frame: Frame, splits: i32, depth: i32): i32 {
  const child = frame.child;
  const rows = frame.rows;
  const open = frame.open;
  const size = rows.count();
  const ranked = splits === UNLIMITED && depth >= RANKED_DEPTH;
  if (ranked) dropSidesHolding(open, rows, true);
  for (let low = open.next(0); low >= 0; low = open.next(low)) {
    const side = ranked ? purestSide(rows, open) : (low + lastInChain(open, low)) >> 1;
    const taken = rows.countCommon(rowsOf(side));
    if (taken === 0 || taken === size) {
      dropSidesHolding(open, rows, true);
      continue;
    }
    // The larger part is likelier to fail.
    const sideFirst = 2 * taken > size;
    if (sideFirst) child.rows.setCommon(rows, rowsOf(side));
    else child.rows.setDifference(rows, rowsOf(side));
    const first = fits(child, splits, depth);
    child.rows.setDifference(rows, child.rows);
    const second = first === UNFIT ? UNFIT : fits(child, splits, depth);
    if (second === UNFIT) closeTests(frame);
    else return frame.succeed(side, sideFirst ? first : second, sideFirst ? second : first);
  }
  return UNFIT;
}
