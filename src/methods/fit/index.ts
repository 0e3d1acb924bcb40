import type { Dataset } from "../../data/dataset.js";
import type { FitOptions, FitProgress } from "./options.js";
import type { FitOutcome } from "./outcome.js";

export type { FitOptions, FitOutcome, FitProgress };

/**
 * A tree that predicts well: chooses the depth and the split penalty by cross-validation, then
 * solves for them on all rows, all within `timeLimit`.
 */
export async function fit(dataset: Dataset, options?: FitOptions): Promise<FitOutcome> {
  return (await import("./fit.js")).fit(dataset, options);
}

export { fitSvg } from "./svg.js";
