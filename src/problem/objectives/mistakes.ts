import { indexOfMax } from "../../support/numbers.js";
import type { Instance } from "../instance.js";
import type { Tallies, Tally } from "../terms/tally.js";
import { priceOf, type Terms } from "../terms/terms.js";
import type { Loss } from "./loss.js";

/** Each row pays for its label: the price of an error, or the entry of a cost matrix. */
export function mistakesLoss(instance: Instance, terms: Terms, tallies: Tallies): Loss {
  const { regrets, errorPrice, masses, counts } = terms;
  const { classCount } = instance;
  const countsErrors = !regrets && masses.every((mass, row) => mass === counts[row]);
  return {
    costOf(tally, label) {
      if (!regrets) return (tallies.massOf(tally) - tally[label]) * errorPrice;
      let cost = 0;
      for (let truth = 0; truth < classCount; truth++) cost += tally[truth] * regrets[truth][label];
      return cost;
    },
    floors: () => pointFloors(instance, terms),
    leastAfterSplit: countsErrors
      ? (tally, minLeaf) => (minLeaf - largestMinority(tally, classCount)) * errorPrice
      : undefined,
  };
}

function largestMinority(tally: Tally, classCount: number): number {
  const majority = indexOfMax(tally, classCount);
  let largest = 0;
  for (let label = 0; label < classCount; label++) {
    if (label !== majority && tally[label] > largest) largest = tally[label];
  }
  return largest;
}

/** What the rows of each point cost under the label that suits them best. */
function pointFloors(instance: Instance, terms: Terms): Float64Array {
  const { points, pointCount, labels, rowCount, classCount } = instance;
  const floors = new Float64Array(rowCount);
  if (pointCount === rowCount) return floors;
  const least = new Float64Array(pointCount).fill(Infinity);
  const costs = new Float64Array(pointCount);
  for (let label = 0; label < classCount; label++) {
    costs.fill(0);
    for (let row = 0; row < rowCount; row++) {
      costs[points[row]] += terms.masses[row] * priceOf(terms, labels[row], label);
    }
    for (let at = 0; at < pointCount; at++) least[at] = Math.min(least[at], costs[at]);
  }
  // The first row of a point carries all of it.
  for (let row = 0; row < rowCount; row++) {
    floors[row] = least[points[row]];
    least[points[row]] = 0;
  }
  return floors;
}
