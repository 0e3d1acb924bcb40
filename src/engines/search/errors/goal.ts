import { isLeaf } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import { VerificationError } from "../../../support/errors.js";
import { EXACT, type Mode } from "./kernel.js";
import type { Run } from "./run.js";
import type { Priced, Solver } from "./solver.js";

/**
 * A problem to solve at the root, tied to the scoreboard: it speaks in costs where the board has
 * scores. It is the task itself, or a relaxation: an easier problem, whose bounds hold for the task
 * and whose trees often keep its constraints, or do once they are pruned.
 */
export class Goal {
  /** The root of a relaxation's best tree, once there is one. */
  guess: [feature: number, rank: number] = [-1, 0];
  /** The cost of its best tree, which the board may not take. */
  private found = Infinity;
  private raised = 0;

  constructor(
    readonly run: Run,
    readonly solver: Solver,
    readonly mode: Mode,
  ) {
    if (mode !== EXACT) this.found = solver.kernel.leafCost(solver.root, mode);
  }

  /** The cost to beat. */
  get best(): number {
    return Math.min(this.found, this.solver.prices.costOf(this.run.board.upperBound));
  }

  get proven(): number {
    return this.mode === EXACT ? this.boardBound : this.raised;
  }

  /** Whether it could still lift the board's bound. */
  get isOpen(): boolean {
    return Math.max(this.raised, this.boardBound) < this.best;
  }

  /** Whether its whole search is one sweep at depth 2, which is long on many rows. */
  get isOneSweep(): boolean {
    return this.run.depth === 2 && this.solver.method === "sweeps";
  }

  private get boardBound(): number {
    return this.solver.prices.costOf(this.run.board.lowerBound);
  }

  offer({ tree, cost }: Priced): void {
    const { run } = this;
    // Where costs leave ties open, a tree of the best cost may still have fewer splits.
    if (cost > this.best || (cost === this.best && this.solver.prices.breaksTies)) return;
    run.record();
    run.board.offer(candidateOf(run.input.task, this.solver.reoriented(tree)));
    if (this.mode !== EXACT) {
      this.found = Math.min(this.found, cost);
      if (!isLeaf(tree)) run.goal.guess = [tree.feature, tree.cut];
    }
    // Otherwise the search would find the same tree for ever.
    if (this.best > cost) throw new VerificationError("the search underrated a tree");
  }

  /** Posts that no tree beats both `cost` and the best tree. */
  raise(cost: number): void {
    const bound = Math.min(cost, this.best);
    if (bound <= this.proven) return;
    this.raised = bound;
    this.run.record();
    this.run.board.raise(this.solver.prices.scoreOf(bound));
  }
}
