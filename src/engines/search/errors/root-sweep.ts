import { range } from "../../../support/numbers.js";
import type { Goal } from "./goal.js";
import { type Division, divisions } from "./limits.js";
import { SLICE } from "./pace.js";

/** The roots in every `laneCount`th feature from `stripe`, under one division of the splits. */
interface Share {
  readonly division: Division;
  readonly stripe: number;
  /** A lower bound on its trees. */
  bound: number;
}

/**
 * The whole search when it is one sweep at depth 2, which is long on many rows. It posts trees and
 * bounds as it goes. Each lane has its own features, and the first goes on to any that are left.
 */
export class RootSweep {
  private readonly shares: Share[];
  private notesRead = 0;

  constructor(
    private readonly goal: Goal,
    private readonly ceiling: () => number,
  ) {
    this.shares = range(goal.run.input.laneCount).flatMap((stripe) =>
      divisions(1, goal.run.splits).map((division) => ({ division, stripe, bound: 0 })),
    );
  }

  private get limit(): number {
    return Math.min(this.ceiling(), this.goal.best);
  }

  complete(): void {
    const { lane } = this.goal.run.input;
    for (const share of this.shares) if (lane === 0 || share.stripe === lane) this.sweep(share);
  }

  private sweep(share: Share): void {
    const { goal } = this;
    const { solver, path, guess } = goal;
    const { kernel, root } = solver.rows;
    const [yesSplits, noSplits] = share.division;
    solver.depthTwoCalls++;
    const [mode, { laneCount }] = [solver.modeAt(path), goal.run.input];
    kernel.beginSweeps(root, mode, yesSplits > 0, noSplits > 0, share.stripe, laneCount);
    if (guess) kernel.sweepFirst(guess[0], guess[1]);
    while (Math.max(share.bound, goal.proven) < this.limit) {
      const { limit } = this;
      solver.modeAt(path);
      kernel.advanceSweeps(SLICE, limit, goal.proven);
      const cost = kernel.sweptCost();
      if (cost < limit) goal.offer(solver.chosenTree(root, 2, cost, path), cost);
      this.post(share, kernel.sweptBound());
      solver.pace.breathe();
    }
  }

  /** In the ledger, a share's position stands for the cut, and its bound for that of a side. */
  private post(share: Share, bound: number): void {
    const { ledger, run } = this.goal;
    if (bound > share.bound) {
      share.bound = bound;
      const cut = this.shares.indexOf(share);
      const blank = { feature: 0, yesSplits: 0, noSplits: 0, no: 0, first: 0, last: 0 };
      ledger?.append({ ...blank, lane: run.input.lane, cut, yes: bound });
    }
    for (let note = ledger?.read(this.notesRead); note; note = ledger?.read(++this.notesRead)) {
      const noted = this.shares[note.cut];
      noted.bound = Math.max(noted.bound, note.yes);
    }
    this.goal.raise(Math.min(...this.shares.map((each) => each.bound)));
  }
}
