import type { Dataset } from "../../data/dataset.js";
import { sum } from "../../support/numbers.js";
import { pricesOf } from "../prune/prices.js";
import type { EvaluateOptions } from "./options.js";
import { accuracyOf, balancedAccuracyOf, NO_ACCURACIES, type Scored, tallyOf } from "./results.js";

/** A fitted model that labels rows. */
export interface Fit {
  readonly method: string;
  readonly optimal: boolean;
  readonly size: number;
  readonly seconds: number;
  readonly rocArea?: number;
  predict(rows: Dataset): string[];
}

export interface Rows {
  readonly train: Dataset;
  readonly test: Dataset;
}

export function scoreFit(fit: Fit, { train, test }: Rows, options: EvaluateOptions): Scored {
  const { method, optimal, size, seconds, rocArea = Number.NaN } = fit;
  if (options.loss === "squared") {
    const [meanSquaredError, trainMeanSquaredError] = [test, train].map((rows) =>
      meanSquaredErrorOf(rows, fit.predict(rows)),
    );
    const scores = { ...NO_ACCURACIES, meanSquaredError, trainMeanSquaredError };
    return { result: { method, optimal, ...scores, size, seconds } };
  }
  const predicted = fit.predict(test);
  const prices = pricesOf(test, { costMatrix: options.costMatrix });
  const costs =
    prices &&
    predicted.map(
      (label, row) => prices[test.classes.indexOf(label)][test.labels[row]] * test.weights[row],
    );
  const tally = tallyOf(test, predicted);
  const result = {
    method,
    optimal,
    accuracy: accuracyOf(tally),
    balancedAccuracy: balancedAccuracyOf([tally]),
    trainAccuracy: accuracyOf(tallyOf(train, fit.predict(train))),
    size,
    seconds,
    ...(costs && { meanCost: sum(costs) / sum(test.weights) }),
    ...(!Number.isNaN(rocArea) && { rocArea }),
  };
  return { result, tally };
}

function meanSquaredErrorOf({ classes, labels, weights }: Dataset, predicted: string[]): number {
  const squared = (label: string, row: number): number =>
    weights[row] * (Number(label) - Number(classes[labels[row]])) ** 2;
  return sum(predicted.map(squared)) / sum(weights);
}
