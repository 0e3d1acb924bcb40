import type { Table } from "./kernel.js";
import { Proof } from "./proof.js";
import type { Run } from "./run.js";

/**
 * Raises the lower bound rung by rung. A low ceiling prunes so much that it is proven long before
 * the optimum is, and the cache keeps what each rung learns for the next.
 */
export class Ladder {
  private readonly table: Table;
  private rung: Proof | undefined;
  private step = 0;
  private workOnRung = 0;
  private workBefore = 0;

  constructor(private readonly run: Run) {
    this.table = run.solver.kernel.createTable();
  }

  /** Returns when the bound meets the best tree. */
  climb(): void {
    const { run } = this;
    const { kernel } = run.solver;
    while (run.proven < run.best) {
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
    const { run } = this;
    const { errorCost, splitCost } = run.prices;
    const bySplits = run.input.task.splitCost > 0 || (run.best < errorCost && splitCost > 0);
    const unit = bySplits ? Math.min(splitCost, Math.ceil(run.best / 8)) : errorCost;
    this.step = Math.max(this.step, 1);
    const ceiling = (Math.floor(run.proven / unit) + this.step) * unit;
    return new Proof(run, this.table, () => ceiling);
  }
}
