import type { Path } from "../../../problem/constraints/paths.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Ledger } from "./ledger.js";
import type { Run } from "./run.js";
import type { Guess, Solver } from "./solver.js";

/** A problem to solve at the root, with what is known of it, in its solver's costs. */
export interface Goal {
  readonly run: Run;
  readonly solver: Solver;
  readonly path: Path | undefined;
  readonly ledger: Ledger | undefined;
  /** The cost to beat, and the lower bound. */
  readonly best: number;
  readonly proven: number;
  readonly guess?: Guess;
  /** Offers a tree over the kernel's ranks. */
  offer(tree: RankTree, cost: number): void;
  /** Posts that no tree beats both `cost` and the best tree. */
  raise(cost: number): void;
}

/**
 * An easier problem, whose bounds hold for the run's own. Its trees are offered there too: they
 * often keep the constraints, or do once they are pruned.
 */
export class Relaxation implements Goal {
  readonly path = undefined;
  proven = 0;
  private found = Infinity;

  constructor(
    readonly run: Run,
    readonly solver: Solver,
    readonly ledger: Ledger | undefined,
  ) {}

  get best(): number {
    return Math.min(this.found, this.solver.rows.prices.costOf(this.run.board.upperBound));
  }

  /** Whether it could still lift the run's bound. */
  get isOpen(): boolean {
    const known = this.solver.rows.prices.costOf(this.run.board.lowerBound);
    return Math.max(this.proven, known) < this.best;
  }

  offer(tree: RankTree, cost: number): void {
    const { run } = this;
    this.found = Math.min(this.found, cost);
    if ("feature" in tree) run.guess = [tree.feature, tree.cut];
    run.record();
    run.board.offer(candidateOf(run.input.task, this.solver.rows.reoriented(tree)));
  }

  raise(cost: number): void {
    const bound = Math.min(cost, this.best);
    if (bound <= this.proven) return;
    this.proven = bound;
    this.run.record();
    this.run.board.raise(this.solver.rows.prices.scoreOf(bound));
  }
}
