// A maximum does not add up over leaves, so every subproblem keeps a Pareto front of both losses.
import type { Feature } from "../../../problem/instance.js";
import type { Job } from "../../../support/job.js";
import { range, sum } from "../../../support/numbers.js";
import type { Scoreboard, Scored } from "../../../support/scoreboard.js";
import { Front, joined, leafOf, leavesFor, type Offer } from "./front.js";
import { MeanLoss } from "./mean-loss.js";

/** The task is to minimise the larger of two losses. For an average, the two are the same. */
export interface EffectTask {
  /** With a rank per point. */
  readonly features: readonly Feature[];
  /** Per loss and point, what calling the point helpful takes off; harmful adds as much. */
  readonly gains: readonly Float64Array[];
  /** The losses when everything is neutral. */
  readonly bases: readonly number[];
  readonly maxDepth: number;
  readonly maxSplits: number;
}

/** Ties go to the smaller sum, and then, by a fraction, to the smaller tree. */
export function scored({ bases }: EffectTask, offer: Offer): Scored<Offer> {
  const [first, second] = [bases[0] - offer.first, bases[1] - offer.second];
  const size = offer.splits / (offer.splits + 1);
  return { value: offer, score: [Math.max(first, second), first + second + size] };
}

/** The effects on the two sides of a stump. */
const STUMPS = [1, 0, -1].flatMap((yes) =>
  [1, 0, -1].filter((no) => no !== yes).map((no) => ({ yes, no })),
);

const BYTES_PER_OFFER = 250;

export const job: Job<{ task: EffectTask; memoryBytes: number }, Offer> = (
  { task, memoryBytes },
  board,
) => {
  const search = new FrontSearch(task, board, memoryBytes / 2 / BYTES_PER_OFFER);
  const longestPath = sum(task.features.map(({ rankCount }) => rankCount - 1));
  const deepest = Math.min(task.maxDepth, task.maxSplits, longestPath, task.gains[0].length - 1);
  const mean = new MeanLoss(task, deepest, memoryBytes / 2, () => board.checkpoint());
  // Shallow trees first, for an answer in case the time runs out.
  for (let depth = 1; depth <= deepest; depth++) {
    const best = scored(task, mean.bestTree(depth));
    board.offer(best);
    // The larger loss is at least the mean, and the second part of a score starts with their sum.
    if (depth === deepest) board.raise([Math.ceil(Math.floor(best.score[1]) / 2), 0]);
    if (!mean.decides) search.offerTrees(depth);
  }
  board.raise(board.upperBound);
};

class FrontSearch {
  private readonly known = new Map<string, readonly Offer[]>();

  constructor(
    private readonly task: EffectTask,
    private readonly board: Scoreboard<Offer>,
    private spareOffers: number,
  ) {}

  offerTrees(depth: number): void {
    const { task, board } = this;
    const byFeature = task.features.map(({ ranks }) =>
      range(ranks.length).sort((a, b) => ranks[a] - ranks[b]),
    );
    this.frontOf(byFeature, depth, task.maxSplits, ({ offers }) => {
      for (const offer of offers) board.offer(scored(task, offer));
    });
  }

  /** `sorted` lists the subproblem's points by their rank on each feature. */
  private frontOf(
    sorted: readonly (readonly number[])[],
    depthLimit: number,
    splitLimit: number,
    onGrowth?: (front: Front) => void,
  ): readonly Offer[] {
    const depth = Math.min(depthLimit, splitLimit, sorted[0].length - 1);
    const splits = splitLimit >= Math.min(2 ** depth, sorted[0].length) - 1 ? Infinity : splitLimit;
    // The points of a subproblem are all those in their bounding box.
    const box = sorted.map((points, at) => {
      const { ranks } = this.task.features[at];
      return `${ranks[points[0]]}-${ranks[points[points.length - 1]]}`;
    });
    const key = `${depth} ${splits} ${box}`;
    const cached = this.known.get(key);
    if (cached) return cached;

    this.board.checkpoint();
    const front = new Front();
    const [first, second] = this.task.gains.map((gains) =>
      sorted[0].reduce((total, point) => total + gains[point], 0),
    );
    for (const leaf of leavesFor(first, second)) front.add(leaf);
    if (depth === 1) this.addStumps(front, sorted, first, second);
    if (depth > 1) this.addSplits(front, sorted, depth, splits, onGrowth);
    onGrowth?.(front);
    // A full cache only slows the search.
    this.spareOffers -= front.offers.length + key.length / 100;
    if (this.spareOffers > 0) this.known.set(key, front.offers);
    return front.offers;
  }

  private addStumps(
    front: Front,
    sorted: readonly (readonly number[])[],
    first: number,
    second: number,
  ): void {
    const { features, gains } = this.task;
    sorted.forEach((points, feature) => {
      const { ranks } = features[feature];
      let [yesFirst, yesSecond] = [0, 0];
      for (let at = 0; at + 1 < points.length; at++) {
        yesFirst += gains[0][points[at]];
        yesSecond += gains[1][points[at]];
        if (ranks[points[at]] === ranks[points[at + 1]]) continue;
        const noFirst = first - yesFirst;
        const noSecond = second - yesSecond;
        for (const { yes, no } of STUMPS) {
          if (!front.admits(yes * yesFirst + no * noFirst, yes * yesSecond + no * noSecond, 1))
            continue;
          const cut = cutBetween(ranks[points[at]], ranks[points[at + 1]]);
          front.add(
            joined(feature, cut, leafOf(yes, yesFirst, yesSecond), leafOf(no, noFirst, noSecond)),
          );
        }
      }
    });
  }

  private addSplits(
    front: Front,
    sorted: readonly (readonly number[])[],
    depth: number,
    splits: number,
    onGrowth?: (front: Front) => void,
  ): void {
    const shares =
      splits === Infinity
        ? [[Infinity, Infinity]]
        : range(splits).map((left) => [left, splits - 1 - left]);
    sorted.forEach((points, feature) => {
      const { ranks } = this.task.features[feature];
      for (let at = 0; at + 1 < points.length; at++) {
        if (ranks[points[at]] === ranks[points[at + 1]]) continue;
        const cut = cutBetween(ranks[points[at]], ranks[points[at + 1]]);
        const sides = [true, false].map((side) =>
          sorted.map((list) => list.filter((point) => ranks[point] <= cut === side)),
        );
        for (const share of shares) {
          const [yeses, noes] = sides.map((side, which) =>
            this.frontOf(side, depth - 1, share[which]),
          );
          for (const yes of yeses) {
            for (const no of noes) {
              const fits = front.admits(
                yes.first + no.first,
                yes.second + no.second,
                yes.splits + no.splits + 1,
              );
              if (fits) front.add(joined(feature, cut, yes, no));
            }
          }
        }
        onGrowth?.(front);
      }
    });
  }
}

const cutBetween = (low: number, high: number): number => (low + high - 1) >> 1;
