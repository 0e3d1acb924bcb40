import type { Dataset } from "../../data/dataset.js";
import type { EvaluateGrid, EvaluateOptions } from "./options.js";
import type { Evaluation } from "./results.js";

export type { EvaluateOptions, Evaluation };

/**
 * Fits a model and a greedy tree on seeded, stratified splits, and scores both on the held-out
 * rows. Thresholds, bins and categories come from the training rows alone.
 */
export async function evaluate(dataset: Dataset, options?: EvaluateGrid): Promise<Evaluation> {
  return (await import("./evaluate.js")).evaluate(dataset, options);
}
