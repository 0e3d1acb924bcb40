// Algorithm 2 of Alòs, Ansótegui and Torres (2021): optimal trees that differ as much as they can.

import type { SatContext } from "../../engines/sat/context.js";
import { Counterexamples } from "../../engines/sat/counterexamples.js";
import { Walk } from "../../engines/sat/improve/walk.js";
import { type Frame, questionOf } from "../../engines/sat/question.js";
import { Session } from "../../engines/sat/session.js";
import { solveWithin, workOf } from "../../engines/sat/work.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { type Candidate, scoreOf } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import { type Lit, not } from "../../sat/cnf/literal.js";
import { embeddedSolver } from "../../sat/solvers/embedded.js";
import { GrowingSum } from "../../sat/solvers/maxsat.js";
import { InputError } from "../../support/errors.js";
import type { Job } from "../../support/job.js";
import { sum } from "../../support/numbers.js";
import { seededRandom } from "../../support/random.js";
import { OutOfMemory, Scoreboard } from "../../support/scoreboard.js";
import { choicesOf, listing } from "./listing-encoding.js";

export interface DiverseInput {
  readonly task: Task;
  readonly optimum: Candidate;
  /** Every tree within the frame and `errors`, in the instance's weights, is optimal. */
  readonly frame: Frame;
  readonly errors: number;
  readonly count: number;
  /** The time to share among the trees. It may be infinite. */
  readonly milliseconds: number;
  readonly seed: number;
  readonly memoryBytes: number;
}

export interface Entry {
  readonly tree: RankTree;
  /** Whether it is proven that no optimal tree is more unlike the earlier ones. */
  readonly proven: boolean;
}

/** Without a time limit, what one tree's proof may take, in propagations. */
const WORK_PER_TREE = 500_000;
const CONFLICTS_PER_CALL = 300;
/** The rest of the time is for the last solver call, and for verifying the trees. */
const SHARED_TIME = 0.9;

/**
 * Offers ever longer and better lists. The board is settled once the list is full or no other
 * tree exists.
 */
export const job: Job<DiverseInput, readonly Entry[]> = async (input, lists) => {
  const { task, optimum, frame, seed, memoryBytes } = input;
  const deadline = performance.now() + SHARED_TIME * input.milliseconds;
  const board = new Scoreboard<RankTree>();
  board.link = { publish() {}, poll: () => lists.checkpoint() };
  board.offer(optimum);
  board.raise(optimum.score);
  const context: SatContext = {
    task,
    board,
    encoding: listing,
    encodingOptions: {},
    incremental: true,
    maxsat: "linear",
    seed,
    memoryBytes,
    newSolver: () => embeddedSolver("auto", seed),
  };
  const question = questionOf(task, {}, frame, { countSplits: false, countLevels: false });
  const examples = new Counterexamples(task.instance, seed);
  try {
    await Session.run(context, question, examples, (session) =>
      new Lister(context, session, input, lists).complete(deadline),
    );
  } catch (error) {
    // A formula that is refused for its size must not cost the user the proven tree.
    throw error instanceof InputError ? new OutOfMemory(error.message) : error;
  }
  lists.raise(lists.upperBound);
};

interface Spelled {
  readonly tree: RankTree;
  readonly choices: readonly Lit[];
}

/**
 * Each next tree comes from a race. The formula asks for less overlap, and alone can prove that
 * there is none; a walk among the optimal trees keeps a stock, so that a tree is at hand anyway.
 */
class Lister {
  private readonly entries: Entry[] = [];
  private readonly timesChosen = new Map<Lit, number>();
  private readonly seen = new Set<string>();
  private readonly stock = new Set<Spelled>();
  private readonly walk: Walk;
  private walkWork = 0;
  /** Each tree only adds clauses and weight, so the least overlap never falls. */
  private leastOverlap = 0;

  constructor(
    context: SatContext,
    private readonly session: Session,
    private readonly input: DiverseInput,
    private readonly lists: Scoreboard<readonly Entry[]>,
  ) {
    this.walk = new Walk(context, seededRandom(input.seed));
    const cost = new GrowingSum(session.live, session.live.penalties);
    session.afterGrowth = () => session.live.formula.add([cost.atMost(input.errors)]);
    this.note(input.optimum.value);
  }

  async complete(deadline: number): Promise<void> {
    const { entries, input, session } = this;
    while (entries.length < input.count) {
      const until =
        performance.now() + (deadline - performance.now()) / (input.count - entries.length);
      const enough = workOf(session.live) + WORK_PER_TREE;
      const isLate = (): boolean =>
        until < Infinity ? performance.now() >= until : workOf(session.live) >= enough;
      const next = await this.mostUnlike(isLate);
      if (!next) return;
      this.stock.delete(next.best);
      entries.push({ tree: next.best.tree, proven: next.proven });
      session.live.formula.add(next.best.choices.map(not));
      for (const lit of next.best.choices)
        this.timesChosen.set(lit, (this.timesChosen.get(lit) ?? 0) + 1);
    }
  }

  /** Undefined if no other tree is optimal. With none in stock, it goes on even when late. */
  private async mostUnlike(
    isLate: () => boolean,
  ): Promise<{ best: Spelled; proven: boolean } | undefined> {
    const { session, entries } = this;
    const { live } = session;
    // All these trees set equally many choices, so the true ones alone measure the distance.
    const overlaps = new GrowingSum(
      live,
      [...this.timesChosen].map(([lit, weight]) => ({ lit, weight })),
    );
    for (;;) {
      const { best, overlap } = this.bestInStock();
      if (best) {
        const proven = overlap <= this.leastOverlap;
        const score = [-entries.length - 1, 2 * overlap + Number(!proven)] as const;
        this.lists.offer({ value: [...entries, { tree: best.tree, proven }], score });
        if (proven || isLate()) return { best, proven };
      }
      const verdict = await solveWithin(live, [overlaps.atMost(overlap - 1)], CONFLICTS_PER_CALL);
      if (verdict?.satisfiable) this.note(await session.examine(verdict.values));
      else if (verdict && !best) return undefined;
      else if (verdict) this.leastOverlap = overlap;
      while (this.walkWork < workOf(live)) {
        this.walkWork += await this.walk.step();
        this.note(this.walk.tree);
      }
    }
  }

  private bestInStock(): { best?: Spelled; overlap: number } {
    let least: { best?: Spelled; overlap: number } = { overlap: Infinity };
    for (const each of this.stock) {
      const overlap = sum(each.choices.map((lit) => this.timesChosen.get(lit) ?? 0));
      if (overlap < least.overlap) least = { best: each, overlap };
    }
    return least;
  }

  /** Takes a tree into stock, if it is new and optimal. */
  private note(tree: RankTree | undefined): void {
    const { task, optimum } = this.input;
    if (!tree || String(scoreOf(task, tree)) !== String(optimum.score)) return;
    const choices = choicesOf(this.session.live.formula, task.instance, tree);
    if (this.seen.has(choices.join())) return;
    this.seen.add(choices.join());
    this.stock.add({ tree, choices });
  }
}
