import { allocate, Span } from "./memory";

export let setBytes: usize = 8;

export function sizeRowSets(rowCount: i32): void {
  setBytes = usize(max(1, (rowCount + 63) >> 6)) << 3;
}

/** Several lie side by side, and `nth` finds them. */
export function newRowSet(count: i32 = 1): RowSet {
  return changetype<RowSet>(allocate(u64(count) * setBytes));
}

export function rowAt(offset: usize, bits: u64): i32 {
  return i32(offset << 3) + i32(ctz(bits));
}

/** One bit per loaded row. Many sets are one word long, so that word comes before each loop. */
@unmanaged
export class RowSet {
  @inline nth(at: i32): RowSet {
    return changetype<RowSet>(changetype<usize>(this) + usize(at) * setBytes);
  }

  @inline word(offset: usize): u64 {
    return load<u64>(changetype<usize>(this) + offset);
  }

  @inline setWord(offset: usize, bits: u64): void {
    store<u64>(changetype<usize>(this) + offset, bits);
  }

  /** 1 or 0, to count with. */
  @inline has(row: i32): i32 {
    return i32(this.word(usize(row >> 6) << 3) >> row) & 1;
  }

  @inline add(row: i32): void {
    const offset = usize(row >> 6) << 3;
    this.setWord(offset, this.word(offset) | (u64(1) << row));
  }

  @inline clear(): void {
    this.setWord(0, 0);
    for (let at: usize = 8; at < setBytes; at += 8) this.setWord(at, 0);
  }

  @inline copy(from: RowSet): void {
    this.setWord(0, from.word(0));
    for (let at: usize = 8; at < setBytes; at += 8) this.setWord(at, from.word(at));
  }

  @inline addAll(more: RowSet): void {
    this.setWord(0, this.word(0) | more.word(0));
    for (let at: usize = 8; at < setBytes; at += 8) this.setWord(at, this.word(at) | more.word(at));
  }

  @inline setCommon(a: RowSet, b: RowSet): void {
    this.setWord(0, a.word(0) & b.word(0));
    for (let at: usize = 8; at < setBytes; at += 8) this.setWord(at, a.word(at) & b.word(at));
  }

  @inline setDifference(a: RowSet, b: RowSet): void {
    this.setWord(0, a.word(0) & ~b.word(0));
    for (let at: usize = 8; at < setBytes; at += 8) this.setWord(at, a.word(at) & ~b.word(at));
  }

  @inline isWithin(other: RowSet): bool {
    let outside = this.word(0) & ~other.word(0);
    for (let at: usize = 8; at < setBytes && outside === 0; at += 8) {
      outside = this.word(at) & ~other.word(at);
    }
    return outside === 0;
  }

  @inline equals(other: RowSet): bool {
    return this.isWithin(other) && other.isWithin(this);
  }

  @inline count(): i32 {
    return this.countCommon(this);
  }

  @inline countCommon(other: RowSet): i32 {
    let total = popcnt(this.word(0) & other.word(0));
    for (let at: usize = 8; at < setBytes; at += 8) total += popcnt(this.word(at) & other.word(at));
    return i32(total);
  }

  /** The first row that `other` lacks and `among` has, or -1. */
  @inline firstOutside(other: RowSet, among: RowSet = this): i32 {
    for (let at: usize = 0; at < setBytes; at += 8) {
      const bits = this.word(at) & ~other.word(at) & among.word(at);
      if (bits !== 0) return rowAt(at, bits);
    }
    return -1;
  }

  /** The first row, or the first that `among` has too, or -1. */
  @inline first(among: RowSet = this): i32 {
    for (let at: usize = 0; at < setBytes; at += 8) {
      const bits = this.word(at) & among.word(at);
      if (bits !== 0) return rowAt(at, bits);
    }
    return -1;
  }

  /** A row, from `liked` if possible, or -1. */
  @inline pick(liked: RowSet): i32 {
    const row = this.first(liked);
    return row >= 0 ? row : this.first();
  }

  /** A row that `other` lacks, from `liked` if possible, or -1. */
  @inline pickOutside(other: RowSet, liked: RowSet): i32 {
    const row = this.firstOutside(other, liked);
    return row >= 0 ? row : this.firstOutside(other);
  }

  /** Writes the rows to `list`, and returns how many there are. */
  @inline listInto(list: Span<i32>): i32 {
    let count = 0;
    for (let at: usize = 0; at < setBytes; at += 8) {
      for (let bits = this.word(at); bits !== 0; bits &= bits - 1) list[count++] = rowAt(at, bits);
    }
    return count;
  }
}
