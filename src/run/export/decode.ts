import type { Encoding } from "../../../encodings/encoding.js";
import { isBuiltIn, loadEncoding } from "../../../encodings/registry.js";
import { questionOf } from "../../engines/sat/question.js";
import { withTiesByRowOrder } from "../../problem/conflicts.js";
import type { Outcome } from "../../problem/outcome.js";
import { allRows, majorityLeaf, type RankTree } from "../../problem/rank-tree.js";
import { candidateOf, costOf, countingBound } from "../../problem/score.js";
import { prepareTask, type Task } from "../../problem/task.js";
import type { Assignment } from "../../sat/cnf/assignment.js";
import { INPUT, type Input, nameOfInput } from "../../sat/cnf/input.js";
import {
  checkArgument,
  either,
  OBJECT,
  optional,
  PATH,
  shaped,
  TEXT,
} from "../../support/arguments.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { range } from "../../support/numbers.js";
import { IMPOSSIBLE, isBelow, type Score, Scoreboard } from "../../support/scoreboard.js";
import { outcomeOf } from "../outcome.js";
import type { TreeDetails } from "./details.js";
import { type AnswerOptions, type Exchange, type FormulaText, readExchange } from "./exchange.js";

export interface DecodeOptions extends AnswerOptions {
  /** For a formula from your own encoding: that encoding, or its module's path. */
  readonly encoding?: string | Encoding;
}

const ENCODED_TEXT = shaped("the result of encodeText", { text: TEXT, decoding: TEXT });

/**
 * Checks a solver's answer against the formula at `path`, or from `encodeText`, and re-scores its
 * tree on the data. `output` is the answer's path, or `{ text }`.
 * A faulty answer is an `InputError`.
 */
export async function decode(
  path: string | FormulaText,
  output: Input,
  options: DecodeOptions = {},
): Promise<Outcome> {
  checkArgument("decode", "path", path, either(PATH, ENCODED_TEXT));
  checkArgument("decode", "output", output, INPUT);
  checkArgument("decode", "options", options, OBJECT);
  checkArgument("decode", "decodingFile", options.decodingFile, optional(PATH));
  checkArgument("decode", "proof", options.proof, optional(INPUT));
  const exchange = await readExchange(path, output, options);
  if (exchange.subject !== "tree") {
    throw new InputError(
      `${nameOfInput(path, "the formula")}: it describes a ${exchange.subject}; decode it with treesat/models`,
    );
  }
  return decodeTree(exchange, options);
}

export async function decodeTree(exchange: Exchange, options: DecodeOptions): Promise<Outcome> {
  const started = performance.now();
  const { dataset, answer, source } = exchange;
  const details = exchange.details as TreeDetails;
  const { knownScore } = details;
  const prepared = prepareTask(dataset, details.problem, details.features);
  const task = details.ties
    ? prepared
    : { ...prepared, instance: withTiesByRowOrder(dataset, details.problem, prepared.instance) };
  const encoding = await encodingFor(details, options);
  const board = new Scoreboard<RankTree>();
  board.record({ encoding: encoding.name, ...exchange.size });
  const refuse = (claim: string): never => {
    throw new InputError(
      `${source}: it claims ${claim}, but the formula holds a tree of cost ` +
        `${costOf(task, knownScore ?? IMPOSSIBLE)}: it is wrong, or answers another formula`,
    );
  };

  if (answer.status === "unsatisfiable") {
    if (knownScore) refuse("that there is no model");
    board.raise(IMPOSSIBLE);
  } else board.raise(countingBound(task));
  if ("model" in answer) {
    const candidate = candidateOf(task, treeOf(answer.model, encoding, task, details));
    if (!candidate)
      throw new VerificationError(
        `the ${encoding.name} encoding decoded a tree that does not qualify`,
      );
    board.offer(candidate);
    // Formulas need not hold the lone leaf.
    if (exchange.dialect !== "cnf") board.offer(candidateOf(task, loneLeaf(task)));
    if (answer.status === "optimum" || details.question.splits === 0) {
      // A robust formula underrates trees that other shifts would hurt, so it gives only a bound.
      const unit = details.question.splits + 1;
      const partial = task.terms?.shifts && unit > 1;
      const bound: Score = partial
        ? [Math.floor(answer.cost / unit), answer.cost % unit]
        : board.upperBound;
      if (knownScore && isBelow(knownScore, bound)) refuse("an optimum");
      board.raise(isBelow(bound, board.upperBound) ? bound : board.upperBound);
    }
  }
  const outcome = outcomeOf(dataset, task, board, "incomplete", started);
  return { ...outcome, notes: [...outcome.notes, ...exchange.notes] };
}

const loneLeaf = ({ instance }: Task): RankTree => majorityLeaf(instance, allRows(instance));

function treeOf(
  model: Assignment,
  encoding: Encoding,
  task: Task,
  { question }: TreeDetails,
): RankTree {
  if (question.splits === 0) return loneLeaf(task);
  const asked = questionOf(task, question.options, question, question);
  return encoding.decode(model, asked, range(task.instance.rowCount));
}

async function encodingFor(details: TreeDetails, options: DecodeOptions): Promise<Encoding> {
  if (options.encoding === undefined && !(details.builtIn && isBuiltIn(details.encoding))) {
    throw new InputError(
      `the formula comes from your encoding "${details.encoding}"; name its module with --encoding`,
    );
  }
  const encoding = await loadEncoding(options.encoding ?? details.encoding);
  if (encoding.name === details.encoding) return encoding;
  throw new InputError(
    `the formula comes from the ${details.encoding} encoding, not ${encoding.name}`,
  );
}
