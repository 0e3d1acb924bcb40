import type { Path } from "../../../problem/constraints/paths.js";
import { isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import type { Candidate } from "../order/order.js";
import type { Level } from "./kernel.js";
import type { Run } from "./run.js";
import { type Solver, UNLABELLED } from "./solver.js";

/** A tree over the kernel's ranks, with the cost of each of its subtrees. */
interface Priced {
  readonly tree: RankTree;
  readonly cost: number;
  readonly sides?: readonly [yes: Priced, no: Priced];
}

/** Up to this depth the proof itself finds good trees as soon. */
const DEEPEST_WITHOUT = 4;
const GROWTH = 3;
/** Even splits leave both sides more use of their depth. An even one gains this share of the best gain. */
const BALANCE = 0.3;

/** Looks for good deep trees in rounds, each with three times the effort of the last. */
export class DeepTrees {
  private effort = 1;
  private credit = 0;
  private lastWork = 0;
  /** The best cost of a round, and how many rounds since have failed to beat it. */
  private record = Infinity;
  private stalls = 0;

  constructor(private readonly run: Run) {}

  /** A round cannot be paused, so it waits until the allowances add up to what it will take. */
  improve(allowance: number): void {
    const { run } = this;
    const { solver, depth } = run;
    const { kernel, rows } = solver;
    if (depth <= DEEPEST_WITHOUT || depth > run.safeDepth || run.splits < Infinity) return;
    this.credit += allowance / 2 ** this.stalls;
    while (this.credit >= GROWTH * this.lastWork && run.best >= rows.prices.tieRange) {
      if (this.effort > rows.featureCount ** (depth - 2)) return;
      const start = kernel.work();
      const found = new DiscrepancySearch(
        solver,
        this.effort,
        run.input.branching ? 0 : BALANCE,
      ).grow(rows.root, depth, run.path);
      if (found && found.cost < run.best) run.offer(found.tree, found.cost);
      this.stalls = found && found.cost < this.record ? 0 : this.stalls + 1;
      this.record = Math.min(this.record, found?.cost ?? Infinity);
      this.lastWork = kernel.work() - start;
      this.credit -= this.lastWork;
      this.effort *= GROWTH;
    }
  }
}

/**
 * Limited discrepancy search (Harvey and Ginsberg 1995). Taking the feature
 * that ranks n places below the first spends n of a path's budget. The last two levels are exact.
 */
class DiscrepancySearch {
  /** `effort` is about how many choices of tests are tried along each path. */
  constructor(
    private readonly solver: Solver,
    private readonly effort: number,
    private readonly balance: number,
  ) {}

  /** Settles the root, and then searches each side anew, where the same effort goes further. */
  grow(level: Level, depth: number, path: Path | undefined, known?: Priced): Priced | undefined {
    const { solver } = this;
    const budget = budgetFor(this.effort, depth - 2, solver.rows.featureCount);
    const best = this.search(level, depth, budget, known?.cost ?? Infinity, path) ?? known;
    if (!best?.sides || isLeaf(best.tree) || depth <= 3) return best;
    const { feature, cut } = best.tree;
    const [yes, no] = best.sides.map((side, at) => {
      const child = solver.kernel.descend(level, feature, cut, at === 0);
      return this.grow(child, depth - 1, solver.after(path, feature), side) ?? side;
    });
    const toll = best.cost - best.sides[0].cost - best.sides[1].cost;
    return joined(feature, cut, toll, yes, no);
  }

  /** The best tree within the budget, if one costs under `limit`. */
  private search(
    level: Level,
    depth: number,
    budget: number,
    limit: number,
    path: Path | undefined,
  ): Priced | undefined {
    const { solver } = this;
    const { kernel } = solver;
    // With its bounds, the exact search is as fast as trying half the features.
    if (depth <= 2 || (depth === 3 && 2 * budget >= solver.rows.featureCount)) {
      const cost = solver.solve(level, depth, Infinity, limit, 0, path);
      return cost < limit ? { tree: solver.chosenTree(level, depth, cost, path), cost } : undefined;
    }
    solver.pace.tick();
    const floor = solver.quickBound(level, depth, Infinity, path);
    if (floor >= limit) return undefined;
    const leaf = solver.leafCost(level, path);
    let best: Priced | undefined = leaf < limit ? { tree: UNLABELLED, cost: leaf } : undefined;
    // Errors matter here, and a few splits more do not.
    const enough = Math.max(floor, solver.splitCost, solver.rows.prices.tieRange);
    if (Math.min(leaf, limit) <= enough) return best;
    const mode = solver.modeAt(path);
    kernel.setTolls(level, mode, -1);
    const candidates = this.balanced(level, solver.ranking.rank(level, depth, limit, floor));
    for (const [place, { feature, cut }] of candidates.slice(0, budget + 1).entries()) {
      const toll = kernel.tollOf(level, mode, feature);
      const room = (best?.cost ?? limit) - toll;
      if (room + toll <= enough) break;
      if (!(room > 0)) continue;
      const [rank, below] = [kernel.cutRank(level, cut), solver.after(path, feature)];
      const largerIsYes = 2 * kernel.cutStake(level, cut) > kernel.stakeOf(level);
      const child = kernel.descend(level, feature, rank, largerIsYes);
      const larger = this.search(child, depth - 1, budget - place, room, below);
      if (!larger) continue;
      kernel.flip(child);
      const smaller = this.search(child, depth - 1, budget - place, room - larger.cost, below);
      if (!smaller) continue;
      best = largerIsYes
        ? joined(feature, rank, toll, larger, smaller)
        : joined(feature, rank, toll, smaller, larger);
    }
    return best;
  }

  private balanced(level: Level, ranked: readonly Candidate[]): readonly Candidate[] {
    if (this.balance === 0 || ranked.length < 2) return ranked;
    const { kernel } = this.solver;
    const bonus = (2 * this.balance * ranked[0].gain) / Math.max(1, kernel.stakeOf(level));
    const rated = ranked.map((candidate) => {
      const yes = kernel.cutStake(level, candidate.cut);
      return {
        ...candidate,
        gain: candidate.gain + bonus * Math.min(yes, kernel.stakeOf(level) - yes),
      };
    });
    return rated.sort((a, b) => b.gain - a.gain);
  }
}

const joined = (feature: number, cut: number, toll: number, yes: Priced, no: Priced): Priced => ({
  tree: { feature, cut, yes: yes.tree, no: no.tree },
  cost: toll + yes.cost + no.cost,
  sides: [yes, no],
});

/** The largest budget that can be spent on so many `levels` in at most `effort` ways. */
function budgetFor(effort: number, levels: number, featureCount: number): number {
  let budget = 0;
  for (let ways = levels + 1; ways <= effort && budget < levels * featureCount; ) {
    budget++;
    ways *= (levels + budget + 1) / (budget + 1);
  }
  return budget;
}
