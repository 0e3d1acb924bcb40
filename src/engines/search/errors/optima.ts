import type { RankTree } from "../../../problem/rank-tree.js";
import type { Score } from "../../../support/scoreboard.js";
import { EXACT } from "./kernel.js";
import { Solver } from "./solver.js";

/** The search as a service to other methods: many questions, in the task's units, on one cache. */
export class Optima extends Solver {
  /** The best tree on all rows within the limits, if it scores under `limit`. */
  treeBelow(depth: number, splits: number, limit: Score): RankTree | undefined {
    const best = this.bestTree(this.root, depth, splits, this.prices.costOf(limit));
    return best && this.reoriented(best.tree);
  }

  /** The least cost on some whole points, or a bound of `limit` or more. Not for a cost matrix. */
  leastCost(rows: Iterable<number>, depth: number, splits: number, limit = Infinity): number {
    const { kernel, prices } = this;
    const level = kernel.beginRows();
    let unavoidable = prices.leastLeaf;
    for (const row of rows) {
      kernel.includeRow(row);
      unavoidable += this.payoffs.floors[row];
    }
    const below = prices.costOf([limit, 0], unavoidable);
    return prices.scoreOf(this.solve(level, depth, splits, below, 0, EXACT), unavoidable)[0];
  }
}
