// Whether the labels are classes or numbers, where the caller has not said.
import { cite } from "../../data/cells.js";
import type { Dataset } from "../../data/dataset.js";
import type { FitProblem } from "./options.js";

/** Options that make sense for classes alone. */
const CLASS_KEYS = ["classWeight", "costMatrix", "score", "positive"] as const;

/** Whole numbers are codes of classes, unless there are many, or few rows to each. */
function isContinuous({ classes, labels }: Dataset): boolean {
  const numbers = classes.map((label) => (label.trim() === "" ? Number.NaN : Number(label)));
  if (!numbers.every(Number.isFinite)) return false;
  const { length } = numbers;
  if (!numbers.every(Number.isInteger)) return length >= 5;
  return length > 30 || (length >= 8 && length > labels.length / 2);
}

export function lossFor(dataset: Dataset, problem: FitProblem): "errors" | "squared" {
  const forClasses = CLASS_KEYS.some((key) => problem[key] !== undefined);
  return problem.loss ?? (!forClasses && isContinuous(dataset) ? "squared" : "errors");
}

export function lossNotes(dataset: Dataset, problem: FitProblem): string[] {
  if (problem.loss !== undefined || lossFor(dataset, problem) === "errors") return [];
  return [
    `The label ${cite(dataset.target)} looks continuous, so the tree predicts a number; ` +
      "--loss errors treats its values as classes.",
  ];
}
