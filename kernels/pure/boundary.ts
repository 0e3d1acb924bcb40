// The largest side of a chain that fits a budget. Only that side matters, for it leaves the
// least to the other subtree.
import { allocate, Span, span, unset } from "../base/memory";
import { RowSet, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { fits } from "./fits";
import { Frame } from "./frame";
import { UNFIT } from "./limits";
import { chainCount, chainOf, isPure, rowCount, rowsOf } from "./table";

/**
 * Where a chain last stopped fitting a budget, with the evidence on both sides. Neighbouring
 * questions differ in few rows, so the evidence often settles the next one without a search.
 */
@unmanaged
export class Boundary {
  depth: u16;
  /** The rows in `fitting` have a tree of this many splits. */
  splits: u16;
  /** The largest side that fits, or the one before the first that was asked about. */
  side: i32;
  /** The rows in `obstacle` take at least this many splits. Zero if there is no obstacle. */
  needs: i32;
  lemma: i32;

  @inline get fitting(): RowSet {
    return changetype<RowSet>(changetype<usize>(this) + offsetof<Boundary>());
  }

  @inline get obstacle(): RowSet {
    return changetype<RowSet>(changetype<usize>(this.fitting) + setBytes);
  }
}

/** Per budget, the address of one boundary per chain. */
let boundaries = unset<Span<i32>>();

export function resetBoundaries(): void {
  boundaries = span<i32>(rowCount);
}

function boundaryFor(chain: i32, splits: i32, depth: i32): Boundary {
  const bytes = offsetof<Boundary>() + 2 * setBytes;
  if (boundaries[splits] === 0) {
    boundaries[splits] = i32(allocate(bytes * usize(chainCount)));
  }
  const boundary = changetype<Boundary>(usize(boundaries[splits]) + bytes * usize(chain));
  if (i32(boundary.depth) !== depth) {
    memory.fill(changetype<usize>(boundary), 0, bytes);
    boundary.depth = u16(depth);
  }
  return boundary;
}

/** Among the sides `low` to `high` of one chain. If `side` is below `high`, `obstacle` says why. */
export function findBoundary(frame: Frame, low: i32, high: i32, splits: i32, depth: i32): Boundary {
  const boundary = boundaryFor(chainOf[low], splits, depth);
  let fitting = low - 1;
  let failing = high + 1;
  // Gallops away from the last boundary, and bisects once it has overshot.
  let probe = max(low, min(high, boundary.side));
  for (let step = 1; failing - fitting > 1; step += step) {
    if (sideFits(frame, boundary, probe, splits, depth)) {
      fitting = probe;
      probe = min(probe + step, (fitting + failing + 1) >> 1);
    } else {
      failing = probe;
      probe = max(probe - step, (fitting + failing) >> 1);
    }
    step = min(step, high - low);
  }
  boundary.side = fitting;
  return boundary;
}

function sideFits(frame: Frame, boundary: Boundary, side: i32, splits: i32, depth: i32): bool {
  const child = frame.child;
  child.rows.setCommon(frame.rows, rowsOf(side));
  spend(10 + i32(setBytes >> 2));
  if (child.rows.isWithin(boundary.fitting)) return true;
  if (boundary.needs > splits && boundary.obstacle.isWithin(child.rows)) return false;
  const found = fits(child, splits, depth);
  if (found === UNFIT) {
    boundary.obstacle.copy(child.witness);
    boundary.needs = child.needs;
    boundary.lemma = child.lemma;
  } else {
    boundary.fitting.copy(child.rows);
    boundary.splits = u16(found);
  }
  return found !== UNFIT;
}

/** The same for a budget of no splits, where looking is cheaper than remembering. */
export function lastPureSide(frame: Frame, low: i32, high: i32): i32 {
  const rows = frame.child.rows;
  let pure = low - 1;
  let mixed = high + 1;
  while (mixed - pure > 1) {
    const middle = (pure + mixed) >> 1;
    rows.setCommon(frame.rows, rowsOf(middle));
    if (isPure(rows)) pure = middle;
    else mixed = middle;
    spend(8 + i32(setBytes >> 2));
  }
  return pure;
}
