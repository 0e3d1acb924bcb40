// The CNF that says "a strictly better tree exists". This is the one part of `verify` that runs
// an encoding, and a refutation of it proves a tree optimal only if that encoding is right.
import type { Encoder, Encoding, Question } from "../../encodings/encoding.js";
import { isBuiltIn, loadEncoding } from "../../encodings/registry.js";
import {
  checkSupport,
  describeSize,
  type Frame,
  frameWithin,
  questionOf,
  splitLimitBites,
} from "../engines/sat/question.js";
import { createHash } from "../host/bytes.js";
import { checkEngine } from "../problem/engines.js";
import { allRows, majorityLeaf } from "../problem/rank-tree.js";
import { candidateOf, countingBound } from "../problem/score.js";
import type { Task } from "../problem/task.js";
import { atMost } from "../sat/cnf/cardinality.js";
import type { CardinalityMethod, Formula } from "../sat/cnf/formula.js";
import { buildInto } from "../sat/cnf/formula-file.js";
import { type Lit, not, type Term } from "../sat/cnf/literal.js";
import { ClauseList } from "../sat/cnf/sink.js";
import { InputError } from "../support/errors.js";
import { IMPOSSIBLE, isBelow, OutOfMemory, type Score } from "../support/scoreboard.js";
import type { FormulaRecipe } from "./certificate.js";

/** What the formula states in full. An option that is not listed cannot be certified. */
export const FORMULA_PROBLEM_KEYS: readonly string[] = `objective maxDepth maxSplits splitPenalty
  conflicts classWeight binarize bins coding costMatrix fees feeGroups chargeFees leafPenalty minLeaf
  minClassSupport maxLeafErrors minEntropy maxImbalance minBalance maxPathCost maxColumnTests forbid
  maxErrors`.split(/\s+/);

const MOST_LITERALS = 1e8;

type Recipe = Omit<FormulaRecipe, "sha256">;

/** A certificate must never make `verify` load code. */
export function builtInName(encoding: unknown): string {
  if (typeof encoding === "string" && isBuiltIn(encoding)) return encoding;
  throw new InputError("--encoding must be one that is built in, which verify can build again");
}

/** Refuses, by name, a task that the recipe's encoding cannot state. */
export async function encodingFor(
  task: Task,
  recipe: Recipe,
): Promise<{ encoding: Encoding; options: Question["options"] }> {
  const encoding = await loadEncoding(builtInName(recipe.encoding));
  checkEngine(task, "sat");
  return { encoding, options: checkSupport(encoding, task, recipe.encodingOptions) };
}

/**
 * Satisfiable if some tree costs less than `score` does; for `IMPOSSIBLE`, if there is any tree.
 * There is no task where rows that no test tells apart rule out every tree.
 */
export async function betterTreeFormula(
  task: Task | undefined,
  score: Score,
  recipe: Recipe,
  signal?: AbortSignal,
): Promise<ClauseList> {
  const clauses = new ClauseList();
  if (!task) {
    clauses.add([]);
    return clauses;
  }
  // For `errors` the second number only breaks ties, and is no part of the cost.
  const target: Score = task.objective === "errors" && score[0] < Infinity ? [score[0], 0] : score;
  // An encoding need not hold the lone leaf. No clauses at all are satisfiable.
  const leaf = candidateOf(task, majorityLeaf(task.instance, allRows(task.instance)));
  if (leaf && isBelow(leaf.score, target)) return clauses;
  const frame = isBelow(countingBound(task), target) ? frameBelow(task, target) : undefined;
  if (!frame || frame.splits <= 0) {
    clauses.add([]);
    return clauses;
  }

  const { encoding, options } = await encodingFor(task, recipe);
  const question = questionOf(task, options, frame, {
    countSplits: task.objective === "depth" ? splitLimitBites(task, frame) : encoding.countsSplits,
    countLevels: task.objective === "depth-size" && target[0] === frame.depth,
  });
  const literals = encoding.estimateLiterals?.(question, task.instance.rowCount) ?? 0;
  const tooLarge = (count: number): OutOfMemory =>
    new OutOfMemory(`${describeSize(encoding, frame, count, 4 * count)}, past the limit of 10^8`);
  if (literals > MOST_LITERALS) throw tooLarge(literals);

  const penalties: Term[] = [];
  const soft: [clause: Lit[], weight: number, group?: number][] = [];
  let written = 0;
  const sink = {
    add(clause: readonly Lit[]): void {
      written += clause.length;
      if (written > MOST_LITERALS) throw tooLarge(written);
      clauses.add(clause);
    },
    soft: (clause: readonly Lit[], weight: number, group?: number): void =>
      void soft.push([[...clause], weight, group]),
  };
  function* build(formula: Formula): Generator<void> {
    formula.keepsSubtotals = true;
    const encoder = encoding.build(formula, question);
    for (let row = 0; row < question.instance.rowCount; row++) yield encoder.addRow(row);
    encoder.terms?.complete?.();
    for (const [clause, weight, group] of soft) {
      const lit = clause.length === 1 ? not(clause[0]) : formula.fresh();
      if (clause.length > 1) formula.add([...clause, lit]);
      penalties.push({ lit, weight, group });
    }
    boundCost(formula, encoder, question, penalties, target);
  }
  const cardinality = recipe.cardinality as CardinalityMethod | undefined;
  await buildInto(sink, build, { cardinality, signal });
  return clauses;
}

/** The least frame that holds every tree which scores below the target. */
function frameBelow(task: Task, target: Score): Frame {
  const [cost, fewest] = target;
  if (!isBelow(target, IMPOSSIBLE)) return frameWithin(task, Infinity, Infinity);
  if (task.objective === "size") return frameWithin(task, Infinity, cost - 1);
  if (task.objective === "depth") return frameWithin(task, cost - 1, Infinity);
  if (task.objective === "depth-size") {
    return frameWithin(task, cost, Math.max(fewest - 1, 2 ** (cost - 1) - 1));
  }
  const spare = cost - 1 - countingBound(task)[0];
  const affordable = task.splitCost > 0 ? Math.floor(spare / task.splitCost) : Infinity;
  return frameWithin(task, Infinity, affordable);
}

function boundCost(
  formula: Formula,
  encoder: Encoder,
  { task, depth, splits: maxSplits, countSplits, countLevels }: Question,
  penalties: readonly Term[],
  [cost, fewest]: Score,
): void {
  // Where an encoding offers no literals the formula is only weaker, which is safe.
  const splits = (countSplits && encoder.splits) || [];
  atMost(formula, splits, maxSplits);
  if (countLevels && encoder.levels) {
    atMost(formula, splits, fewest - 1, { when: encoder.levels[depth - 1] });
  }
  if (task.objective === "errors" && cost < Infinity) {
    const terms = [...penalties, ...splits.map((lit) => ({ lit, weight: task.splitCost }))];
    atMost(formula, terms, cost - 1 - (encoder.terms?.offset ?? 0));
  }
}

export function digestOf({ flat }: ClauseList): string {
  const bytes = new Uint8Array(flat.buffer, flat.byteOffset, flat.byteLength);
  return createHash("sha256").update(bytes).digest("hex");
}
