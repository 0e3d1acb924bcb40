import type { Goal } from "./goal.js";
import { Proof } from "./proof.js";

/**
 * Raises the lower bound rung by rung. A low ceiling prunes so much that it is proven long before
 * the optimum is, and the cache keeps what each rung learns for the next.
 */
export class Ladder {
  private readonly proof: Proof;
  private rung: number | undefined;
  private step = 1;
  private workOnRung = 0;
  private workBefore = 0;

  constructor(private readonly goal: Goal) {
    this.proof = new Proof(goal);
  }

  /** Returns when the bound meets the best tree. */
  climb(): void {
    const { goal } = this;
    const { kernel } = goal.solver;
    while (goal.proven < goal.best) {
      const [start, rung] = [kernel.work(), this.rung ?? this.nextRung()];
      this.rung = rung;
      try {
        this.proof.resume(() => rung);
      } finally {
        this.workOnRung += kernel.work() - start;
      }
      // Rungs that take no longer than those before them together are too close.
      this.step = this.workOnRung > this.workBefore ? Math.ceil(this.step / 2) : 2 * this.step;
      this.workBefore += this.workOnRung;
      [this.rung, this.workOnRung] = [undefined, 0];
    }
  }

  private nextRung(): number {
    const { best, proven, solver } = this.goal;
    const { errorCost, splitCost } = solver.prices;
    const bySplits = solver.task.splitCost > 0 || (best < errorCost && splitCost > 0);
    const natural = bySplits ? Math.min(splitCost, Math.ceil(best / 8)) : errorCost;
    // Scores and squared errors come in units far too fine for a rung.
    const unit = solver.rules?.loss.nonlinear && best < Infinity ? Math.ceil(best / 64) : natural;
    return (Math.floor(proven / unit) + this.step) * unit;
  }
}
