import {
  misclassifiedRows,
  type RankTree,
  splitCount,
  treeDepth,
} from "../../problem/rank-tree.js";
import { InputError } from "../../support/errors.js";
import { isBelow, Scoreboard } from "../../support/scoreboard.js";
import type { SatContext } from "./context.js";
import { Counterexamples } from "./counterexamples.js";
import { frameWithin, questionOf } from "./question.js";
import { Session } from "./session.js";

/**
 * Runs a proof with a user's encoding, and holds back its last bound. An encoding that wrongly
 * refutes everything would "prove" the greedy tree optimal, so it must first admit a tree as large.
 */
export async function withWitness(
  context: SatContext,
  examples: Counterexamples,
  prove: (context: SatContext) => Promise<void>,
): Promise<void> {
  const { board } = context;
  const inner = new Scoreboard<RankTree>();
  Object.assign(inner.statistics, board.statistics);
  const catchUp = (): void => {
    if (board.best) inner.absorb({ kind: "solution", solution: board.best });
    inner.absorb({ kind: "bound", bound: board.lowerBound });
  };
  catchUp();
  const given = inner.best;
  inner.link = {
    publish(news) {
      if (news.kind === "statistics") board.record(news.statistics);
      else if (news.kind === "solution") board.offer(news.solution);
      else if (news.kind === "bound" && isBelow(news.bound, inner.upperBound))
        board.raise(news.bound);
    },
    poll() {
      board.checkpoint();
      catchUp();
    },
  };
  await prove({ ...context, board: inner });
  if (given && inner.best === given && !board.settled) await admit(context, examples, given.value);
  board.raise(inner.lowerBound);
}

async function admit(
  context: SatContext,
  examples: Counterexamples,
  tree: RankTree,
): Promise<void> {
  const { task, encoding, encodingOptions, seed } = context;
  const splits = splitCount(tree);
  if (splits === 0) return;
  const wrong = new Set(misclassifiedRows(task.instance, tree));
  const right = new Counterexamples(
    task.instance,
    seed,
    examples.rows.filter((row) => !wrong.has(row)),
  );
  const depth = encoding.limitsDepth ? treeDepth(tree) : Infinity;
  const frame = frameWithin(task, depth, encoding.growth === "depth" ? Infinity : splits);
  const question = questionOf(task, encodingOptions, frame, {
    countSplits: false,
    countLevels: false,
  });
  if (await Session.run({ ...context, aside: true }, question, right, ({ live }) => live.model()))
    return;
  throw new InputError(
    `the encoding "${encoding.name}" failed in build or addRow: its formula has no model, though ` +
      `a tree of depth ${treeDepth(tree)} with ${splits} splits fits; try it with checkEncoding`,
  );
}
