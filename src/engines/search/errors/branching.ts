import type { Candidate } from "../order/order.js";
import type { Choice, Kernel, Level, Table } from "./kernel.js";
import { type Division, fullSplits } from "./limits.js";
import type { Solver } from "./solver.js";

/** Up to this depth of the sides, solving all the rows at that depth pays for itself in bounds. */
const DEEPEST_WHOLE = 3;

/** The search over the root cuts of one level, for one division of the splits. */
export class Branching {
  /** The cut that `pick` chose, and after `evaluate` the lower bounds on its sides. */
  feature = -1;
  cut = -1;
  yesBound = 0;
  noBound = 0;
  private readonly kernel: Kernel;
  /** Features take turns. Those with open cuts left go on to the next round. */
  private round: readonly Candidate[] = [];
  private nextRound: Candidate[] = [];
  private turn = 0;
  private rank = 0;
  private reach = 0;

  /** `depth` is that of the sides. */
  constructor(
    private readonly solver: Solver,
    private readonly level: Level,
    private readonly table: Table,
    private readonly depth: number,
    private readonly division: Division,
    private readonly candidates: readonly Candidate[],
    limit: number,
  ) {
    this.kernel = solver.kernel;
    const splits = Math.max(...division);
    const whole =
      depth <= DEEPEST_WHOLE && !this.paysPerSplit(limit)
        ? solver.solve(level, depth, splits, Infinity)
        : 0;
    this.kernel.openTable(table, level, ...division, whole);
    this.rewind();
  }

  /** Gives every feature a turn again. */
  rewind(): void {
    [this.round, this.nextRound, this.turn] = [this.candidates, [], 0];
  }

  /** Moves to a cut that may cost under `limit`, and says whether there is one. */
  pick(limit: number): boolean {
    for (;;) {
      if (this.turn === this.round.length) {
        if (this.nextRound.length === 0) return false;
        [this.round, this.nextRound, this.turn] = [this.nextRound, [], 0];
      }
      const candidate = this.round[this.turn++];
      this.cut = this.kernel.pickCut(this.table, candidate.feature, limit);
      if (this.cut < 0) continue;
      this.feature = candidate.feature;
      this.rank = this.kernel.cutRank(this.level, this.cut);
      this.reach = this.kernel.pickedReach(this.table);
      this.nextRound.push(candidate);
      return true;
    }
  }

  /** The picked cut's cost if it is under `limit`, and otherwise a bound of `limit` or more. */
  evaluate(limit: number): number {
    const { kernel, solver, level, table, feature, cut } = this;
    const room = limit - solver.splitCost;
    const perSplit = this.paysPerSplit(limit);
    const first = this.startsWithYes(perSplit);
    this.yesBound = Math.max(kernel.sideBound(table, cut, true), this.sharedBound(true));
    this.noBound = Math.max(kernel.sideBound(table, cut, false), this.sharedBound(false));

    const child = kernel.descend(level, feature, this.rank, !first);
    this.lift(!first, solver.recall(child, this.depth, this.division[first ? 1 : 0]));
    kernel.flip(child);
    // A bound that passes the limit by the stake up to the neighbouring cuts closes them too.
    const slack = perSplit ? 0 : Math.min(this.reach * solver.rows.prices.errorCost, room);
    const target = room + slack;
    // One side must cost under half the total, which is far easier to refute.
    const cap = perSplit ? Math.ceil(room / 2) : Infinity;
    this.solveSide(child, first, target, cap);
    const capped = (first ? this.yesBound : this.noBound) >= cap;
    kernel.flip(child);
    this.solveSide(child, !first, target, Infinity);
    if (capped) {
      kernel.flip(child);
      this.solveSide(child, first, target, Infinity);
    }

    const cost = this.yesBound + this.noBound + solver.splitCost;
    kernel.spread(table, feature, cut, this.yesBound, this.noBound, Math.min(limit, cost));
    solver.ranking.note(feature, cost < limit);
    return cost;
  }

  /** The picked cut as the root of a tree. */
  get choice(): Choice {
    return [this.feature, this.rank, ...this.division];
  }

  /** First comes the side that is cheaper to solve or, if they are alike, likelier to close the cut. */
  private startsWithYes(perSplit: boolean): boolean {
    const { kernel, level, division } = this;
    if (division[0] !== division[1]) return division[0] < division[1];
    const yesIsSmaller = 2 * kernel.cutStake(level, this.cut) <= kernel.stakeOf(level);
    return yesIsSmaller === perSplit;
  }

  /** Whether it is the price of splits, more than the limits, that keeps the trees small. */
  private paysPerSplit(limit: number): boolean {
    const allowed = Math.min(fullSplits(this.depth + 1), this.division[0] + this.division[1] + 1);
    return this.solver.affordable(limit) < allowed;
  }

  private solveSide(child: Level, yes: boolean, target: number, cap: number): void {
    const [own, other] = yes ? [this.yesBound, this.noBound] : [this.noBound, this.yesBound];
    const limit = Math.min(cap, target - other);
    if (own >= limit) return;
    const { solver, depth } = this;
    const splits = this.division[yes ? 0 : 1];
    solver.pathBounds?.enter(this.feature, this.rank, yes);
    const bound = solver.solve(child, depth, splits, limit, own);
    if (splits === Infinity) solver.pathBounds?.remember(depth, bound);
    solver.pathBounds?.leave();
    this.lift(yes, bound);
  }

  private sharedBound(yes: boolean): number {
    const { pathBounds } = this.solver;
    if (!pathBounds) return 0;
    pathBounds.enter(this.feature, this.rank, yes);
    const bound = pathBounds.recall(this.depth);
    pathBounds.leave();
    return bound;
  }

  private lift(yes: boolean, bound: number): void {
    if (yes) this.yesBound = Math.max(this.yesBound, bound);
    else this.noBound = Math.max(this.noBound, bound);
  }
}
