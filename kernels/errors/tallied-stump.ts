// The best single split under any loss and constraints, from the tallies of its two sides.
import { unset } from "../base/memory";
import { spend } from "../base/work";
import { choiceOf, featureOf, LEAF } from "./choice";
import * as costs from "./costs";
import { featureCount } from "./data";
import { Level, tallyOf } from "./level";
import { descend, list } from "./lists";
import * as tally from "./tally";
import { lossOfTally, noTally, squaredLoss, yesTally } from "./tally";
import { hasChecks, hasPrior, Loss, loss, Mode, prior, slack } from "./terms";

/** The yes side at the start of a stride. */
const earlier = tally.createTally();

let level = unset<Level>();
let mode = Mode.Relaxed;
/** The cost to beat, less the level's base, and the cut that has it. */
let best: f64 = 0;
export let chosenCut = 0;

/** The cost of the best tree with at most one split. */
export function solveTalliedStump(on: Level, within: Mode): f64 {
  const leaf = costs.leafCost(on, within);
  level = on;
  list(level);
  costs.setTolls(level, within);
  if (within === Mode.Exact && hasPrior) {
    // The priors of leaves are dear to work out, so the first try is near the best split without.
    const near = sweep(Mode.Monotone, leaf) + 2 * prior(costs.placeOf(level), 1, 1, false) + 1;
    if (featureOf(level.choice) === LEAF) return leaf;
    const cost = sweep(within, min(near, leaf));
    if (featureOf(level.choice) !== LEAF) return cost;
  }
  return sweep(within, leaf);
}

/** What the feature's best split saves, with no constraints. */
export function gainOfFeature(on: Level, feature: i32): f64 {
  const leaf = lossOfTally(tallyOf(on));
  level = on;
  mode = Mode.Relaxed;
  best = leaf;
  chosenCut = level.firstCut[feature];
  sweepFeature(feature, 0);
  return leaf - best;
}

/** Chooses the best split that costs under `limit`, or else a leaf, and returns that cost. */
function sweep(within: Mode, limit: f64): f64 {
  tallyOf(level);
  mode = within;
  best = limit - level.base;
  level.choice = choiceOf(LEAF);
  for (let feature = 0; feature < featureCount; feature++) {
    const toll = costs.tollOf(level, mode, feature);
    if (toll < best + level.base) sweepFeature(feature, toll);
  }
  return best + level.base;
}

/**
 * Strides along the feature. A cut inside a stride costs at least the yes side at its start plus
 * the no side at its end, so only a stride that may hold a better cut is taken in smaller steps.
 */
function sweepFeature(feature: i32, toll: f64): void {
  costs.findSupported(level, mode, feature);
  const first = costs.firstSupported;
  const last = costs.lastSupported;
  if (first > last) return;
  spend(10 * i64(level.firstEntry[feature + 1] - level.firstEntry[feature]) + 30);
  if (loss === Loss.Squared && !(mode === Mode.Exact && hasChecks)) {
    sweepSquares(feature, toll, first, last);
    return;
  }
  const lossPerCut = max(1, abs(lossOfTally(level.tally)) / f64(last - first + 1));
  yesTally.clear(tally.width);
  let yesLoss: f64 = 0;
  for (let done = first - 1, at = level.firstEntry[feature], stride = 1; done < last; ) {
    const cut = min(done + stride, last);
    if (stride > 1) tally.copyTally(earlier, yesTally);
    for (let next = at, end = level.cutEnds[cut]; next < end; next++) {
      tally.addRow(yesTally, i32(level.entries[next]));
    }
    tally.fillNoTally(level.tally);
    const rest = toll + lossOfTally(noTally);
    spend(30 * tally.width);
    if (cut > done + 1 && yesLoss + rest - slack < best) {
      tally.copyTally(yesTally, earlier);
      stride = (cut - done) >> 1;
      continue;
    }
    yesLoss = lossOfTally(yesTally);
    if (yesLoss + rest < best) tryCut(feature, cut, toll, yesLoss + rest);
    const excess = yesLoss + rest - best;
    stride = loss === Loss.Squared ? 1 : i32(min(max(1, excess / lossPerCut / 2), 1e6));
    done = cut;
    at = level.cutEnds[cut];
  }
}

/** Takes the cut if it still beats the best with checks and priors, which `relaxed` leaves out. */
function tryCut(feature: i32, cut: i32, toll: f64, relaxed: f64): void {
  let cost = mode === Mode.Exact && hasChecks ? toll + costs.checkedLeaves() : relaxed;
  if (cost < best && mode === Mode.Exact && hasPrior) {
    cost += costs.leafPrior(descend(level, feature, level.rankOfCut(cut), true));
    cost += costs.leafPrior(descend(level, feature, level.rankOfCut(cut), false));
  }
  if (cost >= best) return;
  best = cost;
  chosenCut = cut;
  level.choice = choiceOf(feature, level.rankOfCut(cut));
}

/** The same for regression alone, with the tally in registers. */
function sweepSquares(feature: i32, toll: f64, first: i32, last: i32): void {
  const entries = level.entries;
  const ends = level.cutEnds;
  const allMass = level.tally[0];
  const allSum = level.tally[1];
  let mass: f64 = 0;
  let sum: f64 = 0;
  let needed = gainNeeded(toll, allMass, allSum);
  for (let cut = first, at = level.firstEntry[feature]; cut <= last; cut++) {
    for (const end = ends[cut]; at < end; at++) {
      const share = tally.shareOf(i32(entries[at]));
      mass += share.mass;
      sum += share.sum;
    }
    // As `squaredGain` in pair-gains.ts. Most cuts fail this, which needs no division.
    const excess = sum * allMass - allSum * mass;
    if (excess * excess < needed * mass * (allMass - mass)) continue;
    const leaves = squaredLoss(mass, sum) + squaredLoss(allMass - mass, allSum - sum);
    tryCut(feature, cut, toll, toll + leaves);
    needed = gainNeeded(toll, allMass, allSum);
  }
}

/** What a split must gain to beat the best, times the mass, and rounded well down. */
function gainNeeded(toll: f64, mass: f64, sum: f64): f64 {
  const gain = toll + squaredLoss(mass, sum) - best - tally.gainError(mass);
  return (gain / tally.squareFactor) * mass;
}
