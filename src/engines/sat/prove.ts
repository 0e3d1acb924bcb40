import type { Question } from "../../../encodings/encoding.js";
import { allRows, majorityLeaf } from "../../problem/rank-tree.js";
import { candidateOf, countingBound } from "../../problem/score.js";
import { atMost } from "../../sat/cnf/cardinality.js";
import { GrowingSum } from "../../sat/solvers/maxsat.js";
import { sum } from "../../support/numbers.js";
import { IMPOSSIBLE, isBelow, OutOfMemory, type Score } from "../../support/scoreboard.js";
import type { SatContext } from "./context.js";
import { Counterexamples } from "./counterexamples.js";
import { Improver } from "./improve/improver.js";
import { type Frame, frameWithin, questionOf, splitLimitBites } from "./question.js";
import { type Goal, Session } from "./session.js";
import { startWholeTree } from "./whole-tree-start.js";
import { withWitness } from "./witness.js";

/** Solves a series of formulas until the board is settled. */
export async function proveBySat(context: SatContext): Promise<void> {
  const examples = new Counterexamples(context.task.instance, context.seed);
  if (!context.incremental) examples.holdAll();
  const prove = (within: SatContext): Promise<void> => new Proof(within, examples).complete();
  try {
    await (context.encoding.isOwn ? withWitness(context, examples, prove) : prove(context));
  } catch (error) {
    if (error instanceof OutOfMemory) context.board.record({ memoryLimit: error.message });
    throw error;
  }
}

class Proof {
  private readonly improver: Improver | undefined;

  constructor(
    private readonly context: SatContext,
    private readonly examples: Counterexamples,
  ) {
    this.improver = context.improve ? new Improver(context, examples) : undefined;
  }

  async complete(): Promise<void> {
    const { task, board, encoding, formulaOrder } = this.context;
    // Formulas need not hold the lone leaf.
    board.offer(candidateOf(task, majorityLeaf(task.instance, allRows(task.instance))));
    board.raise(countingBound(task));
    if (task.maxSplits === 0) return board.raise(board.upperBound);
    this.raiseWithin(this.beyond(0));
    if (task.wholeTree && !board.settled) await startWholeTree(this.context);
    if (task.objective.startsWith("depth")) return this.byDepth();
    const asksSizes = encoding.growth === "splits" || (encoding.growth === "bound" && formulaOrder);
    return task.objective === "size" && asksSizes ? this.bySize() : this.byGrowingFrames();
  }

  /** The depth or size to ask about next, from `least` up to one below the best tree's. */
  private nextValue(least: number, best: number): number {
    const { formulaOrder = "ascending" } = this.context;
    if (formulaOrder === "ascending" || best === Infinity || least >= best) return least;
    return formulaOrder === "descending" ? best - 1 : (least + best - 1) >> 1;
  }

  /** A depth that holds no tree refutes all below it. At the least, splits are minimised. */
  private async byDepth(): Promise<void> {
    const { task, board, encoding } = this.context;
    while (!board.settled) {
      const least = board.lowerBound[0];
      if (least > task.maxDepth) return board.raise(IMPOSSIBLE);
      const depth = this.nextValue(least, board.upperBound[0]);
      const found = (): boolean => board.upperBound[0] <= depth;
      if (found() && !encoding.countsSplits) return this.bySizeAt(depth);
      const thenSize = task.objective === "depth-size" && depth === least && encoding.countsSplits;
      const frame = frameWithin(task, depth, found() ? board.upperBound[1] - 1 : Infinity);
      const bites = encoding.countsSplits && splitLimitBites(task, frame);
      // A tree of this depth has at least as many splits, so a smaller frame holds none.
      if (frame.depth === depth) {
        await this.solve(frame, { countSplits: thenSize || bites }, async (session) => {
          if (bites) limitSplits(session);
          await this.anyTree(session, () => found() || board.lowerBound[0] > depth);
          if (!thenSize || !found()) return;
          const limit = (): number => board.upperBound[1];
          await this.minimiseSplits(session, limit, (splits) => [depth, splits]);
        });
      }
      if (thenSize || !found()) this.raiseWithin([depth + 1, 0]);
    }
  }

  /** For an encoding of exact sizes: the fewest splits at the least depth, a formula for each. */
  private async bySizeAt(depth: number): Promise<void> {
    const { task, board } = this.context;
    for (this.raiseWithin([depth, depth]); !board.settled; ) {
      const splits = this.nextValue(board.lowerBound[1], board.upperBound[1]);
      const found = (): boolean => board.upperBound[1] <= splits;
      await this.solve(frameWithin(task, depth, splits), { countSplits: false }, (session) =>
        this.anyTree(session, () => found() || board.lowerBound[1] > splits),
      );
      if (!found()) this.raiseWithin([depth, splits + 1]);
    }
  }

  /** A formula for each size that is asked about. */
  private async bySize(): Promise<void> {
    const { task, board, encoding } = this.context;
    const { countsSplits: countSplits } = encoding;
    while (!board.settled) {
      const leastSplits = board.lowerBound[0];
      if (leastSplits > task.maxSplits) return board.raise(IMPOSSIBLE);
      const splits = this.nextValue(leastSplits, board.upperBound[0]);
      const found = (): boolean => board.upperBound[0] <= splits;
      const frame = frameWithin(task, Infinity, splits);
      await this.solve(frame, { countSplits, leastSplits }, (session) =>
        countSplits
          ? this.fewestSplits(session, [splits + 1, 0])
          : this.anyTree(session, () => found() || board.lowerBound[0] > splits),
      );
      if (countSplits || !found()) this.raiseWithin([splits + 1, 0]);
    }
  }

  /** Solves ever larger frames, until no tree outside them can beat the best one. */
  private async byGrowingFrames(): Promise<void> {
    const { task, board, encoding } = this.context;
    for (let step = 1; !board.settled; step++) {
      const { frame, outside } = this.frameAt(step);
      if (!isBelow(board.lowerBound, outside)) continue;
      await this.solve(frame, { countSplits: encoding.countsSplits }, (session) =>
        task.objective === "errors"
          ? this.fewestErrors(session, outside)
          : this.fewestSplits(session, outside),
      );
      this.raiseWithin(outside);
    }
  }

  /** `outside` bounds the score of every tree that could win but is not in the frame. */
  private frameAt(step: number): { frame: Frame; outside: Score } {
    const { task, board, encoding, formulaOrder = "ascending" } = this.context;
    const { objective, problem } = task;
    const [first, second] = board.upperBound;
    // Once the errors are proven, only a smaller tree can win.
    const splitsToBeat = board.lowerBound[0] === first ? second : Infinity;
    const useful = (objective === "size" ? first : splitsToBeat) - 1;
    const whole = frameWithin(task, Infinity, useful);
    const limited = problem.maxDepth !== undefined || problem.maxSplits !== undefined;
    const fromAbove = formulaOrder !== "ascending" && (limited || useful < Infinity);
    const atOnce = fromAbove || (objective === "size" ? encoding.growth === "bound" : limited);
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

  /** Looks for a tree in the formula, until there is none or the question is `answered`. */
  private anyTree(session: Session, answered: () => boolean): Promise<void> {
    const cost = new GrowingSum(session.live, []);
    return this.pursue(session, { cost, limit: () => (answered() ? 0 : 1) });
  }

  private fewestSplits(session: Session, outside: Score): Promise<void> {
    const { board } = this.context;
    const limit = (): number =>
      isBelow(board.lowerBound, outside)
        ? Math.min(board.upperBound[0], session.question.splits + 1)
        : 0;
    return this.minimiseSplits(session, limit, (splits) => lower([splits, 0], outside));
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
    const isOpen = (): boolean =>
      board.lowerBound[0] < board.upperBound[0] && isBelow(board.lowerBound, outside);
    await this.pursue(session, {
      cost,
      limit: () => (isOpen() ? board.upperBound[0] - offset : 0),
      least: Math.max(0, board.lowerBound[0] - offset),
      onBound: raiseCost,
    });

    const [least] = board.upperBound;
    raiseCost(least - offset);
    if (board.settled || least === Infinity) return;
    session.afterGrowth = () => live.formula.add([session.below(cost, least - offset + 1)]);
    session.afterGrowth();
    // Another thread, or local improvement, may meanwhile find fewer errors than this frame allows.
    const limit = (): number => (board.upperBound[0] === least ? board.upperBound[1] : 0);
    const scoreAt = (splits: number): Score => lower([least, splits], outside);
    await this.minimiseSplits(session, limit, scoreAt, 2 + least - offset);
  }

  /** `scoreAt` turns a bound on splits within this formula into a bound on the score. */
  private minimiseSplits(
    session: Session,
    limit: () => number,
    scoreAt: (splits: number) => Score,
    stage = 1,
  ): Promise<void> {
    const { board } = this.context;
    const { splitWeights } = session.encoder;
    const terms = session
      .splitTerms()
      .map(({ lit }, at) => ({ lit, weight: splitWeights?.[at] ?? 1 }));
    const weightOfFirst = (count: number): number =>
      count > terms.length ? Infinity : sum(terms.slice(0, count).map(({ weight }) => weight));
    let refuted = 0;
    while (refuted < terms.length && !isBelow(board.lowerBound, scoreAt(refuted + 1))) refuted++;
    return this.pursue(session, {
      cost: new GrowingSum(session.live, terms),
      // No model can beat what is already proven.
      limit: () => (board.settled ? 0 : weightOfFirst(limit())),
      least: weightOfFirst(refuted),
      onBound: (bound) => {
        let splits = 0;
        while (weightOfFirst(splits) < bound) splits++;
        this.raiseWithin(scoreAt(Math.min(splits, session.question.splits + 1)));
      },
      stage,
    });
  }

  private pursue(session: Session, goal: Goal): Promise<void> {
    const { improver } = this;
    return session.minimise({
      ...goal,
      between: improver && (() => improver.keepUp(session, goal)),
    });
  }

  private solve(
    frame: Frame,
    { countSplits, leastSplits }: Pick<Question, "countSplits" | "leastSplits">,
    use: (session: Session) => Promise<void>,
  ): Promise<void> {
    const { task, encodingOptions } = this.context;
    const question = questionOf(task, encodingOptions, frame, { countSplits, countLevels: false });
    return Session.run(this.context, { ...question, leastSplits }, this.examples, use);
  }

  /** Raises to a bound that holds for every tree but the best one known. */
  private raiseWithin(bound: Score): void {
    const { board } = this.context;
    board.raise(lower(bound, board.upperBound));
  }
}

const lower = (a: Score, b: Score): Score => (isBelow(a, b) ? a : b);

function limitSplits(session: Session): void {
  const { formula } = session.live;
  formula.family("the objective, and the limit on splits");
  atMost(formula, session.splitTerms(), session.question.splits);
}
