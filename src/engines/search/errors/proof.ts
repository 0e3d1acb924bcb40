import type { Candidate } from "../order/order.js";
import { Branching } from "./branching.js";
import type { Table } from "./kernel.js";
import { CLAIM } from "./ledger.js";
import { type Division, divisions } from "./limits.js";
import type { Run } from "./run.js";

/**
 * The search at the root: it finds the best tree that costs under a ceiling, or proves that there
 * is none. It can be paused and resumed, posts as it goes, and shares the cuts with other lanes.
 */
export class Proof {
  private candidates: readonly Candidate[] = [];
  private remaining: Division[] | undefined;
  private branching: Branching | undefined;
  /** Whether the branching's picked cut still awaits its evaluation. */
  private picked = false;
  private notesRead = 0;
  /** A lower bound on the leaf and on the divisions that are done. */
  private bound = Infinity;

  constructor(
    private readonly run: Run,
    private readonly table: Table,
    private readonly ceiling: () => number,
  ) {}

  private get limit(): number {
    return Math.min(this.ceiling(), this.run.best);
  }

  /** Returns when the lower bound has reached the ceiling or the best tree. */
  resume(): void {
    const { run } = this;
    const { solver, depth } = run;
    if (this.limit <= run.proven) return;
    if (!this.remaining) {
      const { root } = solver.rows;
      const affordable = solver.affordable(this.limit);
      if (Math.min(depth, run.splits, affordable) <= 2) {
        this.solveOutright();
        return;
      }
      solver.expansions++;
      this.bound = solver.kernel.measure(root);
      this.candidates = solver.ranking.rank(root, depth, this.limit, run.proven);
      this.remaining = divisions(depth - 1, run.splits < affordable ? run.splits : Infinity);
    }
    while (this.remaining.length > 0) {
      if (!this.searchDivision(this.remaining[0])) return;
      this.remaining.shift();
    }
    run.raise(this.bound);
  }

  private solveOutright(): void {
    const { run, limit } = this;
    const { solver, depth, splits } = run;
    const cost = solver.solve(solver.rows.root, depth, splits, limit, run.proven);
    if (cost < limit) run.offer(solver.chosenTree(solver.rows.root, depth, cost));
    run.raise(cost);
  }

  /** Says whether it got to the end, rather than being overtaken by a bound from elsewhere. */
  private searchDivision(division: Division): boolean {
    const { run, table } = this;
    const { solver } = run;
    const { root, kernel } = solver.rows;
    const depth = run.depth - 1;
    this.branching ??= new Branching(
      solver,
      root,
      table,
      depth,
      division,
      this.candidates,
      this.limit,
    );
    while (this.limit > run.proven) {
      solver.pace.tick();
      this.readNotes(division);
      if (this.remaining?.length === 1) run.raise(Math.min(this.bound, kernel.leastBound(table)));
      if (!this.picked && !this.pick(this.branching, division)) {
        this.bound = Math.min(this.bound, kernel.leastBound(table));
        [this.branching, this.notesRead] = [undefined, 0];
        return true;
      }
      this.evaluate(this.branching, division);
    }
    return false;
  }

  private pick(branching: Branching, division: Division): boolean {
    this.picked = branching.pick(this.limit);
    if (!this.picked && this.run.ledger) {
      // A lane never waits: what others claimed may have been dropped.
      branching.rewind();
      this.picked = branching.pick(this.limit);
      if (!this.picked) {
        this.run.solver.kernel.releaseCuts(this.table);
        branching.rewind();
        this.picked = branching.pick(this.limit);
      }
    }
    if (this.picked) this.note(branching, division, CLAIM, CLAIM);
    return this.picked;
  }

  private evaluate(branching: Branching, division: Division): void {
    const { run, limit } = this;
    const { solver } = run;
    const evaluate = (): number => branching.evaluate(limit);
    const cost = solver.pathBounds?.fromRoot(evaluate) ?? evaluate();
    this.picked = false;
    if (cost < limit) {
      // A pause now would lose the tree, whose cost already bounds the table.
      solver.pace.until(Infinity, () => {
        run.offer(solver.chosenTree(solver.rows.root, run.depth, cost, branching.choice));
      });
    }
    this.note(branching, division, branching.yesBound, branching.noBound);
  }

  private note(
    { feature, cut }: Branching,
    [yesSplits, noSplits]: Division,
    yesBound: number,
    noBound: number,
  ): void {
    const { lane } = this.run.input;
    this.run.ledger?.append({ lane, feature, cut, yesSplits, noSplits, yesBound, noBound });
  }

  private readNotes([yesSplits, noSplits]: Division): void {
    const { ledger, input, solver } = this.run;
    for (let note = ledger?.read(this.notesRead); note; note = ledger?.read(++this.notesRead)) {
      const { lane, feature, cut, yesBound, noBound } = note;
      if (lane === input.lane || note.yesSplits !== yesSplits || note.noSplits !== noSplits)
        continue;
      solver.kernel.takeCut(this.table, cut, yesBound === CLAIM);
      if (yesBound === CLAIM) continue;
      solver.kernel.spread(this.table, feature, cut, yesBound, noBound, this.limit);
    }
  }
}
