// Several candidates can be ruled out by one search: take all their sides away at once, and if what
// is left still fails, its witness closes every one of them. If it fits, the search was wasted, and
// such searches are dear. So how many rows may go is learned for each budget, with much caution.
import { Span } from "../base/memory";
import { spend } from "../base/work";
import { Frame } from "./frame";
import { rowsOf } from "./table";

const BUDGETS = 64;
const FIRST_SHARE: f32 = 0.25;
const MOST_SHARE: f32 = 0.5;
/** Factors on the share, after a failure, after a wasted search, and when it was too small to use. */
const RISE: f32 = 1.01;
const FALL: f32 = 0.25;
const DRIFT: f32 = 1.0005;

/** Per budget, the share of the rest's rows that may go. */
const shares = changetype<Span<f32>>(memory.data(4 * BUDGETS));

export function resetPooling(): void {
  for (let budget = 0; budget < BUDGETS; budget++) shares[budget] = FIRST_SHARE;
}

function scaleShare(splits: i32, factor: f32): void {
  const budget = min(splits, BUDGETS - 1);
  shares[budget] = min(MOST_SHARE, max(0.001, shares[budget] * factor));
}

/** Takes the sides of open candidates from `first` on out of the child's rows. False if none went. */
export function pool(frame: Frame, first: i32, splits: i32): bool {
  const rest = frame.child.rows;
  const allowed = i32(f32(rest.count()) * shares[min(splits, BUDGETS - 1)]);
  let gone = 0;
  for (let at = first; at < frame.candidateCount; at++) {
    const side = i32(frame.candidates[at]);
    if (!frame.open.has(side)) continue;
    spend(4);
    const lost = rest.countCommon(rowsOf(side));
    if (gone + lost > allowed) continue;
    gone += lost;
    rest.setDifference(rest, rowsOf(side));
  }
  if (gone === 0) scaleShare(splits, DRIFT);
  return gone > 0;
}

export function learnFromPool(splits: i32, failed: bool): void {
  scaleShare(splits, failed ? RISE : FALL);
}
