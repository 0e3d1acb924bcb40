import { allocate } from "../base/memory";

export let sideBytes: usize = 16;

export function sizeSideSets(sideCount: i32): void {
  // A spare bit keeps the position after the last side inside the set.
  sideBytes = usize((sideCount + 128) >> 7) << 4;
}

export function newSideSet(): SideSet {
  return changetype<SideSet>(allocate(sideBytes));
}

/** One bit per side. See `table.ts` for what a side is. */
@unmanaged
export class SideSet {
  @inline vector(offset: usize): v128 {
    return v128.load(changetype<usize>(this) + offset);
  }

  @inline setVector(offset: usize, bits: v128): void {
    v128.store(changetype<usize>(this) + offset, bits);
  }

  @inline word(index: i32): u64 {
    return load<u64>(changetype<usize>(this) + (usize(index) << 3));
  }

  @inline has(side: i32): bool {
    return ((this.word(side >> 6) >> side) & 1) !== 0;
  }

  @inline copy(from: SideSet): void {
    for (let at: usize = 0; at < sideBytes; at += 16) this.setVector(at, from.vector(at));
  }

  @inline setDifference(a: SideSet, b: SideSet): void {
    for (let at: usize = 0; at < sideBytes; at += 16) {
      this.setVector(at, v128.andnot(a.vector(at), b.vector(at)));
    }
  }

  @inline dropCommon(a: SideSet, b: SideSet): void {
    for (let at: usize = 0; at < sideBytes; at += 16) {
      this.setVector(at, v128.andnot(this.vector(at), v128.and(a.vector(at), b.vector(at))));
    }
  }

  /** Keeps the sides in `other`, or with `inside` false those outside it. True if any went. */
  @inline narrow(other: SideSet, inside: bool): bool {
    const flip = i32x4.splat(inside ? -1 : 0);
    let gone = i32x4.splat(0);
    for (let at: usize = 0; at < sideBytes; at += 16) {
      const going = v128.and(this.vector(at), v128.xor(other.vector(at), flip));
      gone = v128.or(gone, going);
      this.setVector(at, v128.xor(this.vector(at), going));
    }
    return v128.any_true(gone);
  }

  /** The first side at or after `from`, or -1. */
  @inline next(from: i32): i32 {
    let index = from >> 6;
    let bits = this.word(index) & (u64(-1) << from);
    while (bits === 0) {
      if (++index === i32(sideBytes >> 3)) return -1;
      bits = this.word(index);
    }
    return (index << 6) + i32(ctz(bits));
  }

  /** The last side at or before `from`. There must be one. */
  @inline previous(from: i32): i32 {
    let index = from >> 6;
    let bits = this.word(index) & (u64(-1) >> (63 - from));
    while (bits === 0) bits = this.word(--index);
    return (index << 6) + 63 - i32(clz(bits));
  }
}
