import type { Dataset } from "../../data/dataset.js";
import { sum } from "../../support/numbers.js";

/** Rows count by their weights. */
export interface Scores {
  /** On the test rows, as is everything but `trainAccuracy`. */
  readonly accuracy: number;
  /** The mean of the accuracies on each class that the test rows hold. */
  readonly balancedAccuracy: number;
  readonly trainAccuracy: number;
  /** Splits, rules or boxes. */
  readonly size: number;
  readonly seconds: number;
  /** With a cost matrix: what a row costs, fees aside. */
  readonly meanCost?: number;
  /** With boxes, if the test rows hold both sides: the area under the ROC hull. */
  readonly rocArea?: number;
}

export interface MethodResult extends Scores {
  /** The model's name or `greedy`, and `+prune` after pruning. */
  readonly method: string;
  /** Whether it is proven optimal on the training rows. */
  readonly optimal: boolean;
}

export interface EvaluationRun {
  /** Both count from 1. */
  readonly repeat: number;
  readonly fold: number;
  readonly trainRows: number;
  readonly testRows: number;
  /** The model's. Without a model, a run has no results. */
  readonly status: "optimal" | "feasible" | "infeasible" | "unknown";
  readonly results: readonly MethodResult[];
}

/** Means over the runs that have results. */
export interface MethodSummary extends Scores {
  readonly method: string;
  readonly runs: number;
  readonly optimalRuns: number;
  /** The sample standard deviation of `accuracy`; 0 for one run. */
  readonly deviation: number;
}

export interface Evaluation {
  /** `complete` if every run has results, `partial` if some do, and otherwise why none does. */
  readonly status: "complete" | "partial" | "infeasible" | "unknown";
  readonly reason?: "aborted";
  readonly summary: readonly MethodSummary[];
  readonly runs: readonly EvaluationRun[];
  readonly notes: readonly string[];
}

const mean = (values: readonly number[]): number => sum(values) / values.length;

export function accuracies(
  { classes, labels, weights }: Dataset,
  predicted: readonly string[],
): Pick<Scores, "accuracy" | "balancedAccuracy"> {
  const [totals, right] = [classes.map(() => 0), classes.map(() => 0)];
  labels.forEach((label, row) => {
    totals[label] += weights[row];
    if (predicted[row] === classes[label]) right[label] += weights[row];
  });
  const recalls = totals.flatMap((total, label) => (total > 0 ? [right[label] / total] : []));
  return { accuracy: sum(right) / sum(totals), balancedAccuracy: mean(recalls) };
}

export function summaryOf(runs: readonly EvaluationRun[]): MethodSummary[] {
  const all = runs.flatMap(({ results }) => results);
  return [...new Set(all.map(({ method }) => method))].map((method) => {
    const results = all.filter((result) => result.method === method);
    const meanOf = (key: keyof Scores): number => mean(results.flatMap((each) => each[key] ?? []));
    const accuracy = meanOf("accuracy");
    const squares = sum(results.map((each) => (each.accuracy - accuracy) ** 2));
    const optional = (["meanCost", "rocArea"] as const).filter((key) => !Number.isNaN(meanOf(key)));
    return {
      method,
      runs: results.length,
      optimalRuns: results.filter(({ optimal }) => optimal).length,
      accuracy,
      deviation: Math.sqrt(squares / Math.max(1, results.length - 1)),
      balancedAccuracy: meanOf("balancedAccuracy"),
      trainAccuracy: meanOf("trainAccuracy"),
      size: meanOf("size"),
      seconds: meanOf("seconds"),
      ...Object.fromEntries(optional.map((key) => [key, meanOf(key)])),
    };
  });
}
