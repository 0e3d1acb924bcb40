import type { Dataset } from "../../data/dataset.js";
import { sum } from "../../support/numbers.js";

/** The values that were taken from options that are lists. */
export type Settings = Readonly<Record<string, number | string>>;

/** Rows count by their weights. Numbers and densities have no accuracies, so those are NaN. */
export interface Scores {
  /** On the test rows, as is everything but `trainAccuracy`. */
  readonly accuracy: number;
  /** The mean of the accuracies on each class that is tested: in a summary, by any run. */
  readonly balancedAccuracy: number;
  readonly trainAccuracy: number;
  /** Splits, rules or boxes; for a density, its regions. */
  readonly size: number;
  readonly seconds: number;
  /** With a cost matrix: what a row costs, fees aside. */
  readonly meanCost?: number;
  /** With boxes, if the test rows hold both sides: the area under the ROC hull. */
  readonly rocArea?: number;
  /** With the squared loss. */
  readonly meanSquaredError?: number;
  readonly trainMeanSquaredError?: number;
  /** With densities: the mean natural logarithm of the density, over the rows where it is not 0. */
  readonly logLikelihood?: number;
  readonly trainLogLikelihood?: number;
  /** With densities: the share of the test rows whose density is 0. */
  readonly outside?: number;
}

export interface MethodResult extends Scores {
  /** The model's name, `greedy` or `uniform`, and `+prune` after pruning. */
  readonly method: string;
  /** Whether it is proven optimal on the training rows. */
  readonly optimal: boolean;
}

export interface EvaluationRun {
  readonly settings?: Settings;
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
  readonly settings?: Settings;
  readonly method: string;
  readonly runs: number;
  readonly optimalRuns: number;
  /** The sample standard deviation of `accuracy`, or what stands for it; 0 for one run. */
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

/** Per class, the weight of the rows, and of those that are labelled rightly. */
export interface Tally {
  readonly totals: readonly number[];
  readonly right: readonly number[];
}

export function tallyOf(
  { classes, labels, weights }: Dataset,
  predicted: readonly string[],
): Tally {
  const [totals, right] = [classes.map(() => 0), classes.map(() => 0)];
  labels.forEach((label, row) => {
    totals[label] += weights[row];
    if (predicted[row] === classes[label]) right[label] += weights[row];
  });
  return { totals, right };
}

export const accuracyOf = ({ totals, right }: Tally): number => sum(right) / sum(totals);

/** Each class's rows are pooled first: a class may be too rare to be in every fold. */
export function balancedAccuracyOf(tallies: readonly Tally[]): number {
  const recalls = (tallies[0]?.totals ?? []).map(
    (_, label) =>
      sum(tallies.map(({ right }) => right[label])) /
      sum(tallies.map(({ totals }) => totals[label])),
  );
  return mean(recalls.filter((recall) => !Number.isNaN(recall)));
}

export const NO_ACCURACIES = {
  accuracy: Number.NaN,
  balancedAccuracy: Number.NaN,
  trainAccuracy: Number.NaN,
};

/** A result, with the tally of its test rows if they have classes. */
export interface Scored {
  readonly result: MethodResult;
  readonly tally?: Tally;
}

/** What one run of one variant found. */
export interface Verdict {
  readonly status: EvaluationRun["status"];
  readonly scored: readonly Scored[];
  readonly notes: readonly string[];
}

const OPTIONAL_SCORES = [
  ...(["meanCost", "rocArea", "meanSquaredError", "trainMeanSquaredError"] as const),
  ...(["logLikelihood", "trainLogLikelihood", "outside"] as const),
];

/** Per method, the means over the runs of one variant. */
export function summaryOf(all: readonly Scored[]): MethodSummary[] {
  return [...new Set(all.map(({ result }) => result.method))].map((method) => {
    const own = all.filter(({ result }) => result.method === method);
    const results = own.map(({ result }) => result);
    const meanOf = (key: keyof Scores): number => mean(results.flatMap((each) => each[key] ?? []));
    const optional = OPTIONAL_SCORES.filter((key) => !Number.isNaN(meanOf(key)));
    const main = optional.find((key) => key === "meanSquaredError" || key === "logLikelihood");
    const values = results.flatMap((each) => each[main ?? "accuracy"] ?? []);
    const squares = sum(values.map((value) => (value - mean(values)) ** 2));
    return {
      method,
      runs: results.length,
      optimalRuns: results.filter(({ optimal }) => optimal).length,
      accuracy: meanOf("accuracy"),
      deviation: Math.sqrt(squares / Math.max(1, values.length - 1)),
      balancedAccuracy: balancedAccuracyOf(own.flatMap(({ tally }) => tally ?? [])),
      trainAccuracy: meanOf("trainAccuracy"),
      size: meanOf("size"),
      seconds: meanOf("seconds"),
      ...Object.fromEntries(optional.map((key) => [key, meanOf(key)])),
    };
  });
}
