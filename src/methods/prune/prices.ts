import type { Dataset } from "../../data/dataset.js";
import type { Problem } from "../../problem/problem.js";
import { classNamed, entryOf } from "../../problem/terms/combinations.js";
import { classFactors } from "../../problem/weights.js";

/** Per prediction and true class, what a row costs; undefined if every mistake costs 1. */
export function pricesOf(
  dataset: Dataset,
  { costMatrix, classWeight }: Pick<Problem, "costMatrix" | "classWeight">,
): number[][] | undefined {
  if (costMatrix === undefined && classWeight === undefined) return undefined;
  for (const [truth, row] of Object.entries(costMatrix ?? {})) {
    for (const name of [truth, ...Object.keys(row)]) classNamed(dataset, name, "costMatrix");
  }
  const factors = classFactors(dataset, classWeight);
  return dataset.classes.map((label) =>
    dataset.classes.map(
      (truth, at) =>
        factors[at] * (entryOf(entryOf(costMatrix, truth), label) ?? Number(label !== truth)),
    ),
  );
}
