// The best single split under any loss and constraints, from the tallies of its two sides.
import { errorCost, featureCount, spend } from "./data";
import { allowsSplit, checkedLeaf, prior } from "./host";
import { choose, flip, LEAF, Level, tallyOf } from "./level";
import { descend, list } from "./lists";
import { Span, unset } from "./memory";
import { leafCost, leafPrior, setTolls, tollOf } from "./nodes";
import {
  addRow,
  createTally,
  hasChecks,
  hasPrior,
  Loss,
  loss,
  lossOfTally,
  Mode,
  minLeaf,
  shareOf,
  sizeOf,
  slack,
  squaredLoss,
  width,
} from "./terms";

export let yesTally = unset<Span<f64>>();
export let noTally = unset<Span<f64>>();

/** The cost to beat, less the level's base. */
let best: f64 = 0;

export function prepareTallies(): void {
  yesTally = createTally();
  noTally = createTally();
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

function sweepFeature(level: Level, mode: Mode, below: i32, feature: i32, toll: f64): void {
  const total = level.tally;
  const least = mode === Mode.Relaxed ? 0 : minLeaf;
  const most = sizeOf(total) - least;
  const checked = mode === Mode.Exact && hasChecks;
  let at = level.firstEntry[feature];
  spend(10 * i64(level.firstEntry[feature + 1] - at) + 30);
  if (loss === Loss.Squared && !checked) {
    sweepSquares(level, feature, toll, least, most);
    return;
  }
  yesTally.clear(width);
  // Up to this stake on the yes side, too few rows have moved for any cut to win.
  let hopeless = -Infinity;
  for (let cut = level.firstCut[feature]; cut < level.firstCut[feature + 1]; cut++) {
    for (const end = level.cutEnds[cut]; at < end; at++) addRow(yesTally, i32(level.entries[at]));
    if (f64(level.cutStakes[cut]) <= hopeless) continue;
    if (least > 1 && sizeOf(yesTally) < least) continue;
    if (least > 1 && sizeOf(yesTally) > most) return;
    fillNoTally(total);
    let cost = toll + lossOfTally(yesTally) + lossOfTally(noTally);
    spend(20 * width);
    hopeless = f64(level.cutStakes[cut]) + Math.floor((cost - best - slack) / errorCost);
    if (cost < best && checked) cost = toll + checkedLeaves();
    if (cost < best && mode === Mode.Exact && hasPrior) {
      const side = descend(level, feature, level.rankOfCut(cut), true);
      cost += leafPrior(side, below + 1);
      flip(side);
      cost += leafPrior(side, below + 1);
    }
    if (cost >= best) continue;
    best = cost;
    choose(level, feature, level.rankOfCut(cut), 0, 0);
  }
}

/** The same for regression alone, with the tally in registers. */
function sweepSquares(level: Level, feature: i32, toll: f64, least: f64, most: f64): void {
  const entries = level.entries;
  const ends = level.cutEnds;
  const allMass = level.tally[0];
  const allSum = level.tally[1];
  let mass: f64 = 0;
  let sum: f64 = 0;
  let size: f64 = 0;
  let at = level.firstEntry[feature];
  for (let cut = level.firstCut[feature], last = level.firstCut[feature + 1]; cut < last; cut++) {
    for (const end = ends[cut]; at < end; at++) {
      const share = shareOf(i32(entries[at]));
      mass += share.mass;
      sum += share.sum;
      size += share.count;
    }
    const cost = toll + squaredLoss(mass, sum) + squaredLoss(allMass - mass, allSum - sum);
    if (cost >= best || (least > 1 && (size < least || size > most))) continue;
    best = cost;
    choose(level, feature, level.rankOfCut(cut), 0, 0);
  }
}
