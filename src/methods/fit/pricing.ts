// What predictions and tests cost, row by row. A prediction is a class's position, or a number.
import type { Dataset } from "../../data/dataset.js";
import { labelNumbers } from "../../problem/objectives/squared.js";
import { entryOf } from "../../problem/terms/combinations.js";
import { classFactors } from "../../problem/weights.js";
import { indexOfMax, sum } from "../../support/numbers.js";
import type { Leaf } from "../../tree/tree.js";
import { pricesOf } from "../prune/prices.js";
import type { FitProblem } from "./options.js";

export interface Pricing {
  /** The prediction that costs these rows least. */
  best(rows: Int32Array): number;
  predictionOf(leaf: Leaf): number;
  /** What is minimised, per unit of the row's weight, where its path costs `fee`. */
  loss(prediction: number, row: number, fee: number): number;
  /** What is reported, per unit of weight: 1 for a mistake, or the squared error. */
  error(prediction: number, row: number): number;
}

export function classPricing(dataset: Dataset, problem: FitProblem): Pricing {
  const { classes, labels, weights } = dataset;
  const prices = pricesOf(dataset, problem);
  const factors = classFactors(dataset, problem.classWeight);
  const error = (prediction: number, row: number): number => Number(prediction !== labels[row]);
  return {
    best(rows) {
      const totals = new Float64Array(classes.length);
      for (let at = 0; at < rows.length; at++) totals[labels[rows[at]]] += weights[rows[at]];
      const costOf = (price: number[]): number => sum(totals.map((total, at) => total * price[at]));
      return indexOfMax(prices?.map((price) => -costOf(price)) ?? totals);
    },
    predictionOf: ({ label }) => classes.indexOf(label),
    loss: (prediction, row, fee) =>
      (prices ? prices[prediction][labels[row]] : error(prediction, row)) +
      fee * factors[labels[row]],
    error,
  };
}

export function numberPricing(dataset: Dataset): Pricing {
  const { labels, weights } = dataset;
  const numbers = labelNumbers(dataset);
  const error = (prediction: number, row: number): number =>
    (prediction - numbers[labels[row]]) ** 2;
  return {
    best(rows) {
      let [total, weight] = [0, 0];
      for (let at = 0; at < rows.length; at++) {
        total += weights[rows[at]] * numbers[labels[rows[at]]];
        weight += weights[rows[at]];
      }
      return weight > 0 ? total / weight : 0;
    },
    predictionOf: ({ label }) => Number(label),
    loss: (prediction, row, fee) => error(prediction, row) + fee,
    error,
  };
}

/** What a row pays for a path that tests these columns: each fee once. */
export function feesFor(problem: FitProblem, tested: readonly string[]): number {
  const { fees = {}, feeGroups, chargeFees = true } = problem;
  const isDue = (name: string): boolean =>
    chargeFees && (entryOf(feeGroups, name) ?? [name]).some((column) => tested.includes(column));
  return sum(Object.entries(fees).map(([name, fee]) => (isDue(name) ? fee : 0)));
}
