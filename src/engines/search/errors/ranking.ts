import type { Observation } from "../order/inputs.js";
import type { Candidate, SplitOrder } from "../order/order.js";
import { type Level, RELAXED } from "./kernel.js";
import type { Solver } from "./solver.js";

/** Asks a split order in which sequence to try a level's features, and tells it what it may know. */
export class Ranking {
  /** Per feature, how many of its cuts were evaluated, and how many of those beat their limit. */
  private readonly tries: Float64Array;
  private readonly wins: Float64Array;

  constructor(
    private readonly solver: Solver,
    private readonly order: SplitOrder,
  ) {
    this.tries = new Float64Array(solver.task.instance.features.length);
    this.wins = new Float64Array(solver.task.instance.features.length);
  }

  /** The features that part a measured level's rows. */
  rank(level: Level, depth: number, limit: number, floor: number): readonly Candidate[] {
    const { kernel } = this.solver;
    const candidates: Candidate[] = [];
    for (let feature = 0; feature < this.tries.length; feature++) {
      const gain = kernel.survey(level, feature);
      if (gain >= 0) candidates.push({ feature, gain, cut: kernel.surveyedCut() });
    }
    if (candidates.length < 2) return candidates;
    return this.order(candidates, () => this.observe(level, depth, limit, floor, candidates));
  }

  /**
   * In regression few cuts are skipped whatever their order. Neighbouring tests mostly part the
   * rows alike, so pair counts are updated fastest in the order of the columns.
   */
  forProof(level: Level, depth: number, limit: number, floor: number): number[] {
    const { rules, method } = this.solver;
    const ranked = this.rank(level, depth, limit, floor).map(({ feature }) => feature);
    if (!rules?.terms.targets || method !== "pairs" || depth > 3) return ranked;
    return [...ranked.slice(0, 1), ...ranked.slice(1).sort((a, b) => a - b)];
  }

  note(feature: number, wins: number): void {
    this.tries[feature]++;
    this.wins[feature] += wins;
  }

  /** The numbers that order/inputs.ts names. */
  private observe(
    level: Level,
    depth: number,
    limit: number,
    floor: number,
    candidates: readonly Candidate[],
  ): Observation {
    const { kernel, root } = this.solver;
    const [leaf, stake] = [kernel.leafCost(level, RELAXED), kernel.stakeOf(level)];
    const bestGain = candidates.reduce((best, { gain }) => Math.max(best, gain), 1e-12);
    let hits = 0;
    const described = candidates.map(({ feature, cut, gain }) => {
      const [[yesLeaf, yesBound], [noLeaf, noBound]] = [true, false].map((yes) => {
        const side = kernel.descend(level, feature, kernel.cutRank(level, cut), yes);
        const bound = kernel.quickBound(side, depth - 1, Infinity, RELAXED);
        return [kernel.leafCost(side, RELAXED), bound];
      });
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
