import type { Path } from "../../../problem/constraints/paths.js";
import { allRows, type RankTree } from "../../../problem/rank-tree.js";
import type { Rules } from "../../../problem/terms/rules.js";
import { indexOfMax, sum } from "../../../support/numbers.js";
import { OutOfMemory } from "../../../support/scoreboard.js";
import { Branching, FEW_RANKS } from "./branching.js";
import { Cache, type Verdict } from "./cache.js";
import { DepthTwo, LEAF, type Pricing } from "./depth-two.js";
import type { Effort } from "./effort.js";
import { RowSet, RowTable } from "./row-set.js";

const MOST_NESTING = 1500;

export interface SolverSettings {
  readonly cacheBytes: number;
  /** Whether, of trees that cost the same, the one with fewer splits is cheaper. */
  readonly breakTies: boolean;
  readonly effort: Effort;
}

/**
 * Branch and bound over row sets (Nijssen and Fromont 2010; Lai et al. 2025). A subproblem is a set
 * of rows, the path to it, and the depth and splits left: the rows alone would not do under fees.
 */
export class Solver implements Pricing {
  readonly table: RowTable;
  readonly root: RowSet;
  readonly radix: number;
  readonly toll: number;
  /** Hears of each better tree for `root`. */
  onTree: (tree: RankTree) => void = () => {};
  subproblems = 0;
  readonly effort: Effort;
  private readonly cache: Cache;
  private readonly testCount: number;
  private readonly majorityDecides: boolean;
  /** Solves the problem without constraints on rows, for bounds. */
  readonly relaxed?: Solver;
  private depthTwo?: DepthTwo;

  constructor(
    readonly rules: Rules,
    settings: SolverSettings,
  ) {
    const { task, instance, terms } = rules;
    this.effort = settings.effort;
    this.table = new RowTable(rules);
    this.root = RowSet.of(this.table, allRows(instance));
    const chained = instance.features.some(({ rankCount }) => rankCount > FEW_RANKS);
    const relaxes = chained && !rules.isLinear && !task.problem.score && rules.limits.errors > 0;
    const cacheBytes = settings.cacheBytes / (relaxes ? 2 : 1);
    this.cache = new Cache(cacheBytes, this.table.words);
    if (relaxes) this.relaxed = new Solver(rules.relaxed(), { ...settings, cacheBytes });
    this.radix = settings.breakTies ? task.maxSplits + 1 : 1;
    this.toll = task.splitCost * this.radix + Number(settings.breakTies);
    this.testCount = sum(instance.features.map(({ rankCount }) => rankCount - 1));
    const countsErrors = !terms.regrets && !task.problem.score && rules.countsAt === 0;
    this.majorityDecides = countsErrors && rules.limits.minLeaf > 1;
  }

  /** The best tree if it costs less than `limit`. Otherwise the cost is a bound of `limit` or more. */
  solve(set: RowSet, path: Path, maxDepth: number, maxSplits: number, limit: number): Verdict {
    const { rules, cache, radix } = this;
    const useful = this.usefulSplits(set);
    const depth = Math.min(maxDepth, maxSplits, useful);
    let leaf = rules.leafCost(set.tally) * radix;
    const least = depth > 0 ? this.splitBound(set, path) : Infinity;
    if (rules.hasPrior) leaf += this.leafPrior(set, path) * radix;
    if (leaf <= least) return { cost: leaf, tree: LEAF };
    if (least >= limit) return { cost: least, tree: undefined };

    const splits = bindingSplits(maxSplits, depth, useful);
    const known = cache.recall(set.bits, path.key, depth, splits);
    if (known.tree || known.cost >= limit) return known;
    this.effort.mayPause(set.level > MOST_NESTING);
    if (set.level > MOST_NESTING) throw new OutOfMemory("the search nests too deeply");
    this.subproblems++;
    let verdict: Verdict;
    if (depth === 2 && this.pairsPay(set)) {
      this.depthTwo ??= new DepthTwo(rules, this, this.effort);
      verdict = this.depthTwo.solve(set, path, splits, leaf);
    } else {
      verdict = new Branching(this, set, depth, splits).best(path, leaf, limit, known.cost);
    }
    cache.remember(set.bits, path.key, depth, splits, verdict);
    return verdict;
  }

  solveRoot(maxDepth: number, maxSplits: number, limit: number): Verdict {
    return this.solve(this.root, this.rules.paths.root, maxDepth, maxSplits, limit);
  }

  /** `solve` without the search. */
  bound(set: RowSet, path: Path, maxDepth: number, maxSplits: number): number {
    const leaf = this.rules.leafCost(set.tally) * this.radix;
    if (maxDepth === 0 || maxSplits === 0) return leaf;
    const useful = this.usefulSplits(set);
    const least = useful > 0 ? this.splitBound(set, path) : Infinity;
    if (leaf <= least) return leaf;
    const depth = Math.min(maxDepth, maxSplits, useful);
    const splits = bindingSplits(maxSplits, depth, useful);
    return Math.max(least, this.cache.recall(set.bits, path.key, depth, splits).cost);
  }

  private splitBound(set: RowSet, { leastFee }: Path): number {
    return (set.floor + leastFee * this.rules.massOf(set.tally)) * this.radix + this.toll;
  }

  usefulSplits({ tally, size }: RowSet): number {
    const { rules } = this;
    const { minLeaf } = rules.limits;
    if (!rules.isDiverse(tally)) return 0;
    if (minLeaf <= 1) return size - 1;
    const rows = rules.sizeOf(tally);
    if (this.majorityDecides) {
      // If every leaf must keep this majority, splitting changes nothing but the errors per leaf.
      const majority = indexOfMax(tally);
      const others = rows - tally[majority];
      if (minLeaf > others && others <= rules.limits.leafErrors) {
        if (tally.every((count, at) => at === majority || minLeaf - others >= count)) return 0;
      }
    }
    return Math.max(0, Math.min(size, Math.floor(rows / minLeaf)) - 1);
  }

  /** A leaf pays if any test could split it, which a few of its rows mostly show. */
  private leafPrior(set: RowSet, { depth }: Path): number {
    const { rules } = this;
    const some = set.list(Math.min(set.size, 4 * Math.max(1, rules.limits.minLeaf)));
    const prior = rules.priorCost(some, depth, false);
    const unsure = prior === 0 && some.length < set.size;
    this.effort.spend(8 * (unsure ? set.size : some.length));
    return unsure ? rules.priorCost(set.list(), depth, false) : prior;
  }

  private pairsPay({ size }: RowSet): boolean {
    const { testCount, rules } = this;
    const steps = size * rules.instance.features.length;
    return (
      DepthTwo.suits(rules, testCount) && testCount ** 2 <= 8 * Math.min(testCount, steps) * steps
    );
  }
}

/** A limit that cannot bite becomes infinite, so that the cache sees one subproblem, not many. */
const bindingSplits = (maxSplits: number, depth: number, useful: number): number =>
  maxSplits >= useful || maxSplits >= 2 ** depth - 1 ? Infinity : maxSplits;
