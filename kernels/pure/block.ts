import { allocate, Span } from "../base/memory";
import { RowSet, rowAt, setBytes } from "../base/row-set";
import { spend } from "../base/work";
import { logging } from "./lemmas";
import { rowCount } from "./table";

export const SLOTS = 256;

const COLUMN_BYTES: usize = SLOTS / 8;
const HEADER_BYTES: usize = 64;
const excluded = memory.data(i32(COLUMN_BYTES), 16);

/** While logging, the lemma of the witness that `find` has last returned. */
export let foundLemma = 0;

/** Witnesses indexed by row, so that one pass over the absent rows tests them all. */
@unmanaged
export class Block {
  /** Blocks form a ring. */
  older: Block;
  newer: Block;
  private filled: i32;

  /** One bit per slot: whether that witness has the row. */
  @inline private column(row: i32): usize {
    return changetype<usize>(this) + HEADER_BYTES + usize(row) * COLUMN_BYTES;
  }

  @inline private witness(slot: i32): RowSet {
    return changetype<RowSet>(this.column(rowCount) + usize(slot) * setBytes);
  }

  /** Every row that a witness here has had. */
  @inline private get used(): RowSet {
    return this.witness(SLOTS);
  }

  /** Per slot. They are there only while logging. */
  @inline private get lemmas(): Span<i32> {
    return changetype<Span<i32>>(this.witness(SLOTS + 1));
  }

  put(slot: i32, witness: RowSet, lemma: i32): void {
    if (logging) this.lemmas[slot] = lemma;
    const stored = this.witness(slot);
    for (let at: usize = 0; at < setBytes; at += 8) {
      for (let bits = stored.word(at) ^ witness.word(at); bits !== 0; bits &= bits - 1) {
        const byte = this.column(rowAt(at, bits)) + usize(slot >> 3);
        store<u8>(byte, i32(load<u8>(byte)) ^ (1 << (slot & 7)));
      }
    }
    stored.copy(witness);
    this.used.addAll(witness);
    this.filled = max(this.filled, slot + 1);
    spend(30 + 3 * witness.count());
  }

  /** The smallest witness within `rows`. */
  find(rows: RowSet): RowSet | null {
    const used = this.used;
    let low = i32x4.splat(0);
    let high = low;
    for (let at: usize = 0; at < setBytes; at += 8) {
      const absent = used.word(at) & ~rows.word(at);
      for (let bits = absent; bits !== 0; bits &= bits - 1) {
        const column = this.column(rowAt(at, bits));
        low = v128.or(low, v128.load(column));
        high = v128.or(high, v128.load(column, 16));
      }
      spend(20 + 2 * i32(popcnt(absent)));
      if (!v128.any_true(v128.not(v128.and(low, high)))) return null;
    }
    v128.store(excluded, low);
    v128.store(excluded, high, 16);
    return this.smallestNotExcluded();
  }

  private smallestNotExcluded(): RowSet | null {
    let best: RowSet | null = null;
    let smallest = i32.MAX_VALUE;
    for (let at: usize = 0; at < COLUMN_BYTES; at += 8) {
      for (let bits = ~load<u64>(excluded + at); bits !== 0; bits &= bits - 1) {
        const slot = rowAt(at, bits);
        if (slot >= this.filled) return best;
        const witness = this.witness(slot);
        const size = witness.count();
        spend(5 + i32(setBytes >> 2));
        if (size >= smallest) continue;
        best = witness;
        smallest = size;
        if (logging) foundLemma = this.lemmas[slot];
      }
    }
    return best;
  }
}

export function blockBytes(): usize {
  const lemmaBytes: usize = logging ? 4 * SLOTS : 0;
  return HEADER_BYTES + usize(rowCount) * COLUMN_BYTES + setBytes * (SLOTS + 1) + lemmaBytes;
}

/** An empty block in the ring after `older`, or in a ring of its own. */
export function newBlock(older: Block | null): Block {
  const block = changetype<Block>(allocate(blockBytes()));
  block.older = older ? older : block;
  block.newer = older ? older.newer : block;
  block.older.newer = block;
  block.newer.older = block;
  return block;
}
