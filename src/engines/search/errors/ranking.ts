import type { Observation } from "../order/inputs.js";
import type { Candidate, SplitOrder } from "../order/order.js";
import { type Level, RELAXED } from "./kernel.js";
import type { Solver } from "./solver.js";

/** A level's rows and depth. A tree on them is to cost under `limit`, and none is under `floor`. */
type Situation = [level: Level, depth: number, limit: number, floor: number];

/** Asks a split order in which sequence to try a level's features, and tells it what it may know. */
export class Ranking {
  /** Per feature, how many of its cuts were evaluated, and how many of those beat their limit. */
  private readonly tries: Float64Array;
  private readonly wins: Float64Array;
  private candidates: Candidate[] = [];

  /** What the kernel declares. */
  readonly imports = {
    surveyed: (feature: number, cut: number, gain: number, share: number) =>
      this.candidates.push({ feature, cut, gain, share }),
    noteTry: (feature: number, wins: number) => {
      this.tries[feature]++;
      this.wins[feature] += wins;
    },
    rank: (address: number, ...situation: Situation) => {
      const { rules, method, wasm } = this.solver;
      const order = Int32Array.from(this.rank(...situation), ({ feature }) => feature);
      // In regression few cuts are skipped whatever their order. Neighbouring tests mostly part
      // the rows alike, so pair counts are updated fastest in the order of the columns.
      if (rules?.terms.targets && method === "pairs" && situation[1] <= 3) order.subarray(1).sort();
      wasm.words.set(order, address >>> 2);
      return order.length;
    },
  };

  constructor(
    private readonly solver: Solver,
    private readonly order: SplitOrder,
  ) {
    this.tries = new Float64Array(solver.featureCount);
    this.wins = new Float64Array(solver.featureCount);
  }

  /** The features that part the level's rows. */
  rank(...situation: Situation): readonly Candidate[] {
    this.candidates = [];
    this.solver.kernel.survey(situation[0]);
    if (this.candidates.length < 2) return this.candidates;
    return this.order(this.candidates, () => this.observe(...situation));
  }

  /** The numbers that order/inputs.ts names. */
  private observe(...[level, depth, limit, floor]: Situation): Observation {
    const { kernel, root } = this.solver;
    const leaf = kernel.leafCost(level, RELAXED);
    const bestGain = this.candidates.reduce((best, { gain }) => Math.max(best, gain), 1e-12);
    let hits = 0;
    const candidates = this.candidates.map(({ feature, cut, gain, share }) => {
      const [[yesLeaf, yesBound], [noLeaf, noBound]] = [true, false].map((yes) => {
        const side = kernel.descend(level, feature, cut, yes);
        const bound = kernel.quickBound(side, depth - 1, Infinity, RELAXED);
        return [kernel.leafCost(side, RELAXED), bound];
      });
      hits += Number(yesBound > 0) + Number(noBound > 0);
      return [
        gain / bestGain,
        2 * Math.min(share, 1 - share),
        Math.min(yesLeaf, noLeaf) / leaf,
        (yesLeaf + noLeaf) / leaf,
        Math.min(1, (yesBound + noBound) / limit),
        this.wins[feature] / (this.tries[feature] + 1),
      ];
    });
    const search = [
      2 / depth,
      kernel.stakeOf(level) / kernel.stakeOf(root),
      (limit - floor) / leaf,
      Math.min(1, Math.log10(1 + kernel.work()) / 10),
      hits / (2 * candidates.length),
    ];
    return { candidates, search };
  }
}
