import { isLeaf } from "../../../problem/rank-tree.js";
import type { Candidate } from "../order/order.js";
import { EXACT, type Level } from "./kernel.js";
import type { Run } from "./run.js";
import { joined, type Priced, type Solver, UNLABELLED } from "./solver.js";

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
    const { solver, depth, splits, safeDepth, goal, input } = this.run;
    const { kernel, prices, root } = solver;
    if (depth <= DEEPEST_WITHOUT || depth > safeDepth || splits < Infinity) return;
    this.credit += allowance / 2 ** this.stalls;
    while (this.credit >= GROWTH * this.lastWork && goal.best >= prices.tieRange) {
      if (this.effort > solver.featureCount ** (depth - 2)) return;
      const start = kernel.work();
      const search = new DiscrepancySearch(solver, this.effort, input.branching ? 0 : BALANCE);
      const found = search.grow(root, depth);
      if (found) goal.offer(found);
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
  grow(level: Level, depth: number, known?: Priced): Priced | undefined {
    const { solver } = this;
    const budget = budgetFor(this.effort, depth - 2, solver.featureCount);
    const best = this.search(level, depth, budget, known?.cost ?? Infinity) ?? known;
    if (!best?.sides || isLeaf(best.tree) || depth <= 3) return best;
    const { feature, cut } = best.tree;
    const [yes, no] = best.sides.map((side, at) => {
      const child = solver.kernel.descend(level, feature, cut, at === 0);
      return this.grow(child, depth - 1, side) ?? side;
    });
    const toll = best.cost - best.sides[0].cost - best.sides[1].cost;
    return joined(best.tree, toll, yes, no);
  }

  /** The best tree within the budget, if one costs under `limit`. */
  private search(level: Level, depth: number, budget: number, limit: number): Priced | undefined {
    const { solver } = this;
    const { kernel } = solver;
    // With its bounds, the exact search is as fast as trying half the features.
    if (depth <= 2 || (depth === 3 && 2 * budget >= solver.featureCount)) {
      return solver.bestTree(level, depth, Infinity, limit);
    }
    solver.pace.tick();
    const floor = kernel.quickBound(level, depth, Infinity, EXACT);
    if (floor >= limit) return undefined;
    const leaf = kernel.leafCost(level, EXACT);
    let best: Priced | undefined = leaf < limit ? { tree: UNLABELLED, cost: leaf } : undefined;
    // Errors matter here, and a few splits more do not.
    const enough = Math.max(floor, solver.prices.splitCost, solver.prices.tieRange);
    if (Math.min(leaf, limit) <= enough) return best;
    kernel.setTolls(level, EXACT);
    const candidates = this.balanced(solver.ranking.rank(level, depth, limit, floor));
    for (const [place, { feature, cut, share }] of candidates.slice(0, budget + 1).entries()) {
      const toll = kernel.tollOf(level, EXACT, feature);
      const room = (best?.cost ?? limit) - toll;
      if (room + toll <= enough) break;
      if (!(room > 0)) continue;
      const largerIsYes = share > 0.5;
      const sideBelow = (yes: boolean, below: number): Priced | undefined =>
        this.search(kernel.descend(level, feature, cut, yes), depth - 1, budget - place, below);
      const larger = sideBelow(largerIsYes, room);
      const smaller = larger && sideBelow(!largerIsYes, room - larger.cost);
      if (!larger || !smaller) continue;
      const [yes, no] = largerIsYes ? [larger, smaller] : [smaller, larger];
      best = joined({ feature, cut }, toll, yes, no);
    }
    return best;
  }

  private balanced(ranked: readonly Candidate[]): readonly Candidate[] {
    if (this.balance === 0) return ranked;
    const rating = ({ gain, share }: Candidate): number =>
      gain + 2 * this.balance * ranked[0].gain * Math.min(share, 1 - share);
    return ranked.toSorted((a, b) => rating(b) - rating(a));
  }
}

/** The largest budget that can be spent on so many `levels` in at most `effort` ways. */
function budgetFor(effort: number, levels: number, featureCount: number): number {
  let budget = 0;
  for (let ways = levels + 1; ways <= effort && budget < levels * featureCount; ) {
    budget++;
    ways *= (levels + budget + 1) / (budget + 1);
  }
  return budget;
}
