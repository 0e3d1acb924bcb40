// For one root test, the most that a further split gains on each side: SIMD over all child tests.
// `line` is that of the root test and `singles` those of the level, as pair-counts.ts gives them.
import { allocate } from "../base/memory";
import { classCount, errorCost } from "./data";
import { Level } from "./level";
import { planeBytes } from "./pair-counts";
import { gainError, squareFactor } from "./tally";
import { minLeaf } from "./terms";
import { between, larger, largestLane, smaller, VECTOR_BYTES, zeros } from "./vectors";

/** For a linear loss, the weight that two leaves get right. */
export let leavesCorrect: i64 = 0;
/** In units of cost. For squared errors they may be a little too high, but never too low. */
export let yesGain: f64 = 0;
export let noGain: f64 = 0;

/** Per child test, all ones if it leaves enough rows in both parts of the side. */
const yesMasks = allocate(planeBytes);
const noMasks = allocate(planeBytes);

/** Fills the masks for a call with `masked`, from planes that count rows. */
export function maskUnsupported<T>(line: usize, singles: usize, yesSize: f64, noSize: f64): void {
  const least = v128.splat<T>(minLeaf as T);
  const yesMost = v128.splat<T>((yesSize - minLeaf) as T);
  const noMost = v128.splat<T>((noSize - minLeaf) as T);
  for (let at: usize = 0, end = planeBytes; at < end; at += VECTOR_BYTES) {
    const yes = v128.load(line + at);
    v128.store(yesMasks + at, between<T>(yes, least, yesMost));
    v128.store(noMasks + at, between<T>(v128.sub<T>(v128.load(singles + at), yes), least, noMost));
  }
}

/**
 * Two classes share one plane, which holds their difference d. A leaf gets (weight + |d|) / 2
 * right, so the best split of a side is at the largest or the smallest difference in its line.
 */
export function scoreTwoClasses<T>(
  level: Level,
  test: i32,
  line: usize,
  singles: usize,
  masked: bool,
): void {
  let yesHigh = zeros();
  let yesLow = zeros();
  let noHigh = zeros();
  let noLow = zeros();
  for (let at: usize = 0, end = planeBytes; at < end; at += 2 * VECTOR_BYTES) {
    let yes = v128.load(line + at);
    let nextYes = v128.load(line + at, 16);
    let no = v128.sub<T>(v128.load(singles + at), yes);
    let nextNo = v128.sub<T>(v128.load(singles + at, 16), nextYes);
    if (masked) {
      yes = v128.and(yes, v128.load(yesMasks + at));
      nextYes = v128.and(nextYes, v128.load(yesMasks + at, 16));
      no = v128.and(no, v128.load(noMasks + at));
      nextNo = v128.and(nextNo, v128.load(noMasks + at, 16));
    }
    yesHigh = larger<T>(yesHigh, larger<T>(yes, nextYes));
    yesLow = smaller<T>(yesLow, smaller<T>(yes, nextYes));
    noHigh = larger<T>(noHigh, larger<T>(no, nextNo));
    noLow = smaller<T>(noLow, smaller<T>(no, nextNo));
  }
  const yesLead = i64(load<T>(singles + test * sizeof<T>()));
  const noLead = level.classWeights[0] - level.classWeights[1] - yesLead;
  leavesCorrect = (level.weight + abs(yesLead) + abs(noLead)) >> 1;
  yesGain = gainOf<T>(yesHigh, yesLow, yesLead);
  noGain = gainOf<T>(noHigh, noLow, noLead);
}

function gainOf<T>(high: v128, low: v128, lead: i64): f64 {
  const above = v128.sub<T>(high, v128.splat<T>(max<i64>(lead, 0) as T));
  const below = v128.sub<T>(v128.splat<T>(min<i64>(lead, 0) as T), low);
  return f64(largestLane<T>(larger<T>(above, below))) * errorCost;
}

export function scoreManyClasses<T>(
  level: Level,
  test: i32,
  line: usize,
  singles: usize,
  masked: bool,
): void {
  const stride = planeBytes;
  const column = singles + test * sizeof<T>();
  let yesLeaf: i64 = 0;
  let noLeaf: i64 = 0;
  for (let label = 0; label < classCount; label++) {
    const yes = i64(load<T>(column + label * stride));
    yesLeaf = max(yesLeaf, yes);
    noLeaf = max(noLeaf, level.classWeights[label] - yes);
  }
  let yesBest = zeros();
  let noBest = zeros();
  for (let at: usize = 0; at < stride; at += VECTOR_BYTES) {
    let both = zeros();
    let onlyRoot = zeros();
    let onlyChild = zeros();
    let neither = zeros();
    for (let label = 0, plane: usize = 0; label < classCount; label++, plane += stride) {
      const total = level.classWeights[label];
      if (total === 0) continue;
      const pair = v128.load(line + plane + at);
      const child = v128.load(singles + plane + at);
      const rootAlone = v128.sub<T>(v128.load_splat<T>(column + plane), pair);
      const notChild = v128.sub<T>(v128.splat<T>(total as T), child);
      both = larger<T>(both, pair);
      onlyRoot = larger<T>(onlyRoot, rootAlone);
      onlyChild = larger<T>(onlyChild, v128.sub<T>(child, pair));
      neither = larger<T>(neither, v128.sub<T>(notChild, rootAlone));
    }
    let yes = v128.add<T>(both, onlyRoot);
    let no = v128.add<T>(onlyChild, neither);
    if (masked) {
      yes = v128.and(yes, v128.load(yesMasks + at));
      no = v128.and(no, v128.load(noMasks + at));
    }
    yesBest = larger<T>(yesBest, yes);
    noBest = larger<T>(noBest, no);
  }
  leavesCorrect = yesLeaf + noLeaf;
  yesGain = f64(max(0, largestLane<T>(yesBest) - yesLeaf)) * errorCost;
  noGain = f64(max(0, largestLane<T>(noBest) - noLeaf)) * errorCost;
}

/** The planes are the mass and the sum. */
export function scoreSquares(
  level: Level,
  test: i32,
  line: usize,
  singles: usize,
  masked: bool,
): void {
  const sums = planeBytes;
  const yesMass = v128.load64_splat(singles + 8 * test);
  const yesSum = v128.load64_splat(singles + sums + 8 * test);
  const noMass = f64x2.sub(f64x2.splat(level.tally[0]), yesMass);
  const noSum = f64x2.sub(f64x2.splat(level.tally[1]), yesSum);
  let yesBest = zeros();
  let noBest = zeros();
  for (let at: usize = 0; at < sums; at += VECTOR_BYTES) {
    const mass = v128.load(line + at);
    const sum = v128.load(line + sums + at);
    const otherMass = f64x2.sub(v128.load(singles + at), mass);
    const otherSum = f64x2.sub(v128.load(singles + sums + at), sum);
    let yes = gainTimesMass(mass, sum, yesMass, yesSum);
    let no = gainTimesMass(otherMass, otherSum, noMass, noSum);
    if (masked) {
      yes = v128.and(yes, v128.load(yesMasks + at));
      no = v128.and(no, v128.load(noMasks + at));
    }
    yesBest = f64x2.pmax(yesBest, yes);
    noBest = f64x2.pmax(noBest, no);
  }
  yesGain = roundedUpGain(yesBest, f64x2.extract_lane(yesMass, 0));
  noGain = roundedUpGain(noBest, f64x2.extract_lane(noMass, 0));
}

/** An empty part gives NaN, which `pmax` passes over. */
function gainTimesMass(mass: v128, sum: v128, allMass: v128, allSum: v128): v128 {
  const excess = f64x2.sub(f64x2.mul(sum, allMass), f64x2.mul(allSum, mass));
  return f64x2.div(f64x2.mul(excess, excess), f64x2.mul(mass, f64x2.sub(allMass, mass)));
}

function roundedUpGain(best: v128, mass: f64): f64 {
  const most = max(f64x2.extract_lane(best, 0), f64x2.extract_lane(best, 1));
  return Math.ceil((most / mass) * squareFactor + gainError(mass));
}
