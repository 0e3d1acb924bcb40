import type { Observation } from "../order/inputs.js";
import type { Candidate, SplitOrder } from "../order/order.js";
import type { Level } from "./kernel.js";
import type { Rows } from "./rows.js";

/** Asks a split order in which sequence to try a level's features, and tells it what it may know. */
export class Ranking {
  /** Per feature, how many of its cuts were evaluated, and how many of those beat their limit. */
  private readonly tries: Float64Array;
  private readonly wins: Float64Array;

  constructor(
    private readonly rows: Rows,
    private readonly order: SplitOrder,
  ) {
    this.tries = new Float64Array(rows.featureCount);
    this.wins = new Float64Array(rows.featureCount);
  }

  /** The features that part a measured level's rows. */
  rank(level: Level, depth: number, limit: number, floor: number): readonly Candidate[] {
    const { kernel, featureCount } = this.rows;
    const candidates: Candidate[] = [];
    for (let feature = 0; feature < featureCount; feature++) {
      const gain = kernel.survey(level, feature);
      if (gain >= 0) candidates.push({ feature, gain, cut: kernel.surveyedCut() });
    }
    if (candidates.length < 2) return candidates;
    return this.order(candidates, () => this.observe(level, depth, limit, floor, candidates));
  }

  note(feature: number, won: boolean): void {
    this.tries[feature]++;
    if (won) this.wins[feature]++;
  }

  /** The numbers that order/inputs.ts names. */
  private observe(
    level: Level,
    depth: number,
    limit: number,
    floor: number,
    candidates: readonly Candidate[],
  ): Observation {
    const { kernel, root } = this.rows;
    const [leaf, stake] = [kernel.measure(level), kernel.stakeOf(level)];
    const bestGain = candidates.reduce((best, { gain }) => Math.max(best, gain), 1e-12);
    let hits = 0;
    const described = candidates.map(({ feature, cut, gain }) => {
      const child = kernel.descend(level, feature, kernel.cutRank(level, cut), true);
      const [yesLeaf, yesBound] = [
        kernel.measure(child),
        kernel.recall(child, depth - 1, Infinity, 0),
      ];
      kernel.flip(child);
      const [noLeaf, noBound] = [
        kernel.measure(child),
        kernel.recall(child, depth - 1, Infinity, 0),
      ];
      const yesShare = kernel.cutStake(level, cut) / stake;
      hits += Number(yesBound > 0) + Number(noBound > 0);
      return [
        gain / bestGain,
        2 * Math.min(yesShare, 1 - yesShare),
        Math.min(yesLeaf, noLeaf) / leaf,
        (yesLeaf + noLeaf) / leaf,
        Math.min(1, (yesBound + noBound) / limit),
        this.wins[feature] / (this.tries[feature] + 1),
      ];
    });
    const search = [
      2 / depth,
      stake / kernel.stakeOf(root),
      (limit - floor) / leaf,
      Math.min(1, Math.log10(1 + kernel.work()) / 10),
      hits / (2 * candidates.length),
    ];
    return { candidates: described, search };
  }
}
