// The best tree of depth 2 from pair counts, for data with few tests. SIMD scores each root test.
// Where that is only a bound under the task's terms, the tests that pass it are priced in full.
import { span, unset } from "../base/memory";
import { spend } from "../base/work";
import { choiceOf, LEAF, UNSOLVED } from "./choice";
import * as costs from "./costs";
import { classCount, countSubproblem, featureCount, pairBytes, splitCost, testCount } from "./data";
import { Level, tallyOf } from "./level";
import { descend, firstTest } from "./lists";
import { aimAt, classes, planeBytes, sizes, tallies } from "./pair-counts";
import * as gains from "./pair-gains";
import { noGain, yesGain } from "./pair-gains";
import { solveTalliedStump } from "./tallied-stump";
import * as tally from "./tally";
import { lossOfTally, noTally, sizeOf, width, yesTally } from "./tally";
import * as terms from "./terms";
import { hasChecks, hasFees, hasPrior, isLinear, Loss, loss, Mode, minLeaf } from "./terms";

/** The tallies of the root test's sides, and what a split on each feature costs in one of them. */
const yesSide = tally.createTally();
const noSide = tally.createTally();
const tolls = span<f64>(featureCount);

let level = unset<Level>();
let mode = Mode.Relaxed;
let masked = false;
/** What `bestOf` chose for each side. */
let yesSplits = false;
let noSplits = false;

/** As `solve`, for the trees of depth 2 that have at most `splits` splits. */
export function solveByPairs(on: Level, splits: i32, within: Mode, limit: f64): f64 {
  level = on;
  mode = within;
  masked = costs.countsRows(mode);
  countSubproblem(2);
  classes.singles = sizes.singles = tallies.singles = 0;
  costs.setTolls(level, mode);
  const perVector = !isLinear ? 4 * width : classCount === 2 ? 2 : 4 * classCount;
  spend(i64(testCount) * (40 + (perVector + 3 * i32(masked)) * (planeBytes >> 4)));
  if (pairBytes === 2) return solve<i16>(splits, limit);
  return pairBytes === 4 ? solve<i32>(splits, limit) : solve<f64>(splits, limit);
}

function solve<T>(splits: i32, limit: f64): f64 {
  const boundIsCost = isLinear && (mode === Mode.Relaxed || !(hasFees || hasChecks));
  const leaf = costs.leafCost(level, mode);
  // Where a limit would save little, the optimum is worth more: the cache keeps it.
  let best = mode === Mode.Relaxed || boundIsCost ? leaf : min(leaf, limit);
  level.choice = choiceOf(best < leaf ? UNSOLVED : LEAF);
  for (let feature = 0; feature < featureCount; feature++) {
    const toll = costs.tollOf(level, mode, feature);
    const first = firstTest[feature];
    for (let test = first; test < firstTest[feature + 1] && toll < best; test++) {
      if (masked && !maskTest<T>(first, test)) continue;
      const leaves = isLinear ? scoreClasses<T>(first, test) : scoreTallies<T>(first, test);
      if (toll + leaves - yesGain - noGain >= best) continue;
      let cost = toll + leaves + bestOf(0, splitCost - yesGain, 0, splitCost - noGain, splits);
      if (cost < best && !boundIsCost) cost = toll + price<T>(feature, test, splits, best - toll);
      if (cost >= best) continue;
      best = cost;
      level.choice = choiceOf(feature, test - first, f64(yesSplits), f64(noSplits));
    }
  }
  return best;
}

/** Masks the child tests that leave too few rows, and says whether the test leaves enough. */
function maskTest<T>(first: i32, test: i32): bool {
  if (loss === Loss.Hosted) return true;
  const counter = isLinear ? sizes : tallies;
  const plane = isLinear ? 0 : tally.countsAt * planeBytes;
  aimAt<T>(counter, level, first, test);
  const yesSize = f64(load<T>(counter.singles + plane + test * sizeof<T>()));
  const noSize = sizeOf(level.tally) - yesSize;
  if (min(yesSize, noSize) < minLeaf) return false;
  gains.maskUnsupported<T>(counter.line + plane, counter.singles + plane, yesSize, noSize);
  return true;
}

/** These two find the gains, and return what two leaves cost: without checks, and for a score 0. */
function scoreClasses<T>(first: i32, test: i32): f64 {
  aimAt<T>(classes, level, first, test);
  if (classCount > 2) return gains.scoreManyClasses<T>(level, test, masked);
  return gains.scoreTwoClasses<T>(level, test, masked);
}

function scoreTallies<T>(first: i32, test: i32): f64 {
  if (loss === Loss.Hosted) return 0;
  if (!readSides<T>(first, test)) return Infinity;
  gains.scoreSquares(yesSide, noSide, masked);
  return level.base + lossOfTally(yesSide) + lossOfTally(noSide);
}

/** The least sum of a leaf or a split on each side. With two splits in all, one side is a leaf. */
function bestOf(yesLeaf: f64, yesSplit: f64, noLeaf: f64, noSplit: f64, splits: i32): f64 {
  yesSplits = yesSplit < yesLeaf;
  noSplits = noSplit < noLeaf;
  if (splits === 2 && yesSplits && noSplits) {
    yesSplits = yesSplit + noLeaf <= yesLeaf + noSplit;
    noSplits = !yesSplits;
  }
  return (yesSplits ? yesSplit : yesLeaf) + (noSplits ? noSplit : noLeaf);
}

/** Fills in the tallies of the root test's sides, and says whether both have rows enough. */
function readSides<T>(first: i32, test: i32): bool {
  aimAt<T>(tallies, level, first, test);
  const total = tallyOf(level);
  for (let cell = 0; cell < width; cell++) {
    yesSide[cell] = f64(load<T>(tallies.singles + test * sizeof<T>() + cell * planeBytes));
    noSide[cell] = total[cell] - yesSide[cell];
  }
  return min(sizeOf(yesSide), sizeOf(noSide)) >= leastSize();
}

function leastSize(): f64 {
  return mode === Mode.Relaxed ? 1 : max(1, minLeaf);
}

/** What the two sides cost, or a bound of `room` or more. */
function price<T>(feature: i32, test: i32, splits: i32, room: f64): f64 {
  if (!readSides<T>(firstTest[feature], test)) return Infinity;
  const checked = mode === Mode.Exact && hasChecks;
  if (checked && !terms.allowsSplit(yesSide.address, noSide.address)) return Infinity;
  let yesLeaf = checked ? terms.checkedLeaf(yesSide.address) : lossOfTally(yesSide);
  const noLeaf = checked ? terms.checkedLeaf(noSide.address) : lossOfTally(noSide);
  let yesSplit = bestSplit<T>(feature, true, yesLeaf);
  const cost = bestOf(yesLeaf, yesSplit, noLeaf, bestSplit<T>(feature, false, noLeaf), splits);
  if (level.base + cost >= room || mode !== Mode.Exact || !hasPrior) return level.base + cost;
  // A prior depends on the tests that each node has left, which pair counts only bound.
  const yes = descend(level, feature, test - firstTest[feature], true);
  yesLeaf = costs.leafCost(yes, mode);
  yesSplit = solveTalliedStump(yes, mode);
  const no = descend(level, feature, test - firstTest[feature], false);
  return bestOf(yesLeaf, yesSplit, costs.leafCost(no, mode), solveTalliedStump(no, mode), splits);
}

/** The best split on one side of a test of the feature `after`, if it beats `leaf`. */
function bestSplit<T>(after: i32, yes: bool, leaf: f64): f64 {
  const side = yes ? yesSide : noSide;
  const checked = mode === Mode.Exact && hasChecks;
  const charged = costs.paysFees(mode);
  if (charged) costs.writeTolls(tolls, level, after, tally.massOf(side), splitCost);
  const least = leastSize();
  const most = sizeOf(side) - least;
  const leastLoss = loss === Loss.Hosted ? 0 : lossOfTally(side) - (yes ? yesGain : noGain);
  let best = leaf;
  let splittingFeatures = 0;
  for (let feature = 0; feature < featureCount && least <= most; feature++) {
    const toll = charged ? tolls[feature] : splitCost;
    let parts = false;
    for (let test = firstTest[feature]; test < firstTest[feature + 1]; test++) {
      if (toll + leastLoss >= best) break;
      for (let cell = 0, at = test * sizeof<T>(); cell < width; cell++, at += planeBytes) {
        const both = f64(load<T>(tallies.line + at));
        yesTally[cell] = yes ? both : f64(load<T>(tallies.singles + at)) - both;
      }
      spend(15 * width);
      const size = sizeOf(yesTally);
      if (size < least || size > most) continue;
      parts = true;
      tally.fillNoTally(side);
      let cost = toll + lossOfTally(yesTally) + lossOfTally(noTally);
      if (cost < best && checked) cost = toll + costs.checkedLeaves();
      if (cost < best) best = cost;
    }
    splittingFeatures += i32(parts);
  }
  const paysPrior = mode === Mode.Exact && hasPrior && best < leaf;
  return paysPrior ? best + terms.prior(costs.placeOf(level), 1, splittingFeatures, true) : best;
}
