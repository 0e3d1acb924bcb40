import type { Goal } from "./goal.js";
import type { Root } from "./kernel.js";
import { Proof } from "./proof.js";

/**
 * Raises the lower bound rung by rung. A low ceiling prunes so much that it is proven long before
 * the optimum is, and the cache keeps what each rung learns for the next.
 */
export class Ladder {
  private readonly node: Root;
  private rung: Proof | undefined;
  private step = 0;
  private workOnRung = 0;
  private workBefore = 0;

  constructor(private readonly goal: Goal) {
    this.node = goal.solver.kernel.createRoot(goal.run.input.laneCount > 1);
  }

  /** Returns when the bound meets the best tree. */
  climb(): void {
    const { goal } = this;
    const { kernel } = goal.solver;
    while (goal.proven < goal.best) {
      const start = kernel.work();
      this.rung ??= this.nextRung();
      try {
        this.rung.resume();
      } finally {
        this.workOnRung += kernel.work() - start;
      }
      // Rungs that take no longer than those before them together are too close.
      if (this.workOnRung <= this.workBefore) this.step *= 2;
      else this.step = Math.floor(this.step / 2);
      this.workBefore += this.workOnRung;
      [this.rung, this.workOnRung] = [undefined, 0];
    }
  }

  private nextRung(): Proof {
    const { goal } = this;
    const { prices, rules } = goal.solver;
    const { errorCost, splitCost } = prices;
    const bySplits = goal.run.input.task.splitCost > 0 || (goal.best < errorCost && splitCost > 0);
    const natural = bySplits ? Math.min(splitCost, Math.ceil(goal.best / 8)) : errorCost;
    // Scores and squared errors come in units far too fine for a rung.
    const unit =
      !rules?.loss.nonlinear || goal.best === Infinity ? natural : Math.ceil(goal.best / 64);
    this.step = Math.max(this.step, 1);
    const ceiling = (Math.floor(goal.proven / unit) + this.step) * unit;
    return new Proof(goal, this.node, () => ceiling);
  }
}
