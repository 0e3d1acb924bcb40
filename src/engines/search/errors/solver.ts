import type { RankTree } from "../../../problem/rank-tree.js";
import { Branching } from "./branching.js";
import { type Choice, type Kernel, LEAF, type Level, type Table, UNSOLVED } from "./kernel.js";
import { divisions, fullSplits } from "./limits.js";
import { type Pace, SLICE } from "./pace.js";
import type { PathBounds } from "./path-bounds.js";
import type { Ranking } from "./ranking.js";
import type { DepthTwoMethod, Rows } from "./rows.js";

/** Leaves get their labels when a tree is offered. */
export const UNLABELLED: RankTree = { label: 0 };

/** Dynamic programming with branch and bound over sets of rows. Limits may be `Infinity`. */
export class Solver {
  readonly kernel: Kernel;
  readonly splitCost: number;
  /** How many row sets were branched on, and how many were solved at depth 2. */
  expansions = 0;
  depthTwoCalls = 0;
  private readonly tables = new Map<Level, Table>();

  constructor(
    readonly rows: Rows,
    readonly pace: Pace,
    readonly ranking: Ranking,
    readonly method: DepthTwoMethod,
    readonly pathBounds?: PathBounds,
  ) {
    this.kernel = rows.kernel;
    this.splitCost = rows.prices.splitCost;
    if (method === "pairs") this.kernel.preparePopcounts();
  }

  /**
   * The least cost of the level's rows if it is under `limit`; the level is then told that tree's
   * root. Otherwise a lower bound of `limit` or more. `floor` is a lower bound known already.
   */
  solve(level: Level, maxDepth: number, maxSplits: number, limit: number, floor = 0): number {
    const { kernel } = this;
    const depth = Math.min(maxDepth, maxSplits);
    const splits = maxSplits < fullSplits(depth) ? maxSplits : Infinity;
    let bound = Math.max(floor, kernel.recall(level, depth, splits));
    if (bound >= limit || kernel.chosenFeature(level) !== UNSOLVED) return bound;

    this.pace.tick();
    const leaf = kernel.measure(level);
    bound = Math.max(bound, kernel.classBound(level, Math.min(splits, fullSplits(depth))));
    if (bound >= leaf) {
      kernel.choose(level, LEAF, 0, 0, 0);
      return leaf;
    }
    if (bound >= limit) return bound;

    const start = kernel.work();
    let cost = Math.max(bound, this.search(level, depth, splits, Math.min(limit, leaf), bound));
    if (cost >= leaf) {
      cost = leaf;
      kernel.choose(level, LEAF, 0, 0, 0);
    }
    kernel.remember(level, depth, splits, cost, kernel.work() - start);
    return cost;
  }

  /** A lower bound from the cache alone. */
  recall(level: Level, maxDepth: number, maxSplits: number): number {
    const depth = Math.min(maxDepth, maxSplits);
    return this.kernel.recall(level, depth, maxSplits < fullSplits(depth) ? maxSplits : Infinity);
  }

  /** The most splits that a tree which costs under `limit` can have. */
  affordable(limit: number): number {
    return Math.ceil(limit / this.splitCost) - 1;
  }

  /** The best tree, which must cost under `limit`. What the cache has lost is solved again. */
  private bestTree(level: Level, depth: number, splits: number, limit: number): RankTree {
    return this.chosenTree(level, depth, this.solve(level, depth, splits, limit));
  }

  /** The tree that costs `cost` and has the root `choice`, by default the one the level was told. */
  chosenTree(level: Level, depth: number, cost: number, choice = this.choiceOf(level)): RankTree {
    const { kernel } = this;
    const [feature, cut, yesSplits, noSplits] = choice;
    if (feature === LEAF) return UNLABELLED;
    const limit = cost - this.splitCost + 1;
    const yes = this.bestTree(
      kernel.descend(level, feature, cut, true),
      depth - 1,
      yesSplits,
      limit,
    );
    const no = this.bestTree(
      kernel.descend(level, feature, cut, false),
      depth - 1,
      noSplits,
      limit,
    );
    return { feature, cut, yes, no };
  }

  /** As `solve`, for a `limit` that a leaf does not beat. */
  private search(
    level: Level,
    depth: number,
    splits: number,
    limit: number,
    floor: number,
  ): number {
    const { kernel } = this;
    const allowed = Math.min(splits, fullSplits(depth));
    const affordable = this.affordable(limit);
    const most = Math.min(allowed, affordable);
    if (depth > 2 && most > 2) {
      return this.branch(level, depth, splits < affordable ? splits : Infinity, limit, floor);
    }
    const cost = most < 2 ? kernel.solveStump(level) : this.atDepthTwo(level, most, limit, floor);
    const leastUntried = most < allowed ? (most + 1) * this.splitCost : Infinity;
    return cost < leastUntried ? cost : this.unsolved(level, leastUntried);
  }

  private atDepthTwo(level: Level, splits: number, limit: number, floor: number): number {
    const { kernel } = this;
    this.depthTwoCalls++;
    if (this.method === "pairs") return kernel.solveByPairs(level, splits);
    let best = limit;
    for (const [yesSplits, noSplits] of divisions(1, splits)) {
      kernel.beginSweeps(level, yesSplits > 0, noSplits > 0, 0, 1);
      while (!kernel.advanceSweeps(SLICE, best, floor)) this.pace.tick();
      best = kernel.sweptCost();
    }
    return best < limit ? best : this.unsolved(level, limit);
  }

  private branch(
    level: Level,
    depth: number,
    splits: number,
    limit: number,
    floor: number,
  ): number {
    const { kernel } = this;
    this.expansions++;
    const table = this.tables.get(level) ?? kernel.createTable();
    this.tables.set(level, table);
    const candidates = this.ranking.rank(level, depth, limit, floor);
    let best = limit;
    let bound = Infinity;
    let winner: Choice | undefined;
    for (const division of divisions(depth - 1, splits)) {
      if (best <= floor) break;
      if (division[0] === 1 && division[1] === 1) {
        const cost = this.solve(level, 2, Infinity, best);
        if (cost < best) [best, winner] = [cost, this.choiceOf(level)];
        bound = Math.min(bound, cost);
        continue;
      }
      const branching = new Branching(this, level, table, depth - 1, division, candidates, best);
      while (best > floor && branching.pick(best)) {
        const cost = branching.evaluate(best);
        if (cost < best) [best, winner] = [cost, branching.choice];
      }
      if (!winner) bound = Math.min(bound, kernel.leastBound(table));
    }
    if (!winner) return this.unsolved(level, bound);
    kernel.choose(level, ...winner);
    return best;
  }

  private choiceOf(level: Level): Choice {
    const { kernel } = this;
    const [yes, no] = [kernel.chosenSplits(level, true), kernel.chosenSplits(level, false)];
    return [kernel.chosenFeature(level), kernel.chosenRank(level), yes, no];
  }

  private unsolved(level: Level, bound: number): number {
    this.kernel.choose(level, UNSOLVED, 0, 0, 0);
    return bound;
  }
}
