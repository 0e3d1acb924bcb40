import type { Path } from "../../../problem/constraints/paths.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import type { Candidate } from "../order/order.js";
import { Branching } from "./branching.js";
import {
  type Choice,
  type Kernel,
  LEAF,
  type Level,
  MODE,
  type Mode,
  type Table,
  UNSOLVED,
} from "./kernel.js";
import { divisions, fullSplits } from "./limits.js";
import { type Pace, SLICE } from "./pace.js";
import type { PathBounds } from "./path-bounds.js";
import type { Ranking } from "./ranking.js";
import type { DepthTwoMethod, Rows } from "./rows.js";
import type { KernelTerms } from "./terms.js";

/** Leaves get their labels when a tree is offered. */
export const UNLABELLED: RankTree = { label: 0 };

/** Deeper than this, the constraints may be all that makes a subproblem easy. */
const DEEPEST_RELAXATION = 3;

/** A test that is likely to be the best root. */
export type Guess = readonly [feature: number, rank: number, ...unknown[]];

/**
 * Dynamic programming with branch and bound over sets of rows. Limits may be `Infinity`. With a
 * `path`, the task's fees and constraints hold; without, the problem is relaxed to its loss.
 */
export class Solver {
  readonly kernel: Kernel;
  readonly terms: KernelTerms | undefined;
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
    this.terms = rows.terms;
    this.splitCost = rows.prices.splitCost;
    if (method === "pairs" && rows.isLinear) this.kernel.preparePopcounts();
  }

  /**
   * The least cost of the level's rows if it is under `limit`; the level is then told that tree's
   * root. Otherwise a lower bound of `limit` or more. `floor` is a lower bound known already.
   */
  solve(
    level: Level,
    maxDepth: number,
    maxSplits: number,
    limit: number,
    floor = 0,
    path?: Path,
  ): number {
    const { kernel, terms } = this;
    const depth = Math.min(maxDepth, maxSplits);
    const splits = maxSplits < fullSplits(depth) ? maxSplits : Infinity;
    let bound = Math.max(floor, kernel.recall(level, depth, splits, path?.id ?? 0));
    if (bound >= limit || kernel.chosenFeature(level) !== UNSOLVED) return bound;

    this.pace.tick();
    const leaf = this.leafCost(level, path);
    let allowed = Math.min(splits, fullSplits(depth));
    let guess: Guess | undefined;
    if (path && terms) {
      allowed = Math.min(allowed, terms.mostSplits(level));
      bound = Math.max(bound, Math.min(leaf, allowed > 0 ? terms.splitBound(level, path) : leaf));
    }
    bound = Math.max(bound, kernel.classBound(level, allowed));
    const wanted = Math.min(limit, leaf);
    if (path && bound < wanted && allowed > 1 && this.relaxes(level, depth)) {
      const relaxed = this.solve(level, depth, splits, wanted);
      if (relaxed < wanted && kernel.chosenFeature(level) !== LEAF) guess = this.choiceOf(level);
      bound = Math.max(bound, relaxed);
    }
    if (bound >= leaf) {
      kernel.choose(level, LEAF, 0, 0, 0);
      return leaf;
    }
    if (bound >= limit) return bound;

    const start = kernel.work();
    const question = { level, depth, splits, allowed, limit: wanted, floor: bound, path, guess };
    let cost = Math.max(bound, this.search(question));
    if (cost >= leaf) {
      cost = leaf;
      kernel.choose(level, LEAF, 0, 0, 0);
    }
    kernel.remember(level, depth, splits, path?.id ?? 0, cost, kernel.work() - start);
    return cost;
  }

  /** A lower bound from the cache, and from what constraints leave of a small set of rows. */
  quickBound(level: Level, maxDepth: number, maxSplits: number, path?: Path): number {
    const depth = Math.min(maxDepth, maxSplits);
    const splits = maxSplits < fullSplits(depth) ? maxSplits : Infinity;
    const known = this.kernel.recall(level, depth, splits, path?.id ?? 0);
    if (!path || !this.terms || known > 0) return known;
    return Math.min(this.leafCost(level, path), this.terms.splitBound(level, path));
  }

  /** The most splits that a tree which costs under `limit` can have. */
  affordable(limit: number): number {
    return Math.ceil(limit / this.splitCost) - 1;
  }

  /** Whether the relaxed problem is worth solving first, for its bounds and its root. */
  relaxes(level: Level, depth: number): boolean {
    const { terms } = this;
    if (!terms || depth > DEEPEST_RELAXATION) return false;
    // Only a linear loss has a faster kernel for it.
    if (!this.rows.isLinear) return terms.hasChecks;
    return terms.sizeOf(level) >= terms.minLeaf * 2 ** depth;
  }

  /** Has the kernel's next call work under the terms at the end of the path. */
  modeAt(path: Path | undefined): Mode {
    if (!path || !this.terms) return MODE.relaxed;
    this.terms.path = path;
    return MODE.exact;
  }

  after(path: Path | undefined, feature: number): Path | undefined {
    return path && this.terms?.after(path, feature);
  }

  leafCost(level: Level, path: Path | undefined): number {
    return this.kernel.leafCost(level, this.modeAt(path), 0);
  }

  /** The tree that costs `cost` and has the root `choice`, by default the one the level was told. */
  chosenTree(
    level: Level,
    depth: number,
    cost: number,
    path?: Path,
    [feature, cut, ...division] = this.choiceOf(level),
  ): RankTree {
    if (feature === LEAF) return UNLABELLED;
    const below = this.after(path, feature);
    const [yes, no] = division.map((splits, side) => {
      const child = this.kernel.descend(level, feature, cut, side === 0);
      // What the cache has lost is solved again.
      const least = this.solve(child, depth - 1, splits, cost - this.splitCost + 1, 0, below);
      return this.chosenTree(child, depth - 1, least, below);
    });
    return { feature, cut, yes, no };
  }

  /** A bound on trees of depth 2 that holds for more rows too. Ghost rows keep it from the cache. */
  monotoneBound(level: Level, splits: number, limit: number, floor: number, path: Path): number {
    this.modeAt(path);
    const leaf = this.kernel.leafCost(level, MODE.monotone, 0);
    if (splits === 0 || leaf <= floor) return leaf;
    const shallow = { level, limit: Math.min(limit, leaf), floor };
    return Math.min(leaf, this.solveShallow(shallow, Math.min(splits, 3), MODE.monotone));
  }

  private search(question: Question): number {
    const { level, depth, splits, allowed, limit, path } = question;
    const affordable = this.affordable(limit);
    const most = Math.min(allowed, affordable);
    if (depth > 2 && most > 2) {
      return this.branch(question, splits < affordable ? splits : Infinity);
    }
    const cost = this.solveShallow(question, most, this.modeAt(path));
    const leastUntried = most < allowed ? (most + 1) * this.splitCost : Infinity;
    return cost < leastUntried ? cost : this.unsolved(level, leastUntried);
  }

  /** For trees of depth 2 or less, with at most `splits` splits. */
  private solveShallow(question: Shallow, splits: number, mode: Mode): number {
    const { kernel } = this;
    const { level, limit, floor, guess } = question;
    if (splits < 2) return kernel.solveStump(level, mode);
    this.depthTwoCalls++;
    if (this.method === "pairs") {
      // Where a limit would save little, the optimum is worth more: the cache keeps it.
      const below = mode === MODE.relaxed || !this.terms?.pricesPairs ? Infinity : limit;
      const cost = kernel.solveByPairs(level, splits, mode, below);
      return cost < below ? cost : this.unsolved(level, below);
    }
    let best = limit;
    for (const [yesSplits, noSplits] of divisions(1, splits)) {
      kernel.beginSweeps(level, mode, yesSplits > 0, noSplits > 0, 0, 1);
      if (guess) kernel.sweepFirst(guess[0], guess[1]);
      while (!kernel.advanceSweeps(SLICE, best, floor)) this.pace.tick();
      best = kernel.sweptCost();
    }
    return best < limit ? best : this.unsolved(level, limit);
  }

  private branch(question: Question, splits: number): number {
    const { kernel } = this;
    const { level, depth, limit, floor, path, guess } = question;
    this.expansions++;
    const table = this.tables.get(level) ?? kernel.createTable();
    this.tables.set(level, table);
    const candidates = this.candidatesOf(level, depth, limit, floor);
    let best = limit;
    let bound = Infinity;
    let winner: Choice | undefined;
    for (const division of divisions(depth - 1, splits)) {
      if (best <= floor) break;
      if (division[0] === 1 && division[1] === 1) {
        const cost = this.solve(level, 2, Infinity, best, 0, path);
        if (cost < best) [best, winner] = [cost, this.choiceOf(level)];
        bound = Math.min(bound, cost);
        continue;
      }
      const node = { level, table, depth: depth - 1, division, candidates, path, guess };
      const branching = new Branching(this, node, best);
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

  /**
   * In regression few cuts are skipped whatever their order. Neighbouring tests mostly part the
   * rows alike, so pair counts are updated fastest in the order of the columns.
   */
  candidatesOf(level: Level, depth: number, limit: number, floor: number): readonly Candidate[] {
    const ranked = this.ranking.rank(level, depth, limit, floor);
    if (this.rows.hasTightStakes || this.method !== "pairs" || depth > 3) return ranked;
    return [...ranked.slice(0, 1), ...ranked.slice(1).sort((a, b) => a.feature - b.feature)];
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

/** Asks for a tree that costs under `limit`, which a leaf does not. None costs under `floor`. */
interface Shallow {
  readonly level: Level;
  readonly limit: number;
  readonly floor: number;
  readonly guess?: Guess;
}

interface Question extends Shallow {
  readonly depth: number;
  readonly splits: number;
  /** The most splits that the limits and the rows allow. */
  readonly allowed: number;
  readonly path: Path | undefined;
}
