import { create, outOfMemory, Span, span } from "../base/memory";
import { newRowSet, RowSet } from "../base/row-set";
import { newSideSet, SideSet } from "./side-set";
import { chainCount } from "./table";

/** A level takes up to a kilobyte of stack, and a thread may have only a megabyte. */
const MAX_LEVEL = 400;

/** One level of the recursion: a question about `rows`, its answer, and room to work. */
@unmanaged
export class Frame {
  rows: RowSet;
  /** Rows to prefer for the witness, because the caller's witness has them already. */
  liked: RowSet;
  /** The limits that are being branched on. */
  splits: i32;
  depth: i32;

  /** After a success: the root's side, and limits within which it and the rest have trees. */
  side: i32;
  sideSplits: i32;
  restSplits: i32;

  /** After a failure: some of the rows, which alone take at least `needs` splits. */
  witness: RowSet;
  needs: i32;
  /** While logging, the lemma that says so. */
  lemma: i32;

  /** Sides that no witness has ruled out for good. */
  open: SideSet;
  /** Open sides that may still fit the smaller subtree's current budget. */
  small: SideSet;
  /** Sides that failed as leaves, and that the witness has yet to account for. */
  mixed: SideSet;
  /** Per chain, the splits that its open sides are known to take. */
  chainNeeds: Span<i32>;
  nextFew: i32;
  /**
   * Sides with trees of their own, which wait for one for the rest; the largest first. Each is
   * its rows and its splits in 16 bits each, and then the side.
   */
  candidates: Span<u64>;
  candidateCount: i32;
  level: i32;
  private below: usize;

  @inline get child(): Frame {
    if (this.below === 0) this.below = changetype<usize>(newFrame(this.witness, this.level + 1));
    return changetype<Frame>(this.below);
  }

  addCandidate(size: u64, side: i32, splits: u64): void {
    let at = this.candidateCount++;
    for (; at > 0 && this.candidates[at - 1] >> 48 < size; at--) {
      this.candidates[at] = this.candidates[at - 1];
    }
    this.candidates[at] = (size << 48) | (splits << 32) | side;
  }

  @inline succeed(side: i32, sideSplits: i32, restSplits: i32): i32 {
    this.side = side;
    this.sideSplits = sideSplits;
    this.restSplits = restSplits;
    return 1 + sideSplits + restSplits;
  }
}

export function newFrame(liked: RowSet, level: i32): Frame {
  if (level > MAX_LEVEL) outOfMemory();
  const frame = create<Frame>();
  frame.rows = newRowSet();
  frame.liked = liked;
  frame.level = level;
  frame.witness = newRowSet();
  frame.open = newSideSet();
  frame.small = newSideSet();
  frame.mixed = newSideSet();
  frame.candidates = span<u64>(chainCount);
  frame.chainNeeds = span<i32>(chainCount);
  return frame;
}
