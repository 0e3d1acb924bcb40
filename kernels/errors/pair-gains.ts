// For one root test, the most that a further split gains on each side: SIMD over all child tests.
// Each function takes the counts of the test that the counter was last aimed at.
import { allocate, Span } from "../base/memory";
import { classCount, errorCost, lossOf } from "./data";
import { Level } from "./level";
import { classes, planeBytes, tallies } from "./pair-counts";
import { gainError, squareFactor } from "./tally";
import { minLeaf } from "./terms";
import { between, larger, largestLane, smaller, VECTOR_BYTES, zeros } from "./vectors";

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

function allowed(values: v128, mask: usize, masked: bool): v128 {
  return masked ? v128.and(values, v128.load(mask)) : values;
}

/**
 * Two classes share one plane, which holds their difference d. A leaf gets (weight + |d|) / 2
 * right, so the best split of a side is at the largest or the smallest difference in its line.
 * This and the next return what two leaves cost.
 */
export function scoreTwoClasses<T>(level: Level, test: i32, masked: bool): f64 {
  const line = classes.line;
  const singles = classes.singles;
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
  yesGain = gainOf<T>(yesHigh, yesLow, yesLead);
  noGain = gainOf<T>(noHigh, noLow, noLead);
  return lossOf(level.stake, (level.weight + abs(yesLead) + abs(noLead)) >> 1);
}

function gainOf<T>(high: v128, low: v128, lead: i64): f64 {
  const above = v128.sub<T>(high, v128.splat<T>(max<i64>(lead, 0) as T));
  const below = v128.sub<T>(v128.splat<T>(min<i64>(lead, 0) as T), low);
  return f64(largestLane<T>(larger<T>(above, below))) * errorCost;
}

export function scoreManyClasses<T>(level: Level, test: i32, masked: bool): f64 {
  const line = classes.line;
  const singles = classes.singles;
  const column = singles + test * sizeof<T>();
  let yesLeaf: i64 = 0;
  let noLeaf: i64 = 0;
  for (let label = 0; label < classCount; label++) {
    const yes = i64(load<T>(column + label * planeBytes));
    yesLeaf = max(yesLeaf, yes);
    noLeaf = max(noLeaf, level.classWeights[label] - yes);
  }
  let yesBest = zeros();
  let noBest = zeros();
  for (let at: usize = 0, stride = planeBytes; at < stride; at += VECTOR_BYTES) {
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
    yesBest = larger<T>(yesBest, allowed(v128.add<T>(both, onlyRoot), yesMasks + at, masked));
    noBest = larger<T>(noBest, allowed(v128.add<T>(onlyChild, neither), noMasks + at, masked));
  }
  yesGain = f64(max(0, largestLane<T>(yesBest) - yesLeaf)) * errorCost;
  noGain = f64(max(0, largestLane<T>(noBest) - noLeaf)) * errorCost;
  return lossOf(level.stake, yesLeaf + noLeaf);
}

/** For squared errors, whose planes are the mass and the sum. */
export function scoreSquares(yesSide: Span<f64>, noSide: Span<f64>, masked: bool): void {
  yesGain = squaredGain(yesSide, true, masked);
  noGain = squaredGain(noSide, false, masked);
}

function squaredGain(side: Span<f64>, yes: bool, masked: bool): f64 {
  const line = tallies.line;
  const singles = tallies.singles;
  const allMass = f64x2.splat(side[0]);
  const allSum = f64x2.splat(side[1]);
  let best = zeros();
  for (let at: usize = 0, sums = planeBytes; at < sums; at += VECTOR_BYTES) {
    let mass = v128.load(line + at);
    let sum = v128.load(line + sums + at);
    if (!yes) mass = f64x2.sub(v128.load(singles + at), mass);
    if (!yes) sum = f64x2.sub(v128.load(singles + sums + at), sum);
    // The gain times the mass. An empty part gives NaN, which `pmax` passes over.
    const excess = f64x2.sub(f64x2.mul(sum, allMass), f64x2.mul(allSum, mass));
    const gain = f64x2.div(f64x2.mul(excess, excess), f64x2.mul(mass, f64x2.sub(allMass, mass)));
    best = f64x2.pmax(best, allowed(gain, (yes ? yesMasks : noMasks) + at, masked));
  }
  const most = max(f64x2.extract_lane(best, 0), f64x2.extract_lane(best, 1));
  return Math.ceil((most / side[0]) * squareFactor + gainError(side[0]));
}
