// What one pass over a level finds: the best single split, Gini gains, and a bound from classes.
import { span } from "../base/memory";
import { spend } from "../base/work";
import { choiceOf, LEAF } from "./choice";
import { classCount, featureCount, labels, lossOf, splitCost, testCount, weights } from "./data";
import { hasDigits, restrict, restrictedCount, Term, weigh } from "./digits";
import { Level, measure } from "./level";
import { firstTest, list, rowsPassing } from "./lists";
import { chosenCut, gainOfFeature, solveTalliedStump } from "./tallied-stump";
import { isLinear, Loss, loss, Mode } from "./terms";

/** Takes a feature's best test: its gain, and the share of the stake that it says yes to. */
declare function surveyed(feature: i32, rank: i32, gain: f64, share: f64): void;

/** Per class, the weight on the yes side. */
const seen = span<i64>(classCount);
const ownDigits = span<Term>(classCount);
let best: f64 = 0;
let purestCut = 0;

/** The cost of the best tree with at most one split. */
export function solveStump(level: Level, mode: Mode): f64 {
  if (!isLinear || mode !== Mode.Relaxed) return solveTalliedStump(level, mode);
  best = measure(level);
  level.choice = choiceOf(LEAF);
  for (let label = 0; label < classCount && hasDigits; label++) {
    ownDigits[label] = restrict(label, level.rows);
    spend(2 * i64(restrictedCount + 4) * testCount);
  }
  for (let feature = 0; feature < featureCount; feature++) {
    if (hasDigits) weighTests(level, feature);
    else sweepCuts(level, feature);
  }
  return best;
}

function weighTests(level: Level, feature: i32): void {
  for (let rank = 0; rank < firstTest[feature + 1] - firstTest[feature]; rank++) {
    for (let label = 0; label < classCount; label++) {
      seen[label] = weigh(ownDigits[label], rowsPassing(feature, rank));
    }
    trySplit(level, feature, rank);
  }
}

/** Skips the cuts that could not win if every row since the last try had gone the right way. */
function sweepCuts(level: Level, feature: i32): void {
  list(level);
  seen.clear(classCount);
  let at = level.firstEntry[feature];
  let correct = level.heaviestClass;
  for (let cut = level.firstCut[feature]; cut < level.firstCut[feature + 1]; cut++) {
    for (const end = level.cutEnds[cut]; at < end; at++) {
      const row = i32(level.entries[at]);
      seen[labels[row]] += weights[row];
      correct += weights[row];
    }
    if (lossOf(level.stake, correct) + splitCost >= best) continue;
    correct = trySplit(level, feature, level.rankOfCut(cut));
  }
  spend(8 * i64(at - level.firstEntry[feature]) + 20 * classCount);
}

/** Takes the split with `seen` on its yes side if it is best, and returns what it gets right. */
function trySplit(level: Level, feature: i32, rank: i32): i64 {
  let yes: i64 = 0;
  let no: i64 = 0;
  for (let label = 0; label < classCount; label++) {
    yes = max(yes, seen[label]);
    no = max(no, level.classWeights[label] - seen[label]);
  }
  const cost = lossOf(level.stake, yes + no) + splitCost;
  if (cost < best) level.choice = choiceOf(feature, rank);
  if (cost < best) best = cost;
  return yes + no;
}

/** Reports each feature that parts the rows, with its gain in Gini purity or in squared errors. */
export function survey(level: Level): void {
  list(level);
  for (let feature = 0; feature < featureCount; feature++) {
    if (level.firstCut[feature] === level.firstCut[feature + 1]) continue;
    const gain = loss === Loss.Squared ? gainOfFeature(level, feature) : giniGain(level, feature);
    const cut = loss === Loss.Squared ? chosenCut : purestCut;
    surveyed(feature, level.rankOfCut(cut), gain, level.cutStakes[cut] / f64(max(1, level.stake)));
  }
}

function giniGain(level: Level, feature: i32): f64 {
  let squares: f64 = 0;
  for (let label = 0; label < classCount; label++) {
    seen[label] = 0;
    squares += f64(level.classWeights[label]) * f64(level.classWeights[label]);
  }
  let yesSquares: f64 = 0;
  let noSquares = squares;
  let yesWeight: i64 = 0;
  let purest = -Infinity;
  let at = level.firstEntry[feature];
  for (let cut = level.firstCut[feature]; cut < level.firstCut[feature + 1]; cut++) {
    for (const end = level.cutEnds[cut]; at < end; at++) {
      const row = i32(level.entries[at]);
      const label = labels[row];
      const weight = weights[row];
      yesSquares += f64(weight) * f64(seen[label] * 2 + weight);
      noSquares -= f64(weight) * f64((level.classWeights[label] - seen[label]) * 2 - weight);
      seen[label] += weight;
      yesWeight += weight;
    }
    const purity =
      yesSquares / f64(max(yesWeight, 1)) + noSquares / f64(max(level.weight - yesWeight, 1));
    if (purity <= purest) continue;
    purest = purity;
    purestCut = cut;
  }
  spend(8 * (at - level.firstEntry[feature]) + 100);
  const total = f64(max(level.weight, 1));
  return max(0, (purest - squares / total) / total);
}

/** A lower bound on trees with at most `splits` splits: k splits can name only k + 1 classes. */
export function classBound(level: Level, splits: f64): f64 {
  let bound = measure(level);
  if (!isLinear) return splits < 1 ? bound : min(bound, Math.floor(level.rounding) + splitCost);
  memory.copy(seen.address, level.classWeights.address, usize(classCount) << 3);
  let named: i64 = 0;
  for (let used: f64 = 0; used <= splits && used * splitCost < bound; used++) {
    let heaviest = 0;
    for (let label = 1; label < classCount; label++) {
      if (seen[label] > seen[heaviest]) heaviest = label;
    }
    named = min(level.stake, named + seen[heaviest]);
    seen[heaviest] = 0;
    spend(2 * classCount);
    bound = min(bound, lossOf(level.stake, named) + used * splitCost);
    if (named === level.stake) break;
  }
  return bound;
}
