// Algorithm 2 of Alòs, Ansótegui and Torres (2021): optimal trees that differ as much as they can.

import type { SatContext } from "../../engines/sat/context.js";
import { Counterexamples } from "../../engines/sat/counterexamples.js";
import { type Frame, questionOf } from "../../engines/sat/question.js";
import { Session } from "../../engines/sat/session.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Task } from "../../problem/task.js";
import { holds, type Lit, not, type Term, weightOf } from "../../sat/cnf/literal.js";
import { embeddedSolver } from "../../sat/solvers/embedded.js";
import { GrowingSum } from "../../sat/solvers/maxsat.js";
import { InputError } from "../../support/errors.js";
import type { Job } from "../../support/job.js";
import { OutOfMemory, Scoreboard } from "../../support/scoreboard.js";
import { listing } from "./listing-encoding.js";

export interface DiverseInput {
  readonly task: Task;
  /** Every tree within the frame and `errors`, in the instance's weights, is optimal. */
  readonly frame: Frame;
  readonly errors: number;
  readonly count: number;
  readonly seed: number;
  readonly memoryBytes: number;
}

/**
 * Offers ever longer lists, scored by [−length, overlap of the last tree with the others]. The
 * board is settled once the list is full or no other tree exists.
 */
export const job: Job<DiverseInput, readonly RankTree[]> = async (input, lists) => {
  const { task, frame, seed, memoryBytes } = input;
  const board = new Scoreboard<RankTree>();
  board.link = { publish() {}, poll: () => lists.checkpoint() };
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
  const counts = { countSplits: false, countLevels: false };
  const question = questionOf(task, {}, frame, counts);
  const examples = new Counterexamples(task.instance, seed);
  try {
    await Session.run(context, question, examples, (session) => list(session, input, lists));
  } catch (error) {
    // A formula that is refused for its size must not cost the user the proven tree.
    throw error instanceof InputError ? new OutOfMemory(error.message) : error;
  }
  lists.raise(lists.upperBound);
};

async function list(
  session: Session,
  { errors, count }: DiverseInput,
  lists: Scoreboard<readonly RankTree[]>,
): Promise<void> {
  const { live, encoder } = session;
  const cost = new GrowingSum(live, live.penalties);
  session.afterGrowth = () => live.formula.add([cost.atMost(errors)]);

  const trees: RankTree[] = [];
  const timesChosen = new Map<Lit, number>();
  // Each round only adds clauses and weight, so the least overlap never falls.
  let leastOverlap = 0;
  while (trees.length < count) {
    // All these trees set equally many choices, so the true ones alone measure the distance.
    const terms: Term[] = [...timesChosen].map(([lit, weight]) => ({ lit, weight }));
    const overlaps = new GrowingSum(live, terms);
    let best: { tree: RankTree; chosen: Lit[]; overlap: number } | undefined;
    while (!best || best.overlap > leastOverlap) {
      const values = await live.model([overlaps.atMost((best?.overlap ?? Infinity) - 1)]);
      if (!values) break;
      const tree = await session.examine(values);
      if (!tree) continue;
      const chosen = (encoder.choices ?? []).filter((lit) => holds(values, lit));
      best = { tree, chosen, overlap: weightOf(values, terms) };
      lists.offer({ value: [...trees, tree], score: [-trees.length - 1, best.overlap] });
    }
    if (!best) return;
    trees.push(best.tree);
    leastOverlap = best.overlap;
    live.formula.add(best.chosen.map(not));
    for (const lit of best.chosen) timesChosen.set(lit, (timesChosen.get(lit) ?? 0) + 1);
  }
}
