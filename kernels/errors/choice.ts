// A *choice* is the root of a tree as one value: a test, and the splits allowed on each side.

/** In place of a feature: the best tree is a leaf, or only a bound on its cost is known. */
export const LEAF = -1;
export const UNSOLVED = -2;

export function choiceOf(feature: i32, rank: i32 = 0, yesSplits: f64 = 0, noSplits: f64 = 0): v128 {
  return i32x4(feature, rank, reinterpret<i32>(f32(yesSplits)), reinterpret<i32>(f32(noSplits)));
}

export function featureOf(choice: v128): i32 {
  return i32x4.extract_lane(choice, 0);
}

export function rankOf(choice: v128): i32 {
  return i32x4.extract_lane(choice, 1);
}

export function splitsOf(choice: v128, yes: bool): f64 {
  return yes ? f32x4.extract_lane(choice, 2) : f32x4.extract_lane(choice, 3);
}
