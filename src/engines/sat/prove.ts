import { allRows, majorityLeaf } from "../../problem/rank-tree.js";
import { candidateOf, countingBound } from "../../problem/score.js";
import { atMost } from "../../sat/cnf/cardinality.js";
import { GrowingSum } from "../../sat/solvers/maxsat.js";
import { sum } from "../../support/numbers.js";
import { IMPOSSIBLE, isBelow, OutOfMemory, type Score } from "../../support/scoreboard.js";
import type { SatContext } from "./context.js";
import { Counterexamples } from "./counterexamples.js";
import { type Frame, frameWithin, questionOf, splitLimitBites } from "./question.js";
import { Session } from "./session.js";

/** Solves a series of formulas until the board is settled. */
export async function proveBySat(context: SatContext): Promise<void> {
  try {
    await new Proof(context).complete();
  } catch (error) {
    if (error instanceof OutOfMemory) context.board.record({ memoryLimit: error.message });
    throw error;
  }
}

class Proof {
  private readonly examples: Counterexamples;

  constructor(private readonly context: SatContext) {
    const { task, seed, incremental } = context;
    this.examples = new Counterexamples(task.instance, seed);
    if (!incremental) this.examples.holdAll();
  }

  async complete(): Promise<void> {
    const { task, board } = this.context;
    // Formulas need not hold the lone leaf.
    board.offer(candidateOf(task, majorityLeaf(task.instance, allRows(task.instance))));
    board.raise(countingBound(task));
    if (task.maxSplits === 0) return board.raise(board.upperBound);
    this.raiseWithin(this.beyond(0));
    return task.objective.startsWith("depth") ? this.byDepth() : this.bySize();
  }

  /** Refutes one depth after another; the first that holds a tree is the least. */
  private async byDepth(): Promise<void> {
    const { task, board } = this.context;
    const thenSize = task.objective === "depth-size";
    while (!board.settled) {
      const depth = board.lowerBound[0];
      if (depth > task.maxDepth) return board.raise(IMPOSSIBLE);
      const found = (): boolean => board.upperBound[0] === depth;
      const frame = frameWithin(task, depth, found() ? board.upperBound[1] - 1 : Infinity);
      const countSplits = thenSize || splitLimitBites(task, frame);
      // A tree of this depth has at least as many splits, so a smaller frame holds none.
      if (frame.depth === depth) {
        await this.solve(frame, countSplits, async (session) => {
          if (splitLimitBites(task, frame)) limitSplits(session);
          await session.minimise(new GrowingSum(session.live, []), () => (found() ? 0 : 1));
          if (!thenSize || !found()) return;
          await this.minimiseSplits(
            session,
            () => board.upperBound[1],
            (splits) => [depth, splits],
          );
        });
      }
      this.raiseWithin([depth + 1, 0]);
    }
  }

  /** Solves ever larger frames, until no tree outside them can beat the best one. */
  private async bySize(): Promise<void> {
    const { task, board } = this.context;
    for (let step = 1; !board.settled; step++) {
      const { frame, outside } = this.frameAt(step);
      if (!isBelow(board.lowerBound, outside)) continue;
      await this.solve(frame, this.context.encoding.countsSplits, (session) =>
        task.objective === "errors"
          ? this.fewestErrors(session, outside)
          : this.fewestSplits(session, outside),
      );
      this.raiseWithin(outside);
    }
  }

  /** `outside` bounds the score of every tree that could win but is not in the frame. */
  private frameAt(step: number): { frame: Frame; outside: Score } {
    const { task, board, encoding } = this.context;
    const { objective, problem } = task;
    const [first, second] = board.upperBound;
    // Once the errors are proven, only a smaller tree can win.
    const splitsToBeat = board.lowerBound[0] === first ? second : Infinity;
    const useful = (objective === "size" ? first : splitsToBeat) - 1;
    const whole = frameWithin(task, Infinity, useful);
    const atOnce =
      objective === "size"
        ? encoding.growth === "bound"
        : problem.maxDepth !== undefined || problem.maxSplits !== undefined;
    const byDepth = encoding.growth === "depth";
    if (atOnce || step >= (byDepth ? whole.depth : whole.splits))
      return { frame: whole, outside: IMPOSSIBLE };
    return { frame: frameWithin(task, step, byDepth ? useful : step), outside: this.beyond(step) };
  }

  /** A lower bound on trees with more than `splits` splits, or a depth above that. */
  private beyond(splits: number): Score {
    const { task } = this.context;
    if (task.objective !== "errors") return [splits + 1, 0];
    return [countingBound(task)[0] + task.splitCost * (splits + 1), splits + 1];
  }

  private async fewestSplits(session: Session, outside: Score): Promise<void> {
    const { board, encoding } = this.context;
    const limit = (): number => Math.min(board.upperBound[0], session.question.splits + 1);
    if (encoding.countsSplits) {
      return this.minimiseSplits(session, limit, (splits) => lower([splits, 0], outside));
    }
    // Smaller frames are refuted, so any tree in this one is the smallest.
    const anyTree = new GrowingSum(session.live, []);
    return session.minimise(anyTree, () => (limit() > session.question.splits ? 1 : 0));
  }

  private async fewestErrors(session: Session, outside: Score): Promise<void> {
    const { task, board } = this.context;
    const { live, encoder } = session;
    const offset = encoder.terms?.offset ?? 0;
    limitSplits(session);
    if (task.splitCost > 0) live.penalties.push(...session.splitTerms(task.splitCost));
    const cost = new GrowingSum(live, live.penalties);
    const raiseCost = (bound: number): void =>
      this.raiseWithin(lower([bound + offset, 0], outside));
    await session.minimise(
      cost,
      () => (board.lowerBound[0] < board.upperBound[0] ? board.upperBound[0] - offset : 0),
      raiseCost,
    );

    const [least] = board.upperBound;
    raiseCost(least - offset);
    if (board.settled || least === Infinity) return;
    session.afterGrowth = () => live.formula.add([cost.atMost(least - offset)]);
    session.afterGrowth();
    // Another engine may meanwhile find fewer errors than this frame allows.
    const limit = (): number => (board.upperBound[0] === least ? board.upperBound[1] : 0);
    await this.minimiseSplits(session, limit, (splits) => lower([least, splits], outside));
  }

  /** `scoreAt` turns a bound on splits within this formula into a bound on the score. */
  private minimiseSplits(
    session: Session,
    limit: () => number,
    scoreAt: (splits: number) => Score,
  ): Promise<void> {
    const { splitWeights } = session.encoder;
    const terms = session
      .splitTerms()
      .map(({ lit }, at) => ({ lit, weight: splitWeights?.[at] ?? 1 }));
    const weightOfFirst = (count: number): number =>
      count > terms.length ? Infinity : sum(terms.slice(0, count).map(({ weight }) => weight));
    return session.minimise(
      new GrowingSum(session.live, terms),
      // No model can beat what is already proven.
      () => (this.context.board.settled ? 0 : weightOfFirst(limit())),
      (bound) => {
        let splits = 0;
        while (weightOfFirst(splits) < bound) splits++;
        this.raiseWithin(scoreAt(Math.min(splits, session.question.splits + 1)));
      },
    );
  }

  private solve(
    frame: Frame,
    countSplits: boolean,
    use: (session: Session) => Promise<void>,
  ): Promise<void> {
    const { task, encodingOptions } = this.context;
    const question = questionOf(task, encodingOptions, frame, { countSplits, countLevels: false });
    return Session.run(this.context, question, this.examples, use);
  }

  /** Raises to a bound that holds for every tree but the best one known. */
  private raiseWithin(bound: Score): void {
    const { board } = this.context;
    board.raise(lower(bound, board.upperBound));
  }
}

const lower = (a: Score, b: Score): Score => (isBelow(a, b) ? a : b);

function limitSplits(session: Session): void {
  atMost(session.live.formula, session.splitTerms(), session.question.splits);
}
