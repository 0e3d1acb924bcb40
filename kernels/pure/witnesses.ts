// Recent witnesses per pair of limits. Rows that include one of them do not fit either.
import { create, nth, unset } from "../base/memory";
import { RowSet } from "../base/row-set";
import { work } from "../base/work";
import { Block, blockBytes, newBlock, SLOTS } from "./block";
import { UNLIMITED } from "./limits";

const SPLIT_LIMITS = 32;
const DEPTH_LIMITS = 16;

let shelves = unset<Shelf>();
let spareBytes: usize = 0;

/** It looks back further while its older witnesses save more work than it takes to scan them. */
@unmanaged
class Shelf {
  newest: Block | null;
  nextSlot: i32;
  blockCount: i32;
  /** How many blocks are scanned. */
  reach: i32;
  /** Of the older half of those, lately. */
  oldHits: f64;
  oldScanWork: f64;
  /** What it took to find the witnesses in the newest block. */
  searchWork: f64;

  find(rows: RowSet): RowSet | null {
    let block = changetype<Block>(this.newest);
    let found: RowSet | null = null;
    for (let age = 0; !found && age < this.reach; age++, block = block.older) {
      const start = work();
      found = block.find(rows);
      if (age < this.reach >> 1) continue;
      this.oldScanWork += work() - start;
      if (found) this.oldHits++;
    }
    return found;
  }

  add(witness: RowSet, lemma: i32, effort: f64): void {
    if (!this.newest || this.nextSlot === SLOTS) this.turnOver();
    const block = this.newest;
    if (block) block.put(this.nextSlot++, witness, lemma);
    this.searchWork += effort;
  }

  /** Moves on to a new block if that pays and memory allows, and otherwise to the oldest. */
  private turnOver(): void {
    const pays = (this.oldHits * this.searchWork) / SLOTS >= this.oldScanWork;
    const wanted = pays ? this.reach + 1 : max(1, this.reach - 1);
    if (wanted > this.blockCount && blockBytes() <= spareBytes) {
      spareBytes -= blockBytes();
      this.newest = newBlock(this.newest);
      this.blockCount++;
    } else if (this.newest) this.newest = changetype<Block>(this.newest).newer;
    this.reach = min(wanted, this.blockCount);
    this.nextSlot = 0;
    this.oldHits = this.oldScanWork = this.searchWork = 0;
  }
}

export function resetWitnesses(maxBytes: usize): void {
  shelves = create<Shelf>(SPLIT_LIMITS * DEPTH_LIMITS);
  spareBytes = maxBytes;
}

/** No witness is kept for a limit of 0, so that index serves for `UNLIMITED`. */
function shelfFor(splits: i32, depth: i32): Shelf | null {
  const row = splits === UNLIMITED ? 0 : splits;
  const column = depth === UNLIMITED ? 0 : depth;
  if (row >= SPLIT_LIMITS || column >= DEPTH_LIMITS) return null;
  return nth(shelves, row * DEPTH_LIMITS + column);
}

/** A stored witness within `rows`. */
export function recall(rows: RowSet, splits: i32, depth: i32): RowSet | null {
  const shelf = shelfFor(splits, depth);
  return shelf ? shelf.find(rows) : null;
}

/** `effort` is what the search for the witness took. */
export function remember(witness: RowSet, lemma: i32, splits: i32, depth: i32, effort: f64): void {
  const shelf = shelfFor(splits, depth);
  if (shelf) shelf.add(witness, lemma, effort);
}
