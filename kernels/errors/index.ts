// The inner loops of the search for fewest errors. src/engines/search/errors/kernel.ts declares
// this interface for the host, to which a Level or a Table is an opaque number.
import { Level } from "./level";
import { Table } from "./table";

export { evictionCount, prepareCache, recall, remember } from "./cache";
export { describe, setRow, work } from "./data";
export { choose, flip, measure, tallyOf } from "./level";
export {
  addFeature,
  beginFeatures,
  beginRows,
  cutAt,
  descend,
  endFeatures,
  includeRow,
} from "./lists";
export { ghostRows, leafCost, setTolls, tollOf } from "./nodes";
export { solveByPairs } from "./pairs";
export { preparePopcounts } from "./popcounts";
export { classBound, prepareStumps, solveStump, survey, surveyedCut } from "./stump";
export { advanceSweeps, beginSweeps, sweepFirst, sweptBound, sweptCost } from "./sweeps";
export {
  createTable,
  leastBound,
  openTable,
  pickCut,
  releaseCuts,
  spread,
  spreadAlong,
  takeCut,
} from "./table";
export { describeLimits, describeLoss, setShare } from "./terms";

export function chosenFeature(level: Level): i32 {
  return level.feature;
}

export function chosenRank(level: Level): i32 {
  return level.rank;
}

export function chosenSplits(level: Level, yes: bool): f32 {
  return yes ? level.yesSplits : level.noSplits;
}

export function stakeOf(level: Level): f64 {
  return f64(level.stake);
}

export function baseOf(level: Level): f64 {
  return level.base;
}

export function cutRank(level: Level, cut: i32): i32 {
  return level.rankOfCut(cut);
}

export function cutStake(level: Level, cut: i32): f64 {
  return f64(level.cutStakes[cut]);
}

export function entriesBefore(level: Level, feature: i32): i32 {
  return level.firstEntry[feature];
}

export function sideBound(table: Table, cut: i32, yes: bool): f64 {
  return yes ? table.yes[cut] : table.no[cut];
}

export function pickedEnd(table: Table, last: bool): i32 {
  return last ? table.last : table.first;
}

export function pickedReach(table: Table): f64 {
  return table.reach;
}
