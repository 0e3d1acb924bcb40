// What the two sides of some root cuts cost, with at most one split each. A linear loss is scored
// in SIMD batches, and any other one cut at a time.
import {
  beginBatches,
  clearLanes,
  correctIn,
  MOST_LANES,
  Outcome,
  scoreLeaves,
  scoreSplits,
  setLane,
} from "./batch";
import { featureCount, lossOf, splitCost } from "./data";
import { allowsSplit, writeFees } from "./host";
import { Level, tallyOf } from "./level";
import { descend } from "./lists";
import { create, Span, span, unset } from "./memory";
import { ghostRows, leafCost, withFee } from "./nodes";
import { fillNoTally, noTally, solveTalliedStump, yesTally } from "./tallied-stump";
import { copyTally, hasChecks, hasFees, Loss, loss, Mode, massOf, minLeaf, shareOf } from "./terms";

/** A root cut. The sides' costs are bounds for the range of cuts from `first` to `last`. */
@unmanaged
export class Lane {
  feature: i32;
  cut: i32;
  first: i32;
  last: i32;
  yesLeaf: f64;
  noLeaf: f64;
  /** With or without a split, whichever is less. */
  yes: f64;
  no: f64;
  yesMass: f64;
  fees: Span<f64>;
}

export let lanes = unset<Span<Lane>>();

let level = unset<Level>();
let yesMaySplit = false;
let noMaySplit = false;

/** Returns how many lanes may be filled before each `scoreLanes`. */
export function beginLanes(on: Level, mode: Mode, yes: bool, no: bool): i32 {
  if (lanes === unset<Span<Lane>>()) {
    lanes = span<Lane>(MOST_LANES);
    for (let at = 0; at < MOST_LANES; at++) {
      lanes[at] = create<Lane>();
      lanes[at].fees = span<f64>(featureCount);
    }
  }
  level = on;
  yesMaySplit = yes;
  noMaySplit = no;
  return loss === Loss.Linear ? beginBatches(on, mode) : 1;
}

/** `mode` is at most `Monotone`. */
export function scoreLanes(count: i32, mode: Mode): void {
  if (loss !== Loss.Linear) {
    scoreLane(lanes[0], mode);
    return;
  }
  const paysFees = mode !== Mode.Relaxed && hasFees;
  clearLanes();
  for (let at = 0; at < count; at++) {
    const lane = lanes[at];
    setLane(at, lane.feature, lane.cut, lane.first, lane.last);
    if (paysFees) findFees(lane);
  }
  scoreLeaves();
  for (let at = 0; at < count; at++) {
    const lane = lanes[at];
    const stake = level.cutStakes[lane.cut];
    lane.yes = lane.yesLeaf = lossOf(stake, correctIn(at, Outcome.YesLeaf));
    lane.no = lane.noLeaf = lossOf(level.stake - stake, correctIn(at, Outcome.NoLeaf));
  }
  for (let from = 0; from < featureCount; ) {
    let to = from + 1;
    while (to < featureCount && (!paysFees || haveSameFees(count, from, to))) to++;
    scoreSplits(from, to);
    for (let at = 0; at < count; at++) takeSplits(at, paysFees ? lanes[at].fees[from] : 0);
    from = to;
  }
}

/** After relaxed `scoreLanes` that left the lane `at` empty: all the level's rows, as one side. */
export function costOfWhole(at: i32, maySplit: bool): f64 {
  const leaf = lossOf(level.stake, level.heaviestClass);
  const split = lossOf(level.stake, correctIn(at, Outcome.NoSplit)) + splitCost;
  return maySplit ? min(leaf, split) : leaf;
}

function findFees(lane: Lane): void {
  writeFees(lane.feature, lane.fees.address);
  lane.yesMass = 0;
  for (let at = level.firstEntry[lane.feature]; at < level.cutEnds[lane.cut]; at++) {
    lane.yesMass += shareOf(i32(level.entries[at])).mass;
  }
}

function haveSameFees(count: i32, feature: i32, other: i32): bool {
  for (let at = 0; at < count; at++) {
    if (lanes[at].fees[feature] !== lanes[at].fees[other]) return false;
  }
  return true;
}

function takeSplits(at: i32, fee: f64): void {
  const lane = lanes[at];
  const stake = level.cutStakes[lane.cut];
  const noMass = fee > 0 ? massOf(tallyOf(level)) - lane.yesMass : 0;
  const yes = lossOf(stake, correctIn(at, Outcome.YesSplit));
  const no = lossOf(level.stake - stake, correctIn(at, Outcome.NoSplit));
  if (yesMaySplit) lane.yes = min(lane.yes, yes + withFee(splitCost, fee, lane.yesMass));
  if (noMaySplit) lane.no = min(lane.no, no + withFee(splitCost, fee, noMass));
}

/** Scores one lane from the tallies of its sides. `Exact` gives no bounds for other cuts. */
export function scoreLane(lane: Lane, mode: Mode): void {
  if (mode === Mode.Exact && hasChecks && !isAllowed(lane)) {
    lane.yes = Infinity;
    return;
  }
  const widens = mode === Mode.Monotone && minLeaf > 1;
  const first = widens ? lane.first : lane.cut;
  const last = widens ? lane.last : lane.cut;
  ghostRows(level, lane.cut, last, 1);
  let side = descend(level, lane.feature, level.rankOfCut(last), true);
  lane.yesLeaf = leafCost(side, mode, 1);
  lane.yes = yesMaySplit ? solveTalliedStump(side, mode, lane.feature) : lane.yesLeaf;
  ghostRows(level, lane.cut, last, -1);
  ghostRows(level, first, lane.cut, 1);
  side = descend(level, lane.feature, level.rankOfCut(first), false);
  lane.noLeaf = leafCost(side, mode, 1);
  lane.no = noMaySplit ? solveTalliedStump(side, mode, lane.feature) : lane.noLeaf;
  ghostRows(level, first, lane.cut, -1);
}

function isAllowed(lane: Lane): bool {
  const yes = tallyOf(descend(level, lane.feature, level.rankOfCut(lane.cut), true));
  copyTally(yesTally, yes);
  fillNoTally(tallyOf(level));
  return allowsSplit(yesTally.address, noTally.address);
}
