import type { Goal } from "./goal.js";
import type { Root } from "./kernel.js";

/** Finding the least bound reads every cut, so it waits for this much work on each. */
const WORK_PER_READING = 40;

/**
 * The search at the root: it finds the best tree that costs under a ceiling, or proves that there
 * is none. It can be paused and resumed, posts as it goes, and shares the cuts with other threads.
 */
export class Proof {
  private leaf: number | undefined;
  private nextReading = 0;

  constructor(
    private readonly goal: Goal,
    private readonly node: Root,
    private readonly ceiling: () => number,
  ) {}

  private get limit(): number {
    return Math.min(this.ceiling(), this.goal.best);
  }

  /** Returns when the lower bound has reached the ceiling or the best tree. */
  resume(): void {
    const { goal, node } = this;
    const { solver, mode, run } = goal;
    const { kernel, root, layout } = solver;
    if (this.limit <= goal.proven) return;
    this.leaf ??= this.begin();
    while (this.leaf !== undefined && this.limit > goal.proven && kernel.divisionsLeft(node) > 0) {
      const { limit } = this;
      const cost = kernel.advance(node, limit);
      if (cost < limit) goal.offer(solver.chosenTree(root, run.depth, cost, mode));
      if (kernel.work() < this.nextReading && kernel.divisionsLeft(node) > 0) continue;
      this.nextReading = kernel.work() + WORK_PER_READING * layout.testCount;
      goal.raise(Math.min(this.leaf, kernel.boundOf(node)));
    }
  }

  /** Returns the cost of a leaf, unless the problem is so small that it is solved outright. */
  private begin(): number | undefined {
    const { goal, node, limit } = this;
    const { solver, mode, run, proven } = goal;
    const { kernel, root } = solver;
    const affordable = kernel.affordable(limit);
    if (Math.min(run.depth, run.splits, affordable) < (goal.isOneSweep ? 2 : 3)) {
      const cost = kernel.leastCost(root, run.depth, run.splits, limit, proven, mode);
      if (cost < limit) goal.offer(solver.chosenTree(root, run.depth, cost, mode));
      goal.raise(cost);
      return undefined;
    }
    const splits = run.splits < affordable ? run.splits : Infinity;
    kernel.begin(node, root, run.depth, splits, limit, proven, mode);
    kernel.guess(node, ...(goal.guess ?? [-1, 0]));
    return kernel.leafCost(root, mode);
  }
}
