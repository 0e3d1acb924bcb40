// The exact search. A subset of the rows never needs a larger tree than the whole, so a failure
// is explained by a *witness*, a few rows that fail alone, and it rules out every test that
// keeps them together. The witnesses that rule out all tests unite into the caller's witness.
import { setBytes } from "../base/row-set";
import { hashOf } from "../base/store";
import { spend, work } from "../base/work";
import { foundLemma } from "./block";
import { branch, OVERTAKEN } from "./branch";
import { entryFor, exchange, lookUp, WORK_WORTH_SHARING } from "./cache";
import { Frame } from "./frame";
import { cited, logging, splitLemma, uncite } from "./lemmas";
import { fullSize, UNFIT, UNLIMITED } from "./limits";
import { hasMoreLoners } from "./loners";
import { fitsOneSplit, hasMoreClasses } from "./small-trees";
import { classCount, isPure } from "./table";
import { inTeam } from "./team";
import { recall, remember } from "./witnesses";

/** Questions this small are answered faster than a large cache can be read. */
const CHEAP_SPLITS = 3;
const CHEAP_SET_BYTES: usize = 32;

/** Where a full tree is at most this many times too large, the depth alone often decides. */
const TIGHTNESS = 8;

/** The splits of some pure tree for `frame.rows` within the limits, or `UNFIT`. */
export function fits(frame: Frame, maxSplits: i32, maxDepth: i32): i32 {
  spend(20 + i32(setBytes >> 1));
  if (isPure(frame.rows)) return 0;
  const most = min(maxSplits, fullSize(maxDepth));
  frame.needs = most === fullSize(maxDepth) ? UNLIMITED : most + 1;
  if (most + 1 < classCount && hasMoreClasses(frame, most + 1)) return UNFIT;
  if (hasMoreLoners(frame, most + 1)) return UNFIT;
  if (most === 1) return fitsOneSplit(frame);
  const splits = bindingSplits(maxSplits, maxDepth);
  const depth = bindingDepth(maxSplits, maxDepth);
  if (splits !== UNLIMITED && depth !== UNLIMITED && splits * TIGHTNESS >= fullSize(depth)) {
    const found = fits(frame, UNLIMITED, depth);
    if (found === UNFIT || found <= splits) return found;
    frame.needs = most + 1;
  }
  const cheap = most <= CHEAP_SPLITS && setBytes <= CHEAP_SET_BYTES;
  return cheap ? recallOrBranch(frame, splits, depth) : cached(frame, splits, depth);
}

/** Whether the index has a witness that the rows do not fit. It does not set `frame.needs`. */
export function isKnownToFail(frame: Frame, maxSplits: i32, maxDepth: i32): bool {
  return recallInto(frame, bindingSplits(maxSplits, maxDepth), bindingDepth(maxSplits, maxDepth));
}

// A limit that the other implies is dropped, so that equal questions share their answers.
function bindingSplits(maxSplits: i32, maxDepth: i32): i32 {
  return maxSplits >= fullSize(maxDepth) ? UNLIMITED : maxSplits;
}

function bindingDepth(maxSplits: i32, maxDepth: i32): i32 {
  return maxDepth >= min(maxSplits, fullSize(maxDepth)) ? UNLIMITED : maxDepth;
}

function cached(frame: Frame, splits: i32, depth: i32): i32 {
  const rows = frame.rows;
  const hash = hashOf(rows, depth);
  const known = lookUp(rows, depth, hash);
  spend(80);
  if (known && known.splits <= splits) {
    return frame.succeed(known.side, known.sideSplits, known.restSplits);
  }
  if (known && i32(known.needs) >= frame.needs) {
    frame.witness.copy(known.witness);
    frame.needs = known.needs;
    frame.lemma = known.lemma;
    return UNFIT;
  }

  const start = work();
  const found = recallOrBranch(frame, splits, depth);
  const entry = entryFor(rows, depth, hash);
  entry.saves(work() - start);
  if (found === UNFIT) entry.fail(frame.witness, frame.needs, frame.lemma);
  else {
    entry.side = frame.side;
    entry.sideSplits = u16(frame.sideSplits);
    entry.restSplits = u16(frame.restSplits);
  }
  if (inTeam && found === UNFIT && work() - start >= WORK_WORTH_SHARING) exchange(entry);
  return found;
}

function recallInto(frame: Frame, splits: i32, depth: i32): bool {
  const witness = recall(frame.rows, splits, depth);
  if (!witness) return false;
  frame.witness.copy(witness);
  frame.lemma = foundLemma;
  return true;
}

function recallOrBranch(frame: Frame, splits: i32, depth: i32): i32 {
  if (recallInto(frame, splits, depth)) return UNFIT;
  const start = work();
  const firstPremise = cited;
  const found = branch(frame, splits, depth);
  if (found !== UNFIT) {
    uncite(firstPremise);
    return found === OVERTAKEN ? UNFIT : found;
  }
  if (logging) frame.lemma = splitLemma(firstPremise, depth, min(splits + 1, UNLIMITED));
  remember(frame.witness, frame.lemma, splits, depth, work() - start);
  return UNFIT;
}
