// The best single split under any loss and constraints, from the tallies of its two sides.
import { featureCount, spend } from "./data";
import { allowsSplit, checkedLeaf, prior } from "./host";
import { choose, flip, LEAF, Level, tallyOf } from "./level";
import { descend, list } from "./lists";
import { Span, unset } from "./memory";
import {
  findSupported,
  firstSupported,
  lastSupported,
  leafCost,
  leafPrior,
  setTolls,
  tollOf,
} from "./nodes";
import {
  addRow,
  copyTally,
  createTally,
  gainError,
  hasChecks,
  hasPrior,
  Loss,
  loss,
  lossOfTally,
  Mode,
  shareOf,
  slack,
  squaredLoss,
  squareFactor,
  width,
} from "./terms";

export let yesTally = unset<Span<f64>>();
export let noTally = unset<Span<f64>>();

/** The yes side at the start of a stride. */
let earlier = unset<Span<f64>>();
/** The cost to beat, less the level's base. */
let best: f64 = 0;

export function prepareTallies(): void {
  yesTally = createTally();
  noTally = createTally();
  earlier = createTally();
}

/** Gives `noTally` the rows of `total` that `yesTally` lacks. */
export function fillNoTally(total: Span<f64>): void {
  for (let cell = 0; cell < width; cell++) noTally[cell] = total[cell] - yesTally[cell];
}

/** What two leaves with these tallies cost under the constraints that the host checks. */
export function checkedLeaves(): f64 {
  if (!allowsSplit(yesTally.address, noTally.address)) return Infinity;
  return checkedLeaf(yesTally.address) + checkedLeaf(noTally.address);
}

/** The cost of the best tree with at most one split. `after` is as for `setTolls`. */
export function solveTalliedStump(level: Level, mode: Mode, after: i32): f64 {
  const below = i32(after >= 0);
  const leaf = leafCost(level, mode, below);
  list(level);
  setTolls(level, mode, after);
  if (mode === Mode.Exact && hasPrior) {
    // The priors of leaves are dear to work out, so the first try is near the best split without.
    const near = sweep(level, Mode.Monotone, below, leaf) + 2 * prior(below + 1, 1, false) + 1;
    if (level.feature === LEAF) return leaf;
    const cost = sweep(level, mode, below, min(near, leaf));
    if (level.feature !== LEAF) return cost;
  }
  return sweep(level, mode, below, leaf);
}

/** What the feature's best split saves, with no constraints. */
export function gainOfFeature(level: Level, feature: i32): f64 {
  const leaf = lossOfTally(tallyOf(level));
  best = leaf;
  sweepFeature(level, Mode.Relaxed, 0, feature, 0);
  return leaf - best;
}

/** Chooses the best split that costs under `limit`, or else a leaf, and returns that cost. */
function sweep(level: Level, mode: Mode, below: i32, limit: f64): f64 {
  tallyOf(level);
  best = limit - level.base;
  choose(level, LEAF, 0, 0, 0);
  for (let feature = 0; feature < featureCount; feature++) {
    const toll = tollOf(level, mode, feature);
    if (toll < best + level.base) sweepFeature(level, mode, below, feature, toll);
  }
  return best + level.base;
}

/**
 * Strides along the feature. A cut inside a stride costs at least the yes side at its start plus
 * the no side at its end, so only a stride that may hold a better cut is taken in smaller steps.
 */
function sweepFeature(level: Level, mode: Mode, below: i32, feature: i32, toll: f64): void {
  findSupported(level, mode, feature);
  const first = firstSupported;
  const last = lastSupported;
  if (first > last) return;
  spend(10 * i64(level.firstEntry[feature + 1] - level.firstEntry[feature]) + 30);
  if (loss === Loss.Squared && !(mode === Mode.Exact && hasChecks)) {
    sweepSquares(level, feature, toll, first, last);
    return;
  }
  const lossPerCut = max(1, abs(lossOfTally(level.tally)) / f64(last - first + 1));
  yesTally.clear(width);
  let yesLoss: f64 = 0;
  for (let done = first - 1, at = level.firstEntry[feature], stride = 1; done < last; ) {
    const cut = min(done + stride, last);
    if (stride > 1) copyTally(earlier, yesTally);
    for (let next = at, end = level.cutEnds[cut]; next < end; next++) {
      addRow(yesTally, i32(level.entries[next]));
    }
    fillNoTally(level.tally);
    const rest = toll + lossOfTally(noTally);
    spend(30 * width);
    if (cut > done + 1 && yesLoss + rest - slack < best) {
      copyTally(yesTally, earlier);
      stride = (cut - done) >> 1;
      continue;
    }
    yesLoss = lossOfTally(yesTally);
    if (yesLoss + rest < best) tryCut(level, mode, below, feature, cut, toll, yesLoss + rest);
    stride =
      loss === Loss.Squared ? 1 : i32(min(max(1, (yesLoss + rest - best) / lossPerCut / 2), 1e6));
    done = cut;
    at = level.cutEnds[cut];
  }
}

/** Takes the cut if it still beats the best with checks and priors, which `relaxed` leaves out. */
function tryCut(
  level: Level,
  mode: Mode,
  below: i32,
  feature: i32,
  cut: i32,
  toll: f64,
  relaxed: f64,
): void {
  let cost = mode === Mode.Exact && hasChecks ? toll + checkedLeaves() : relaxed;
  if (cost < best && mode === Mode.Exact && hasPrior) {
    const side = descend(level, feature, level.rankOfCut(cut), true);
    cost += leafPrior(side, below + 1);
    flip(side);
    cost += leafPrior(side, below + 1);
  }
  if (cost >= best) return;
  best = cost;
  choose(level, feature, level.rankOfCut(cut), 0, 0);
}

/** The same for regression alone, with the tally in registers. */
function sweepSquares(level: Level, feature: i32, toll: f64, first: i32, last: i32): void {
  const entries = level.entries;
  const ends = level.cutEnds;
  const allMass = level.tally[0];
  const allSum = level.tally[1];
  let mass: f64 = 0;
  let sum: f64 = 0;
  let needed = gainNeeded(toll, allMass, allSum);
  for (let cut = first, at = level.firstEntry[feature]; cut <= last; cut++) {
    for (const end = ends[cut]; at < end; at++) {
      const share = shareOf(i32(entries[at]));
      mass += share.mass;
      sum += share.sum;
    }
    // As `gainTimesMass` in pair-gains.ts. Most cuts fail this, which needs no division.
    const excess = sum * allMass - allSum * mass;
    if (excess * excess < needed * mass * (allMass - mass)) continue;
    const cost = toll + squaredLoss(mass, sum) + squaredLoss(allMass - mass, allSum - sum);
    if (cost >= best) continue;
    best = cost;
    needed = gainNeeded(toll, allMass, allSum);
    choose(level, feature, level.rankOfCut(cut), 0, 0);
  }
}

/** What a split must gain to beat the best, times the mass, and rounded well down. */
function gainNeeded(toll: f64, mass: f64, sum: f64): f64 {
  return ((toll + squaredLoss(mass, sum) - best - gainError(mass)) / squareFactor) * mass;
}
