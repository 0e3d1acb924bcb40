// Trees are flat: nodes in preorder, a split's side before the rest.
import { create } from "../base/memory";
import { RowSet } from "../base/row-set";
import { hashOf } from "../base/store";
import { lookUp } from "./cache";
import { fits } from "./fits";
import { Frame } from "./frame";
import { oneLess } from "./limits";
import { labels, rowsOf } from "./table";

@unmanaged
export class Node {
  /** For a leaf, its label. */
  side: i32;
  splits: i32;

  @inline get bytes(): usize {
    return usize(2 * this.splits + 1) * offsetof<Node>();
  }

  @inline get inside(): Node {
    return changetype<Node>(changetype<usize>(this) + offsetof<Node>());
  }

  @inline get outside(): Node {
    return changetype<Node>(changetype<usize>(this.inside) + this.inside.bytes);
  }

  @inline makeLeaf(rows: RowSet): void {
    this.side = labels[max(0, rows.first())];
    this.splits = 0;
  }

  /** Completes a split whose subtrees have been written. */
  @inline makeSplit(side: i32): void {
    this.side = side;
    this.splits = 1 + this.inside.splits + this.outside.splits;
  }

  @inline copy(from: Node): void {
    memory.copy(changetype<usize>(this), changetype<usize>(from), from.bytes);
  }
}

export function newTree(maxSplits: i32): Node {
  return create<Node>(2 * maxSplits + 1);
}

/** Writes a tree for rows that are known to fit. What the cache has lost is searched again. */
export function writeTree(frame: Frame, splits: i32, depth: i32, node: Node): void {
  // `fits` would drop a depth limit that no longer binds, and miss the entry made under it.
  const known = lookUp(frame.rows, depth, hashOf(frame.rows, depth));
  if (known && known.splits <= splits) {
    frame.succeed(known.side, known.sideSplits, known.restSplits);
  } else if (fits(frame, splits, depth) === 0) {
    node.makeLeaf(frame.rows);
    return;
  }
  const child = frame.child;
  child.rows.setCommon(frame.rows, rowsOf(frame.side));
  writeTree(child, frame.sideSplits, oneLess(depth), node.inside);
  child.rows.setDifference(frame.rows, rowsOf(frame.side));
  writeTree(child, frame.restSplits, oneLess(depth), node.outside);
  node.makeSplit(frame.side);
}
