import type { Dataset } from "../../../data/dataset.js";
import type { Instance } from "../../../problem/instance.js";
import type { Assignment } from "../../../sat/cnf/assignment.js";
import type { Formula } from "../../../sat/cnf/formula.js";
import { InputError } from "../../../support/errors.js";
import { commonScale, gcd, sum } from "../../../support/numbers.js";
import type { ModelRun, Restatement } from "../run.js";
import type { ListTask, RankList } from "./task.js";

export type Subject = "rule-list" | "boxes";

/** The weighted MaxSAT form of a task. Its optimum is the score less `points.unavoidable`. */
export interface ListForm<Task extends ListTask = ListTask> {
  estimateLiterals(task: Task, positions: number): number;
  /** It yields wherever it may be interrupted. */
  encode(formula: Formula, task: Task, positions: number): Generator<void>;
  decode(model: Assignment, task: Task): RankList;
}

export const loadForm = async (subject: Subject): Promise<ListForm> =>
  (await (subject === "boxes" ? import("../boxes/form.js") : import("../rules/form.js"))).form;

/** A data set and options, resolved for the engines. */
export interface ListProblem<Figures> extends Restatement<RankList, Figures> {
  readonly subject: Subject;
  readonly dataset: Dataset;
  /** The rows and features behind `task.points`, for naming them. */
  readonly instance: Instance;
  readonly task: ListTask;
  /** The options as JSON, from which `decode` prepares the problem again. */
  readonly options: object;
  /** Posts the empty list, then what the heuristics find. */
  warmStart(run: ModelRun<RankList>): Promise<void>;
}

/**
 * Whole costs from whole row weights, where a rule costs `penalty` times `unit` of that weight.
 * `scale` is what `unit` has become.
 */
export function wholeCosts(
  rowWeights: Float64Array,
  unit: number,
  penalty: number,
  flag: string,
): { weights: Float64Array; price: number; scale: number } {
  const denominator = commonScale([penalty], flag);
  const numerator = Math.round(penalty * denominator) * unit;
  const divisor = gcd(numerator, denominator);
  const [factor, price] = [denominator / divisor, numerator / divisor];
  if (Math.max(sum(rowWeights) * factor, numerator) > 2 ** 50) {
    throw new InputError(`${flag}: with these weights it is too large or fine to count exactly`);
  }
  return { weights: rowWeights.map((weight) => weight * factor), price, scale: unit * factor };
}
