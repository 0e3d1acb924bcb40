import type { Dataset } from "../../../data/dataset.js";
import { indexOfMax } from "../../../support/numbers.js";
import { NEGATIVE, POSITIVE } from "./bounds.js";

export function classTotals({ classes, labels, weights }: Dataset): number[] {
  const totals = classes.map(() => 0);
  labels.forEach((label, row) => {
    totals[label] += weights[row];
  });
  return totals;
}

/** Of the classes that occur; the last one on a tie, so that 1 beats 0 and yes beats no. */
export function rarestClass(dataset: Dataset): string {
  const rarities = classTotals(dataset).map((total) => (total > 0 ? -total : -Infinity));
  return dataset.classes.toReversed()[indexOfMax(rarities.toReversed())];
}

/** The rows as negative and positive. */
export function oneAgainstRest(dataset: Dataset, positive: string): Dataset {
  const others = dataset.classes.filter((label) => label !== positive);
  return {
    ...dataset,
    classes: [others.length === 1 ? others[0] : `not ${positive}`, positive],
    labels: dataset.labels.map((label) =>
      dataset.classes[label] === positive ? POSITIVE : NEGATIVE,
    ),
  };
}
