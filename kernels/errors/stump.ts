// What one pass over a level finds: the best single split, Gini gains, and a bound from classes.
import { classCount, featureCount, labels, lossOf, spend, splitCost, weights } from "./data";
import { choose, LEAF, Level, measure } from "./level";
import { cutAt, firstTest, list } from "./lists";
import { Span, span, unset } from "./memory";
import { rowsPassing } from "./popcounts";
import { gainOfFeature, prepareTallies, solveTalliedStump } from "./tallied-stump";
import { Loss, loss, Mode } from "./terms";
import { classDigits, hasPopcounts, restrict, weigh } from "./weighing";

let seen = unset<Span<i64>>();
let switched = unset<Span<i64>>();
let switchedAt = unset<Span<i32>>();
let surveyed = 0;

export function prepareStumps(): void {
  prepareTallies();
  seen = span<i64>(classCount);
  switched = span<i64>(classCount);
  switchedAt = span<i32>(classCount);
}

/** The cost of the best tree with at most one split. */
export function solveStump(level: Level, mode: Mode): f64 {
  if (loss !== Loss.Linear || mode !== Mode.Relaxed) return solveTalliedStump(level, mode, -1);
  const leaf = measure(level);
  choose(level, LEAF, 0, 0, 0);
  if (!hasPopcounts) return sweepStump(level, leaf);
  let terms = 0;
  for (let label = 0; label < classCount; label++) {
    terms += restrict(classDigits[label], level.bits).count + 4;
  }
  let best = leaf;
  for (let feature = 0; feature < featureCount; feature++) {
    for (let rank = 0; rank < firstTest[feature + 1] - firstTest[feature]; rank++) {
      let yes: i64 = 0;
      let no: i64 = 0;
      for (let label = 0; label < classCount; label++) {
        const passing = weigh(classDigits[label].selected, rowsPassing(feature, rank));
        yes = max(yes, passing);
        no = max(no, level.classWeights[label] - passing);
      }
      const cost = lossOf(level.stake, yes + no) + splitCost;
      if (cost >= best) continue;
      best = cost;
      choose(level, feature, rank, 0, 0);
    }
  }
  spend(2 * i64(terms) * firstTest[featureCount]);
  return best;
}

/**
 * Per class, `switched` is the most that is right so far when the rows up to some cut take any one
 * label and the later rows take that class.
 */
function sweepStump(level: Level, leaf: f64): f64 {
  list(level);
  let best = leaf;
  for (let feature = 0; feature < featureCount; feature++) {
    if (level.firstCut[feature] === level.firstCut[feature + 1]) continue;
    seen.clear(classCount);
    switched.clear(classCount);
    let at = level.firstEntry[feature];
    let lead: i64 = 0;
    let cut = level.firstCut[feature];
    for (; cut < level.firstCut[feature + 1]; cut++) {
      const leadAtCut = lead;
      for (const end = level.cutEnds[cut]; at < end; at++) {
        const row = i32(level.entries[at]);
        const label = labels[row];
        considerSwitch(label, leadAtCut, cut - 1);
        switched[label] += weights[row];
        seen[label] += weights[row];
        lead = max(lead, seen[label]);
      }
    }
    for (let label = 0; label < classCount; label++) {
      considerSwitch(label, lead, cut - 1);
      const correct = switched[label] + level.classWeights[label] - seen[label];
      const cost = lossOf(level.stake, correct) + splitCost;
      if (cost >= best) continue;
      best = cost;
      choose(level, feature, level.rankOfCut(switchedAt[label]), 0, 0);
    }
  }
  spend(10 * i64(level.firstEntry[featureCount]) + 20 * i64(featureCount) * classCount);
  return best;
}

function considerSwitch(label: i32, lead: i64, cut: i32): void {
  if (lead <= switched[label]) return;
  switched[label] = lead;
  switchedAt[label] = cut;
}

/** The feature's best Gini gain per unit of weight, or its gain in squared errors, or -1 if it does not part the rows. */
export function survey(level: Level, feature: i32): f64 {
  list(level);
  const start = level.firstEntry[feature];
  if (level.firstCut[feature] === level.firstCut[feature + 1]) return -1;
  if (loss === Loss.Squared) {
    level.rank = 0;
    const gain = gainOfFeature(level, feature);
    surveyed = cutAt(level, feature, level.rank);
    return gain;
  }
  let squares: f64 = 0;
  for (let label = 0; label < classCount; label++) {
    seen[label] = 0;
    squares += f64(level.classWeights[label]) * f64(level.classWeights[label]);
  }
  let yesSquares: f64 = 0;
  let noSquares = squares;
  let yesWeight: i64 = 0;
  let best = -Infinity;
  let at = start;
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
    if (purity <= best) continue;
    best = purity;
    surveyed = cut;
  }
  spend(8 * (at - start) + 100);
  const total = f64(max(level.weight, 1));
  return max(0, (best - squares / total) / total);
}

/** The cut at which the last `survey` found its gain. */
export function surveyedCut(): i32 {
  return surveyed;
}

/** A lower bound on trees with at most `splits` splits: k splits can name only k + 1 classes. */
export function classBound(level: Level, splits: f64): f64 {
  let bound = measure(level);
  if (loss !== Loss.Linear) {
    return splits < 1 ? bound : min(bound, Math.floor(level.rounding) + splitCost);
  }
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
