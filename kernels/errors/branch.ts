// The search for a node's best cut, in steps, so that at the root it can be paused and shared.
import { Span } from "../base/memory";
import { pauseIfDue } from "../base/work";
import { choiceOf, featureOf, rankOf } from "./choice";
import { countsRows, modeAt, setTolls } from "./costs";
import { countSubproblem, featureCount, fullSplits } from "./data";
import { beginLanes, laneAt, scoreLanes } from "./lanes";
import { Level } from "./level";
import { list } from "./lists";
import { Node, Probe } from "./node";
import { firstNote, post, readNotes, report } from "./notes";
import { aim, enqueue } from "./runs";
import { solveCut } from "./sides";
import { relaxes, solve } from "./solve";
import { boundByWhole, fillTable, leastBound } from "./table";
import { hasChecks, isLinear, Loss, loss, Mode } from "./terms";

/** Writes the features that part the rows, in the order to try them, and returns their number. */
declare function rank(order: Span<i32>, level: Level, depth: f64, limit: f64, floor: f64): i32;

/** Starts on the trees within these limits, of which the depth and the splits are 2 or more. */
export function begin(node: Node, level: Level, depth: f64, splits: f64, mode: Mode): void {
  node.level = level;
  node.mode = modeAt(level, mode);
  node.depth = depth - 1;
  node.bound = Infinity;
  node.isOpen = node.pending = node.usesLanes = false;
  node.orderCount = depth > 2 ? -1 : featureCount;
  const isLimited = splits < fullSplits(depth);
  node.yesSplits = isLimited ? Math.floor((splits - 1) / 2) : Infinity;
  node.noSplits = isLimited ? splits - 1 - node.yesSplits : Infinity;
  node.divisionsLeft = isLimited ? i32(min(splits, fullSplits(depth) + 1 - splits)) : 1;
  countSubproblem(depth);
}

/**
 * Works on a cut or a few. If it returns a cost under `limit`, the level is told that tree's root.
 * The limit must never rise. No tree costs under `floor`.
 */
export function advance(node: Node, limit: f64, floor: f64): f64 {
  const level = node.level;
  pauseIfDue();
  if (node.orderCount < 0) node.orderCount = rank(node.order, level, node.depth + 1, limit, floor);
  if (node.depth > 1 && node.yesSplits === 1 && node.noSplits === 1) {
    return closeDivision(node, solve(node.inner, level, 2, Infinity, limit, 0, node.mode));
  }
  if (!node.isOpen) openDivision(node, limit);
  if (node.lastNote !== 0) readNotes(node, limit);
  const inLanes = node.depth === 1 && isLinear;
  if (!node.pending && !pick(node, inLanes ? laneAt(0) : node.probe, limit)) {
    // At depth 2, reading the table would take longer than a higher bound saves.
    return max(limit, closeDivision(node, node.depth === 1 ? limit : leastBound(node)));
  }
  if (inLanes) return solveInLanes(node, limit);
  node.pending = true;
  solveCut(node, limit);
  node.pending = false;
  return take(node, limit);
}

/** A lower bound on all the node's trees, which rises during the last division. */
export function boundOf(node: Node): f64 {
  if (node.divisionsLeft === 0) return node.bound;
  return node.divisionsLeft === 1 && node.isOpen ? min(node.bound, leastBound(node)) : 0;
}

function openDivision(node: Node, limit: f64): void {
  const level = node.level;
  const splits = max(node.yesSplits, node.noSplits);
  list(level);
  // What all the rows cost under the limits of a side bounds every side.
  const isCheap = relaxes(level, node.depth, node.mode);
  const pays = isCheap && node.depth > 1 && loss !== Loss.Squared && !node.paysPerSplit(limit);
  const whole = pays ? solve(node.inner, level, node.depth, splits, Infinity, 0, Mode.Relaxed) : 0;
  setTolls(level, node.mode);
  fillTable(node);
  if (pays) boundByWhole(node, whole);
  if (node.lastNote !== 0) node.lastNote = changetype<usize>(firstNote);
  node.isOpen = true;
  const feature = featureOf(node.guess);
  if (feature < 0) return;
  let cut = level.firstCut[feature];
  while (cut + 1 < level.firstCut[feature + 1] && level.rankOfCut(cut) < rankOf(node.guess)) cut++;
  enqueue(node, feature, cut, cut, true);
}

/** Moves on to the next division, and passes on `bound`. The most even ones come first. */
function closeDivision(node: Node, bound: f64): f64 {
  const yes = node.yesSplits;
  const no = node.noSplits;
  node.yesSplits = yes < no ? no : no - 1;
  node.noSplits = yes < no ? yes : yes + 1;
  node.divisionsLeft--;
  node.isOpen = false;
  node.bound = min(node.bound, bound);
  return bound;
}

/** Claims a cut that may cost under `limit`, and says whether there is one. */
function pick(node: Node, probe: Probe, limit: f64): bool {
  if (!aim(node, probe, limit)) return false;
  post(node, probe, true);
  return true;
}

/** Chooses the solved probe if it costs under `limit`, and returns the lower of the two. */
function take(node: Node, limit: f64): f64 {
  const probe = node.probe;
  if (node.costOf(probe) >= limit) return limit;
  const yes = min(node.yesSplits, fullSplits(node.depth));
  const no = min(node.noSplits, fullSplits(node.depth));
  node.level.choice = choiceOf(probe.feature, node.level.rankOfCut(probe.cut), yes, no);
  return node.costOf(probe);
}

/** At depth 2, SIMD scores several cuts at once. Scores that are only bounds are followed up. */
function solveInLanes(node: Node, limit: f64): f64 {
  // The first batch keeps a lane empty, which scores the level's rows as a whole.
  const scoresWhole = !node.usesLanes && node.mode === Mode.Relaxed;
  const most = beginLanes(node) - i32(scoresWhole);
  let count = 1;
  while (count < most && pick(node, laneAt(count), limit)) count++;
  const whole = scoreLanes(node, count);
  if (scoresWhole) boundByWhole(node, whole);
  let best = limit;
  for (let at = 0; at < count; at++) {
    const lane = laneAt(at);
    report(node, lane, best);
    if (node.costOf(lane) >= best) continue;
    if (countsRows(node.mode) && lane.first < lane.last) {
      enqueue(node, lane.feature, lane.cut, lane.cut, true);
      continue;
    }
    node.probe.set(lane.feature, lane.cut, lane.cut);
    node.probe.cut = lane.cut;
    if (hasChecks && node.mode === Mode.Exact) solveCut(node, best);
    best = take(node, best);
  }
  return best;
}
