import type { Candidate } from "../order/order.js";
import { Branching, type Finding } from "./branching.js";
import type { Goal } from "./goal.js";
import type { Table } from "./kernel.js";
import { CLAIM } from "./ledger.js";
import { type Division, divisions } from "./limits.js";

const CLAIMED: Finding = { yes: CLAIM, no: CLAIM, first: 0, last: 0 };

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
    private readonly goal: Goal,
    private readonly table: Table,
    private readonly ceiling: () => number,
  ) {}

  private get limit(): number {
    return Math.min(this.ceiling(), this.goal.best);
  }

  /** Returns when the lower bound has reached the ceiling or the best tree. */
  resume(): void {
    const { goal } = this;
    const { solver, path } = goal;
    const { depth, splits } = goal.run;
    if (this.limit <= goal.proven) return;
    if (!this.remaining) {
      const { root } = solver.rows;
      const affordable = solver.affordable(this.limit);
      if (Math.min(depth, splits, affordable) <= 2) {
        this.solveOutright();
        return;
      }
      solver.expansions++;
      this.bound = solver.leafCost(root, path);
      this.candidates = solver.candidatesOf(root, depth, this.limit, goal.proven);
      this.remaining = divisions(depth - 1, splits < affordable ? splits : Infinity);
    }
    while (this.remaining.length > 0) {
      if (!this.searchDivision(this.remaining[0])) return;
      this.remaining.shift();
    }
    goal.raise(this.bound);
  }

  private solveOutright(): void {
    const { goal, limit } = this;
    const { solver, path } = goal;
    const { depth, splits } = goal.run;
    const cost = solver.solve(solver.rows.root, depth, splits, limit, goal.proven, path);
    if (cost < limit) goal.offer(solver.chosenTree(solver.rows.root, depth, cost, path), cost);
    goal.raise(cost);
  }

  /** Says whether it got to the end, rather than being overtaken by a bound from elsewhere. */
  private searchDivision(division: Division): boolean {
    const { goal, table } = this;
    const { solver, path, guess } = goal;
    const { root: level, kernel } = solver.rows;
    const { candidates } = this;
    const node = { level, table, depth: goal.run.depth - 1, division, candidates, path, guess };
    this.branching ??= new Branching(solver, node, this.limit);
    while (this.limit > goal.proven) {
      solver.pace.tick();
      this.readNotes(this.branching, division);
      if (this.remaining?.length === 1) goal.raise(Math.min(this.bound, kernel.leastBound(table)));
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
    if (!this.picked && this.goal.ledger) {
      // A lane never waits: what others claimed may have been dropped.
      branching.rewind();
      this.picked = branching.pick(this.limit);
      if (!this.picked) {
        this.goal.solver.kernel.releaseCuts(this.table);
        branching.rewind();
        this.picked = branching.pick(this.limit);
      }
    }
    if (this.picked) this.note(branching, division, CLAIMED);
    return this.picked;
  }

  private evaluate(branching: Branching, division: Division): void {
    const { goal, limit } = this;
    const { solver } = goal;
    const evaluate = (): number => branching.evaluate(limit);
    const cost = solver.pathBounds?.fromRoot(evaluate) ?? evaluate();
    this.picked = false;
    if (cost < limit) {
      // A pause now would lose the tree, whose cost already bounds the table.
      solver.pace.until(Infinity, () => {
        const { root } = solver.rows;
        goal.offer(
          solver.chosenTree(root, goal.run.depth, cost, goal.path, branching.choice),
          cost,
        );
      });
    }
    for (const finding of branching.findings) this.note(branching, division, finding);
  }

  private note({ feature, cut }: Branching, [yesSplits, noSplits]: Division, found: Finding): void {
    const { lane } = this.goal.run.input;
    this.goal.ledger?.append({ ...found, lane, feature, cut, yesSplits, noSplits });
  }

  private readNotes(branching: Branching, [yesSplits, noSplits]: Division): void {
    const { ledger, run, solver } = this.goal;
    for (let note = ledger?.read(this.notesRead); note; note = ledger?.read(++this.notesRead)) {
      if (note.lane === run.input.lane) continue;
      if (note.yesSplits !== yesSplits || note.noSplits !== noSplits) continue;
      solver.kernel.takeCut(this.table, note.cut, note.yes === CLAIM);
      if (note.yes !== CLAIM) branching.spread(note.feature, note.cut, note, this.limit);
    }
  }
}
