import { Optima } from "../../../engines/search/errors/optima.js";
import type { Instance } from "../../../problem/instance.js";
import {
  allRows,
  isLeaf,
  middleCut,
  partitionRows,
  type RankTree,
} from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import { IMPOSSIBLE } from "../../../support/scoreboard.js";
import { joined, leavesFor, type Offer } from "./front.js";
import type { EffectTask } from "./search.js";

/**
 * The mean of the two losses adds up over leaves, so it is a search for fewest errors: a point's
 * label is whether the treatment helps there, and its weight is by how much.
 */
export class MeanLoss {
  /** Whether its best tree is the task's: the two losses are one, and ties go to the smaller. */
  readonly decides: boolean;
  private readonly instance: Instance;
  private readonly optima: Optima;

  constructor(
    private readonly task: EffectTask,
    maxDepth: number,
    cacheBytes: number,
    checkpoint: () => void,
  ) {
    const { features, gains, bases } = task;
    const totals = gains[0].map((gain, point) => gain + gains[1][point]);
    const points = Int32Array.from(totals.keys());
    this.instance = {
      ...{ rowCount: points.length, pointCount: points.length, classCount: 2, features, points },
      labels: points.map((point) => Number(totals[point] < 0)),
      weights: totals.map(Math.abs),
      mergedInto: points,
    };
    const errors: Task = {
      ...{ problem: {}, objective: "errors", instance: this.instance, demands: [] },
      ...{ maxDepth, splitCost: 0, scale: 1 },
      maxSplits: Math.min(task.maxSplits, 2 ** maxDepth - 1, points.length - 1),
    };
    this.optima = new Optima(errors, { cacheBytes, checkpoint, breakTies: true });
    const same = bases[0] === bases[1] && gains[0].every((gain, point) => gain === gains[1][point]);
    this.decides = same && this.optima.prices.breaksTies;
  }

  bestTree(depth: number): Offer {
    const tree = this.optima.treeBelow(depth, this.task.maxSplits, IMPOSSIBLE);
    return this.offerOf(tree ?? { label: 0 }, allRows(this.instance));
  }

  private offerOf(tree: RankTree, points: Int32Array): Offer {
    if (!isLeaf(tree)) {
      const [yes, no] = partitionRows(this.instance, points, tree);
      const cut = middleCut(this.instance.features[tree.feature].ranks, yes, no);
      return joined(tree.feature, cut, this.offerOf(tree.yes, yes), this.offerOf(tree.no, no));
    }
    const [first, second] = this.task.gains.map((gains) =>
      points.reduce((total, point) => total + gains[point], 0),
    );
    return leavesFor(first, second).reduce((best, leaf) =>
      leaf.first + leaf.second > best.first + best.second ? leaf : best,
    );
  }
}
