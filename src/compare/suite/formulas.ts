// The three formulas around a proven optimum. They depend on its value alone, and not on the tree
// that the search happened to find first, so neither timing nor threads can change them.

import type { Encoding, Question } from "../../../encodings/encoding.js";
import type { Dataset } from "../../data/dataset.js";
import { checkSupport } from "../../engines/sat/question.js";
import type { TreeFigures } from "../../problem/outcome.js";
import type { Problem } from "../../problem/problem.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { existenceQuestion, optimumQuestion } from "../../run/export/plan.js";
import { Formula } from "../../sat/cnf/formula.js";
import { InfeasibleError, InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import { isEncodingFault } from "../checks.js";
import type { Answer } from "../record.js";
import { DEFAULT_MAX_LITERALS, type SuiteObjective, type SuiteOptions } from "./options.js";

export type SuiteProblem = Problem & { readonly objective: SuiteObjective };

export const KINDS = ["sat", "unsat", "maxsat"] as const;

export type Kind = (typeof KINDS)[number];

export interface Posed {
  readonly question: Question;
  /** The most splits, levels or errors that a model may have. */
  readonly bound?: number;
}

export const TOO_LARGE = Symbol("too large");

/** Undefined where there is nothing to ask, and words for a note if the encoding cannot ask it. */
export function pose(
  kind: Kind,
  sample: Dataset,
  problem: SuiteProblem,
  optimum: number,
  encoding: Encoding,
  { encodingOptions, maxLiterals = DEFAULT_MAX_LITERALS }: SuiteOptions,
): Posed | string | typeof TOO_LARGE | undefined {
  const bound = boundOf(kind, problem, optimum);
  if (bound !== undefined && bound < 0) return undefined;
  const what = `${kind === "maxsat" ? "WCNF" : "CNF"} for ${problem.objective}`;
  let task: Task;
  let question: Question;
  try {
    task = prepareTask(sample, bound === undefined ? problem : bounded(problem, bound));
    const ask = kind === "maxsat" ? optimumQuestion : existenceQuestion;
    question = ask(task, encoding, checkSupport(encoding, task), undefined);
  } catch (error) {
    // Equal rows with different labels rule out "no errors" before there is any formula.
    if (error instanceof InfeasibleError) return undefined;
    if (!(error instanceof InputError) || isEncodingFault(error)) throw error;
    const [reason] = error.message.split(/;|, so /);
    return `${what}, as ${reason}`;
  }
  // A slip in these options is an error, and no reason to leave a formula out.
  question = { ...question, options: checkSupport(encoding, task, encodingOptions) };
  const literals = question.splits && encoding.estimateLiterals?.(question, task.instance.rowCount);
  if ((literals ?? 0) > maxLiterals) return TOO_LARGE;
  if (question.countLevels && !encoding.build(new Formula(), question).levels) {
    return `${what}, as the ${encoding.name} encoding has no levels to minimise`;
  }
  return { question, bound };
}

function boundOf(kind: Kind, { objective }: SuiteProblem, optimum: number): number | undefined {
  if (kind !== "maxsat") return kind === "sat" ? optimum : optimum - 1;
  // With room for a worse tree, a solver's first model need not be the best.
  return objective === "errors" ? undefined : optimum + 1;
}

function bounded(problem: SuiteProblem, bound: number): Problem {
  const { objective, maxDepth = Infinity } = problem;
  if (objective === "size") return { ...problem, maxSplits: bound };
  if (objective === "depth") return { ...problem, maxDepth: Math.min(bound, maxDepth) };
  return { ...problem, objective: "depth", maxErrors: bound };
}

/** For a WCNF, the weight that `buildWhole`'s soft clauses give the optimal tree. */
export function answerTo(
  kind: Kind,
  encoding: Encoding,
  question: Question,
  { cost, splits }: TreeFigures,
): Answer {
  if (kind !== "maxsat") return kind === "sat" ? "SAT" : "UNSAT";
  if (question.objective === "depth") return cost;
  if (question.objective === "errors") return (question.splits + 1) * cost + splits;
  const { splitWeights } = encoding.build(new Formula(), question);
  return splitWeights ? sum(splitWeights.slice(0, splits)) : splits;
}
