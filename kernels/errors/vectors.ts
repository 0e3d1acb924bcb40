// SIMD over counters of type T: i16, i32 or f64, the narrowest that holds the total weight.

export const VECTOR_BYTES: usize = 16;

/** The size of the narrowest counter for `total`. */
export function counterBytes(total: i64): i32 {
  return total <= i16.MAX_VALUE ? 2 : total <= i32.MAX_VALUE ? 4 : 8;
}

export function zeros(): v128 {
  return i32x4.splat(0);
}

export function larger<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f64x2.pmax(a, b);
  return v128.max<T>(a, b);
}

export function smaller<T>(a: v128, b: v128): v128 {
  if (isFloat<T>()) return f64x2.pmin(a, b);
  return v128.min<T>(a, b);
}

/** All ones in the lanes that lie from `least` to `most`. */
export function between<T>(vector: v128, least: v128, most: v128): v128 {
  return v128.and(v128.ge<T>(vector, least), v128.le<T>(vector, most));
}

export function largestLane<T>(vector: v128): i64 {
  let folded = larger<T>(vector, v128.shuffle<i64>(vector, vector, 1, 0));
  if (sizeof<T>() <= 4) folded = larger<T>(folded, v128.shuffle<i32>(folded, folded, 1, 0, 3, 2));
  if (sizeof<T>() <= 2) folded = larger<T>(folded, i32x4.shr_u(folded, 16));
  return i64(v128.extract_lane<T>(folded, 0));
}

/** Stores the lane-wise sums or differences of two arrays. `bytes` is a multiple of two vectors. */
export function addVectors<T>(to: usize, a: usize, b: usize, bytes: usize, minus: bool): void {
  for (let at: usize = 0; at < bytes; at += 2 * VECTOR_BYTES) {
    v128.store(to + at, plus<T>(v128.load(a + at), v128.load(b + at), minus));
    v128.store(to + at, plus<T>(v128.load(a + at, 16), v128.load(b + at, 16), minus), 16);
  }
}

function plus<T>(a: v128, b: v128, minus: bool): v128 {
  return minus ? v128.sub<T>(a, b) : v128.add<T>(a, b);
}
