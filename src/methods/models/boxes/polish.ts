import { range, sum } from "../../../support/numbers.js";
import type { Random } from "../../../support/random.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import { type ListTask, type RankList, tidied } from "../lists/task.js";
import { type Bounds, boundsOf, drawingOf, gainsOf } from "./bounds.js";

const MOST_RESTARTS = 600;
/** In points times features times boxes times restarts. */
const MOST_WORK = 1e7;

/**
 * Local search for the solver's first bound. It restarts one box at a time between two positive
 * points, and then moves pairs of faces to their best places until none moves.
 */
export function polish(task: ListTask, board: Scoreboard<RankList>, random: Random): void {
  const { points, maxRules, price } = task;
  const fitter = new BoxFitter(task);
  const positives = range(points.count).filter((point) => fitter.gains[point] > 0);
  const draw = (count: number): number => Math.floor(random() * count);
  const work = points.count * points.features.length * maxRules;
  const restarts = Math.min(MOST_RESTARTS, 50 * positives.length, Math.ceil(MOST_WORK / work));

  let current = boundsOf(points, board.best?.value ?? drawingOf(points, []));
  let currentCost = board.upperBound[0];
  for (let restart = 0; restart < restarts && !board.settled; restart++) {
    board.checkpoint();
    const ends = [0, 1].map(() => positives[draw(positives.length)]);
    const seed = {
      low: points.features.map(({ ranks }) => Math.min(ranks[ends[0]], ranks[ends[1]])),
      high: points.features.map(({ ranks }) => Math.max(ranks[ends[0]], ranks[ends[1]])),
    };
    const boxes = [seed, ...current.toSpliced(draw(maxRules), 1)];
    for (let at = 0; at < boxes.length; at++) {
      boxes[at] = fitter.refit(boxes[at], boxes.toSpliced(at, 1), random);
    }
    const cost = points.unavoidable + price * boxes.length + fitter.regretOf(boxes);
    // A little slack lets the search leave a local optimum.
    if (cost > currentCost * (1 + 0.05 * random()) + price) continue;
    [current, currentCost] = [boxes, cost];
    if (cost - price < board.upperBound[0]) board.offer(tidied(task, drawingOf(points, boxes)));
  }
}

class BoxFitter {
  readonly gains: Float64Array;

  constructor(private readonly task: ListTask) {
    this.gains = gainsOf(task.points);
  }

  regretOf(boxes: readonly Bounds[]): number {
    return sum(
      this.gains.map((gain, point) => Math.max(0, this.covers(boxes, point) ? -gain : gain)),
    );
  }

  /** The box after coordinate ascent on the points that `others` leave uncovered. */
  refit(start: Bounds, others: readonly Bounds[], random: Random): Bounds {
    const { features, count } = this.task.points;
    const box = { low: [...start.low], high: [...start.high] };
    const free = range(count).filter((point) => !this.covers(others, point));
    const isOutside = (feature: number, point: number): number => {
      const rank = features[feature].ranks[point];
      return rank < box.low[feature] || rank > box.high[feature] ? 1 : 0;
    };
    const misses = new Int32Array(count);
    for (let feature = 0; feature < features.length; feature++) {
      for (const point of free) misses[point] += isOutside(feature, point);
    }
    let best = -Infinity;
    let feature = Math.floor(random() * features.length);
    for (let idle = 0; idle < features.length; idle++) {
      const { ranks, rankCount } = features[feature];
      const profile = new Float64Array(rankCount);
      for (const point of free) {
        misses[point] -= isOutside(feature, point);
        if (misses[point] === 0) profile[ranks[point]] += this.gains[point];
      }
      const { from, to, gain } = bestRun(profile);
      [box.low[feature], box.high[feature]] = [from, to];
      for (const point of free) misses[point] += isOutside(feature, point);
      if (gain > best) [best, idle] = [gain, 0];
      feature = (feature + 1) % features.length;
    }
    return box;
  }

  private covers(boxes: readonly Bounds[], point: number): boolean {
    const { features } = this.task.points;
    return boxes.some(({ low, high }) =>
      features.every(({ ranks }, at) => ranks[point] >= low[at] && ranks[point] <= high[at]),
    );
  }
}

/** The run with the largest sum, widened halfway into the zeros beside it, or to the very end. */
function bestRun(profile: Float64Array): { from: number; to: number; gain: number } {
  let [from, to, gain] = [0, 0, -Infinity];
  for (let [rank, start, total] = [0, 0, 0]; rank < profile.length; rank++) {
    if (total <= 0) [start, total] = [rank, 0];
    total += profile[rank];
    if (total > gain) [from, to, gain] = [start, rank, total];
  }
  let [left, right] = [from, to];
  while (left > 0 && profile[left - 1] === 0) left--;
  while (right < profile.length - 1 && profile[right + 1] === 0) right++;
  return {
    from: left === 0 ? 0 : (left + from + 1) >> 1,
    to: right === profile.length - 1 ? right : (right + to) >> 1,
    gain,
  };
}
