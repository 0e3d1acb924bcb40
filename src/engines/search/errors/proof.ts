import type { Goal } from "./goal.js";
import type { Node } from "./kernel.js";

/** Finding the least bound reads every cut, so it waits for this much work on each. */
const WORK_PER_READING = 40;

/**
 * The search at the root: it finds the best tree that costs under a ceiling, or proves that there
 * is none. It can be paused and resumed, posts as it goes, and shares the cuts with other threads.
 */
export class Proof {
  private readonly node: Node;
  private hasBegun = false;
  private nextReading = 0;

  constructor(private readonly goal: Goal) {
    this.node = goal.solver.kernel.createRoot(goal.run.input.laneCount > 1);
  }

  /** Returns when the lower bound has reached the ceiling or the best tree. */
  resume(ceiling: () => number): void {
    const { goal, node } = this;
    const { solver, mode, run } = goal;
    const { kernel, root, layout } = solver;
    const limitNow = (): number => Math.min(ceiling(), goal.best);
    for (let limit = limitNow(); limit > goal.proven; limit = limitNow()) {
      const most = Math.min(run.depth, run.splits, kernel.affordable(limit));
      if (!this.hasBegun && most < (goal.isOneSweep ? 2 : 3)) {
        const cost = solver.solve(root, run.depth, run.splits, limit, goal.proven, mode);
        if (cost < limit) goal.offer(solver.chosenTree(root, run.depth, cost, mode));
        goal.raise(cost);
        break;
      }
      if (!this.hasBegun) {
        const splits = run.splits < kernel.affordable(limit) ? run.splits : Infinity;
        kernel.begin(node, root, run.depth, splits, mode);
        kernel.guess(node, ...goal.guess);
        this.hasBegun = true;
      }
      const cost = kernel.advance(node, limit, goal.proven);
      if (cost < limit) goal.offer(solver.chosenTree(root, run.depth, cost, mode));
      const isDone = kernel.divisionsLeft(node) === 0;
      if (kernel.work() < this.nextReading && !isDone) continue;
      this.nextReading = kernel.work() + WORK_PER_READING * layout.testCount;
      goal.raise(Math.min(kernel.leafCost(root, mode), kernel.boundOf(node)));
      if (isDone) break;
    }
    this.hasBegun = false;
  }
}
