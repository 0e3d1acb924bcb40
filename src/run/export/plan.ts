import type { Encoding, Question } from "../../../encodings/encoding.js";
import {
  type Frame,
  frameWithin,
  questionOf,
  splitLimitBites,
} from "../../engines/sat/question.js";
import { splitCount, treeDepth } from "../../problem/rank-tree.js";
import { type Candidate, countingBound } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import { InputError } from "../../support/errors.js";

/** About 4 GB of text, which takes a solver many times that in memory. */
export const MOST_LITERALS = 5e8;

/**
 * The question for CNF: is there a tree within the limits? With none, or with limits too wide to
 * encode, those of `known` stand in, which leaves the answer as it is.
 */
export function existenceQuestion(
  task: Task,
  encoding: Encoding,
  options: Question["options"],
  known: Candidate | undefined,
): Question {
  if (task.objective === "errors") {
    throw new InputError("--objective errors has soft clauses, so it needs a .wcnf file");
  }
  const { maxDepth, maxSplits } = task.problem;
  const whole = frameWithin(task, Infinity, Infinity);
  const bites = encoding.countsSplits && splitLimitBites(task, whole);
  const asked = questionOf(task, options, whole, { countSplits: bites, countLevels: false });
  const tooWide =
    whole.splits > 0 &&
    (encoding.estimateLiterals?.(asked, task.instance.rowCount) ?? 0) > MOST_LITERALS;
  if (known && (tooWide || (maxDepth === undefined && maxSplits === undefined))) {
    const countSplits = task.objective !== "depth" && encoding.countsSplits;
    const depth = encoding.limitsDepth ? treeDepth(known.value) : Infinity;
    const frame = frameWithin(
      task,
      depth,
      task.objective === "depth" ? Infinity : splitCount(known.value),
    );
    return questionOf(task, options, frame, { countSplits, countLevels: false });
  }
  return asked;
}

/** The question for WCNF: its frame holds `known` and every tree that beats it. */
export function optimumQuestion(
  task: Task,
  encoding: Encoding,
  options: Question["options"],
  known: Candidate | undefined,
): Question {
  const { objective } = task;
  if (objective !== "depth" && !encoding.countsSplits) {
    throw new InputError(
      `the ${encoding.name} encoding asks about one size; write a .cnf file, with --max-splits`,
    );
  }
  const frame = known ? frameAround(task, encoding, known) : frameWithin(task, Infinity, Infinity);
  return questionOf(task, options, frame, {
    countSplits: objective !== "depth" || splitLimitBites(task, frame),
    countLevels: objective.startsWith("depth"),
  });
}

function frameAround(task: Task, encoding: Encoding, { value, score }: Candidate): Frame {
  if (task.objective.startsWith("depth")) return frameWithin(task, score[0], Infinity);
  const splits = splitCount(value);
  // What a better tree could gain on `known`, to pay for further splits.
  const spare = task.objective === "size" ? 0 : score[0] - countingBound(task)[0];
  if (spare > 0)
    return frameWithin(
      task,
      Infinity,
      task.splitCost > 0 ? Math.floor(spare / task.splitCost) : Infinity,
    );
  const depth = encoding.limitsDepth ? Math.max(splits - 1, treeDepth(value)) : Infinity;
  return frameWithin(task, depth, splits);
}
