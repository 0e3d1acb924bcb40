// The best tree of depth 2 from pair counts, for data with few tests. SIMD scores each root test.
// Where that is only a bound under the task's terms, the tests that pass it are priced in full.
import { span, unset } from "../base/memory";
import { spend } from "../base/work";
import * as costs from "./costs";
import { classCount, featureCount, lossOf, pairBytes, splitCost, testCount } from "./data";
import { flip, LEAF, Level, tallyOf, UNSOLVED } from "./level";
import { descend, firstTest } from "./lists";
import { classes, lineOf, planeBytes, singlesOf, sizes, tallies } from "./pair-counts";
import * as gains from "./pair-gains";
import { solveTalliedStump } from "./tallied-stump";
import * as tally from "./tally";
import { lossOfTally, noTally, sizeOf, width, yesTally } from "./tally";
import * as terms from "./terms";
import { hasChecks, hasFees, hasPrior, Loss, loss, Mode, minLeaf } from "./terms";
import { VECTOR_BYTES } from "./vectors";

/** The tallies of the root test's sides, and what a split on each feature costs in one of them. */
const yesSide = tally.createTally();
const noSide = tally.createTally();
const tolls = span<f64>(featureCount);
const boundIsCost = loss === Loss.Linear && !hasFees && !hasChecks;

export let pairCalls: f64 = 0;
let level = unset<Level>();
let mode = Mode.Relaxed;
/** What `bestOf` chose for each side. */
let yesSplits = false;
let noSplits = false;

/** As `solve`, for the trees of depth 2 that have at most `splits` splits. */
export function solveByPairs(on: Level, splits: f64, within: Mode, limit: f64): f64 {
  level = on;
  mode = within;
  pairCalls++;
  classes.cells = sizes.cells = tallies.cells = 0;
  costs.setTolls(level, mode);
  // Where a limit would save little, the optimum is worth more: the cache keeps it.
  const leaf = costs.leafCost(level, mode);
  const below = mode === Mode.Relaxed || boundIsCost ? leaf : min(leaf, limit);
  level.choose(below < leaf ? UNSOLVED : LEAF);
  const perVector = loss !== Loss.Linear ? 4 * width : classCount === 2 ? 2 : 4 * classCount;
  const perTest = (perVector + 3 * i32(costs.countsRows(mode))) * (planeBytes / VECTOR_BYTES);
  spend(i64(testCount) * (40 + perTest));
  if (pairBytes === 2) return solve<i16>(i32(splits), below);
  return pairBytes === 4 ? solve<i32>(i32(splits), below) : solve<f64>(i32(splits), below);
}

function solve<T>(splits: i32, limit: f64): f64 {
  const isPlain = loss === Loss.Linear && mode === Mode.Relaxed;
  const masked = costs.countsRows(mode);
  let best = limit;
  if (isPlain) singlesOf<T>(classes, level);
  for (let feature = 0; feature < featureCount; feature++) {
    const toll = costs.tollOf(level, mode, feature);
    const first = firstTest[feature];
    for (let test = first; test < firstTest[feature + 1] && toll < best; test++) {
      const leaves = isPlain ? plainLeaves<T>(first, test) : leavesOf<T>(first, test, masked);
      if (toll + leaves - gains.yesGain - gains.noGain >= best) continue;
      let sides =
        leaves + bestOf(0, splitCost - gains.yesGain, 0, splitCost - gains.noGain, splits);
      if (toll + sides >= best) continue;
      if (!isPlain && !boundIsCost) sides = priceTest<T>(feature, test, splits, best - toll);
      if (toll + sides >= best) continue;
      best = toll + sides;
      level.choose(feature, test - first, f64(yesSplits), f64(noSplits));
    }
  }
  return best;
}

/** As `leavesOf`, for plain errors, where most of all time goes. */
function plainLeaves<T>(first: i32, test: i32): f64 {
  const singles = classes.cells + testCount * classes.lineBytes;
  const line =
    test === first ? classes.cells + test * classes.lineBytes : lineOf<T>(classes, first, test);
  if (classCount === 2) gains.scoreTwoClasses<T>(level, test, line, singles, false);
  else gains.scoreManyClasses<T>(level, test, line, singles, false);
  return lossOf(level.stake, gains.leavesCorrect);
}

/** Finds the gains, and returns what two leaves cost: without checks, and for a score just 0. */
function leavesOf<T>(first: i32, test: i32, masked: bool): f64 {
  const linear = loss === Loss.Linear;
  if (!linear && !readSides<T>(test)) return Infinity;
  if (loss === Loss.Hosted) return 0;
  if (masked) {
    const counter = linear ? sizes : tallies;
    const plane = linear ? 0 : tally.countsAt * planeBytes;
    const singles = singlesOf<T>(counter, level) + plane;
    const yesSize = f64(load<T>(singles + test * sizeof<T>()));
    const noSize = sizeOf(level.tally) - yesSize;
    if (min(yesSize, noSize) < minLeaf) return Infinity;
    gains.maskUnsupported<T>(lineOf<T>(counter, first, test) + plane, singles, yesSize, noSize);
  }
  const counter = linear ? classes : tallies;
  const singles = singlesOf<T>(counter, level);
  const line = lineOf<T>(counter, first, test);
  if (!linear) gains.scoreSquares(level, test, line, singles, masked);
  else if (classCount === 2) gains.scoreTwoClasses<T>(level, test, line, singles, masked);
  else gains.scoreManyClasses<T>(level, test, line, singles, masked);
  if (linear) return lossOf(level.stake, gains.leavesCorrect);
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
function readSides<T>(test: i32): bool {
  const column = singlesOf<T>(tallies, level) + test * sizeof<T>();
  const total = tallyOf(level);
  for (let cell = 0; cell < width; cell++) {
    yesSide[cell] = f64(load<T>(column + cell * planeBytes));
    noSide[cell] = total[cell] - yesSide[cell];
  }
  return min(sizeOf(yesSide), sizeOf(noSide)) >= leastSize();
}

function leastSize(): f64 {
  return mode === Mode.Relaxed ? 1 : max(1, minLeaf);
}

/** What the two sides cost, or a bound of `room` or more. */
function priceTest<T>(feature: i32, test: i32, splits: i32, room: f64): f64 {
  if (!readSides<T>(test)) return Infinity;
  const checked = mode === Mode.Exact && hasChecks;
  if (checked && !terms.allowsSplit(yesSide.address, noSide.address)) return Infinity;
  const line = lineOf<T>(tallies, firstTest[feature], test);
  let yesLeaf = checked ? terms.checkedLeaf(yesSide.address) : lossOfTally(yesSide);
  const noLeaf = checked ? terms.checkedLeaf(noSide.address) : lossOfTally(noSide);
  let yesSplit = bestSplit<T>(feature, true, yesLeaf, line);
  const cost =
    level.base +
    bestOf(yesLeaf, yesSplit, noLeaf, bestSplit<T>(feature, false, noLeaf, line), splits);
  if (cost >= room || mode !== Mode.Exact || !hasPrior) return cost;
  // A prior depends on the tests that each node has left, which pair counts only bound.
  const side = descend(level, feature, test - firstTest[feature], true);
  yesLeaf = costs.leafCost(side, mode);
  yesSplit = solveTalliedStump(side, mode);
  flip(side);
  return bestOf(
    yesLeaf,
    yesSplit,
    costs.leafCost(side, mode),
    solveTalliedStump(side, mode),
    splits,
  );
}

/** The best split on one side of a test of the feature `after`, if it beats `leaf`. */
function bestSplit<T>(after: i32, yes: bool, leaf: f64, line: usize): f64 {
  const side = yes ? yesSide : noSide;
  const singles = singlesOf<T>(tallies, level);
  const checked = mode === Mode.Exact && hasChecks;
  const charged = costs.paysFees(mode);
  if (charged) costs.writeTolls(tolls, level, after, tally.massOf(side), splitCost);
  const least = leastSize();
  const most = sizeOf(side) - least;
  const leastLoss =
    loss === Loss.Hosted ? 0 : lossOfTally(side) - (yes ? gains.yesGain : gains.noGain);
  let best = leaf;
  let splittingFeatures = 0;
  for (let feature = 0; feature < featureCount && least <= most; feature++) {
    const toll = charged ? tolls[feature] : splitCost;
    let parts = false;
    for (let test = firstTest[feature]; test < firstTest[feature + 1]; test++) {
      if (toll + leastLoss >= best) break;
      for (let cell = 0, at = test * sizeof<T>(); cell < width; cell++, at += planeBytes) {
        const both = f64(load<T>(line + at));
        yesTally[cell] = yes ? both : f64(load<T>(singles + at)) - both;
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
