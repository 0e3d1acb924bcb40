// The best tree of depth 2 from pair counts, for data with few tests. SIMD scores each root test.
// Where that is only a bound under the task's terms, the tests that pass it are priced in full.
import {
  classCount,
  featureCount,
  labels,
  lossOf,
  rowCount,
  spend,
  splitCost,
  weights,
} from "./data";
import { allowsSplit, checkedLeaf, prior, writeFees } from "./host";
import { choose, flip, LEAF, Level, tallyOf } from "./level";
import { descend, firstTest, root } from "./lists";
import { Span, span, unset } from "./memory";
import { leafCost, setTolls, tollOf, withFee } from "./nodes";
import {
  Counter,
  createCounter,
  lineOf,
  planeBytes,
  prepareCounts,
  singlesOf,
  testCount,
} from "./pair-counts";
import {
  leavesCorrect,
  maskUnsupported,
  noGain,
  scoreManyClasses,
  scoreSquares,
  scoreTwoClasses,
  yesGain,
} from "./pair-gains";
import { checkedLeaves, fillNoTally, noTally, solveTalliedStump, yesTally } from "./tallied-stump";
import {
  countsAt,
  createTally,
  hasChecks,
  hasFees,
  hasPrior,
  Loss,
  loss,
  lossOfTally,
  Mode,
  massOf,
  minLeaf,
  shareOf,
  sizeOf,
  width,
} from "./terms";
import { counterBytes, VECTOR_BYTES } from "./vectors";

/** What the counters total: the weights of the classes, the number of rows, and whole tallies. */
let classes = unset<Counter>();
let sizes = unset<Counter>();
let tallies = unset<Counter>();
let bytes = 0;

let level = unset<Level>();
let mode = Mode.Relaxed;
/** The tallies of the root test's sides, and the fees below it. */
let yesSide = unset<Span<f64>>();
let noSide = unset<Span<f64>>();
let fees = unset<Span<f64>>();

// What `bestOf` chose for each side.
let yesSplits = false;
let noSplits = false;

/** The cost of the best tree of depth 2 with at most `splits` (2 or 3) splits, or else `limit`. */
export function solveByPairs(on: Level, splits: i32, within: Mode, limit: f64): f64 {
  level = on;
  mode = within;
  if (bytes === 0) prepare();
  if (bytes === 2) return solve<i16>(splits, limit);
  return bytes === 4 ? solve<i32>(splits, limit) : solve<f64>(splits, limit);
}

function prepare(): void {
  let total = root.weight;
  if (width > 0) total = max(total, i64(max(massOf(tallyOf(root)), sizeOf(root.tally))));
  bytes = loss === Loss.Squared ? 8 : counterBytes(total);
  if (bytes === 2) prepareCounts<i16>();
  else if (bytes === 4) prepareCounts<i32>();
  else prepareCounts<f64>();
  if (loss === Loss.Linear) {
    classes = createCounter(classCount === 2 ? 1 : classCount, 1);
    for (let row = 0; row < rowCount; row++) {
      classes.planes[row] = classCount === 2 ? 0 : labels[row];
      classes.amounts[row] = classCount === 2 && labels[row] === 1 ? -weights[row] : weights[row];
    }
  }
  if (loss === Loss.Linear && minLeaf > 1) {
    sizes = createCounter(1, 1);
    for (let row = 0; row < rowCount; row++) sizes.amounts[row] = i64(shareOf(row).count);
  }
  if (loss !== Loss.Linear || hasFees || hasChecks) prepareTallyCounter();
}

function prepareTallyCounter(): void {
  tallies = createCounter(width, 1 + i32(countsAt > 0) + i32(loss === Loss.Squared));
  for (let row = 0, at = 0; row < rowCount; row++) {
    const share = shareOf(row);
    setAmount(at++, share.label, share.mass);
    if (countsAt > 0) setAmount(at++, countsAt + share.label, share.count);
    if (loss === Loss.Squared) setAmount(at++, 1, share.sum);
  }
  yesSide = createTally();
  noSide = createTally();
  fees = span<f64>(featureCount);
}

function setAmount(at: i32, plane: i32, amount: f64): void {
  tallies.planes[at] = plane;
  tallies.amounts[at] = i64(amount);
}

function solve<T>(splits: i32, limit: f64): f64 {
  let best = min(leafCost(level, mode, 0), limit);
  choose(level, LEAF, 0, 0, 0);
  setTolls(level, mode, -1);
  if (classes !== unset<Counter>()) classes.cells = 0;
  if (sizes !== unset<Counter>()) sizes.cells = 0;
  if (tallies !== unset<Counter>()) tallies.cells = 0;
  if (loss === Loss.Linear && mode === Mode.Relaxed) return solvePlain<T>(splits, best);
  const masked = mode !== Mode.Relaxed && minLeaf > 1;
  const boundIsCost = loss === Loss.Linear && !hasFees && !hasChecks;
  for (let feature = 0; feature < featureCount; feature++) {
    const toll = tollOf(level, mode, feature);
    const first = firstTest[feature];
    for (let test = first; test < firstTest[feature + 1] && toll < best; test++) {
      let cost = toll + boundOfTest<T>(first, test, splits, masked);
      if (cost < best && !boundIsCost)
        cost = toll + priceTest<T>(feature, test, splits, best - toll);
      if (cost >= best) continue;
      best = cost;
      choose(level, feature, test - first, f32(yesSplits), f32(noSplits));
    }
  }
  spendOnTests(3 * i32(masked));
  return best;
}

/** The same loop for plain errors, where most of all time goes. */
function solvePlain<T>(splits: i32, leaf: f64): f64 {
  const singles = singlesOf<T>(classes, level);
  let best = leaf;
  for (let feature = 0; feature < featureCount; feature++) {
    const first = firstTest[feature];
    for (let test = first; test < firstTest[feature + 1]; test++) {
      const line =
        test === first ? classes.cells + test * classes.lineBytes : lineOf<T>(classes, first, test);
      if (classCount === 2) scoreTwoClasses<T>(level, test, line, singles, false);
      else scoreManyClasses<T>(level, test, line, singles, false);
      const stump = lossOf(level.stake, leavesCorrect) + splitCost;
      if (stump - yesGain - noGain >= best) continue;
      const cost = stump + bestOf(0, splitCost - yesGain, 0, splitCost - noGain, splits);
      if (cost >= best) continue;
      best = cost;
      choose(level, feature, test - first, f32(yesSplits), f32(noSplits));
    }
  }
  spendOnTests(0);
  return best;
}

function spendOnTests(extra: i32): void {
  const perVector = loss !== Loss.Linear ? 4 * width : classCount === 2 ? 2 : 4 * classCount;
  spend(i64(testCount) * (40 + (perVector + extra) * (planeBytes / VECTOR_BYTES)));
}

/** What the two sides cost without fees and checks: exactly, or for a nonlinear loss at least. */
function boundOfTest<T>(first: i32, test: i32, splits: i32, masked: bool): f64 {
  const linear = loss === Loss.Linear;
  if (!linear && !readSides<T>(test)) return Infinity;
  if (loss === Loss.Hosted) return 0;
  if (masked) {
    const counter = linear ? sizes : tallies;
    const plane = linear ? 0 : countsAt * planeBytes;
    const singles = singlesOf<T>(counter, level) + plane;
    const yesSize = f64(load<T>(singles + test * sizeof<T>()));
    const noSize = sizeOf(level.tally) - yesSize;
    if (min(yesSize, noSize) < minLeaf) return Infinity;
    maskUnsupported<T>(lineOf<T>(counter, first, test) + plane, singles, yesSize, noSize);
  }
  const counter = linear ? classes : tallies;
  const singles = singlesOf<T>(counter, level);
  const line = lineOf<T>(counter, first, test);
  if (!linear) scoreSquares(level, test, line, singles, masked);
  else if (classCount === 2) scoreTwoClasses<T>(level, test, line, singles, masked);
  else scoreManyClasses<T>(level, test, line, singles, masked);
  const leaves = linear
    ? lossOf(level.stake, leavesCorrect)
    : level.base + lossOfTally(yesSide) + lossOfTally(noSide);
  return leaves + bestOf(0, splitCost - yesGain, 0, splitCost - noGain, splits);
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
  if (checked && !allowsSplit(yesSide.address, noSide.address)) return Infinity;
  if (mode !== Mode.Relaxed && hasFees) writeFees(feature, fees.address);
  const singles = singlesOf<T>(tallies, level);
  const line = lineOf<T>(tallies, firstTest[feature], test);
  const yesLeaf = checked ? checkedLeaf(yesSide.address) : lossOfTally(yesSide);
  const noLeaf = checked ? checkedLeaf(noSide.address) : lossOfTally(noSide);
  const yesSplit = bestSplit<T>(yesSide, yesLeaf, yesGain, line, 0);
  const noSplit = bestSplit<T>(noSide, noLeaf, noGain, line, singles);
  const cost = level.base + bestOf(yesLeaf, yesSplit, noLeaf, noSplit, splits);
  return cost < room && mode === Mode.Exact && hasPrior ? priceByRows(feature, test, splits) : cost;
}

/** A prior depends on the tests that each node has left, which pair counts only bound. */
function priceByRows(feature: i32, test: i32, splits: i32): f64 {
  const side = descend(level, feature, test - firstTest[feature], true);
  const yesLeaf = leafCost(side, mode, 1);
  const yesSplit = solveTalliedStump(side, mode, feature);
  flip(side);
  const noSplit = solveTalliedStump(side, mode, feature);
  return bestOf(yesLeaf, yesSplit, leafCost(side, mode, 1), noSplit, splits);
}

/** A side's best split if it beats `leaf`. The counts are `line`, or `singles` less it, if given. */
function bestSplit<T>(side: Span<f64>, leaf: f64, gain: f64, line: usize, singles: usize): f64 {
  const checked = mode === Mode.Exact && hasChecks;
  const paysFees = mode !== Mode.Relaxed && hasFees;
  const least = leastSize();
  const most = sizeOf(side) - least;
  const mass = massOf(side);
  const leastLoss = loss === Loss.Hosted ? 0 : lossOfTally(side) - gain;
  let best = leaf;
  let splittingFeatures = 0;
  for (let feature = 0; feature < featureCount && least <= most; feature++) {
    const toll = paysFees ? withFee(splitCost, fees[feature], mass) : splitCost;
    let parts = false;
    for (let test = firstTest[feature]; test < firstTest[feature + 1]; test++) {
      if (toll + leastLoss >= best) break;
      for (let cell = 0, at = test * sizeof<T>(); cell < width; cell++, at += planeBytes) {
        const both = f64(load<T>(line + at));
        yesTally[cell] = singles === 0 ? both : f64(load<T>(singles + at)) - both;
      }
      spend(15 * width);
      const size = sizeOf(yesTally);
      if (size < least || size > most) continue;
      parts = true;
      fillNoTally(side);
      let cost = toll + lossOfTally(yesTally) + lossOfTally(noTally);
      if (cost < best && checked) cost = toll + checkedLeaves();
      if (cost < best) best = cost;
    }
    splittingFeatures += i32(parts);
  }
  const paysPrior = mode === Mode.Exact && hasPrior && best < leaf;
  return paysPrior ? best + prior(1, splittingFeatures, true) : best;
}
