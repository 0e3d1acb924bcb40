import type { FitProgress, FitSettings } from "./options.js";
import type { FitOutcome } from "./outcome.js";

const settingsText = ({ maxDepth, splitPenalty }: Partial<FitSettings>): string =>
  `${maxDepth === undefined ? "any depth" : `depth ${maxDepth}`} and split penalty ${splitPenalty}`;

const figure = (value: number, digits: number): number => Number(value.toPrecision(digits));

export function progressText(progress: FitProgress | undefined): string {
  if (!progress) return "growing greedy trees";
  const { stage, searches, settings, cost, lowerBound = 0 } = progress;
  if (stage === "tuning") return `${searches} searches; best so far: ${settingsText(settings)}`;
  const best = cost === undefined ? "none" : figure(cost, 7);
  return `solving for ${settingsText(settings)}: best ${best}, lower bound ${figure(lowerBound, 7)}`;
}

function estimateText({ estimate }: FitOutcome): string {
  if (!estimate)
    return "There is no estimate for new rows: no search gave a tree on every fold in time.";
  const { accuracy, meanSquaredError = 0, standardError, meanCost, folds, rows } = estimate;
  const score =
    accuracy === undefined
      ? `mean squared error on new rows: ${figure(meanSquaredError, 4)} ± ${figure(standardError, 2)}`
      : `accuracy on new rows: ${(100 * accuracy).toFixed(1)}% ± ${(100 * standardError).toFixed(1)}%`;
  const cost = meanCost === undefined ? "" : `, at a mean cost of ${figure(meanCost, 4)}`;
  return `Expected ${score}${cost} (${rows} rows held out${folds > 1 ? ` in ${folds} folds` : ""}).`;
}

/** What follows the tree. `command` is the `solve` command for the chosen settings. */
export function fitText(outcome: FitOutcome, command: string): string {
  const chosen = `Cross-validation chose ${settingsText(outcome.settings)}`;
  const proof = {
    optimal: "the tree is proven optimal for them",
    feasible: "the tree is the best found for them, but not proven optimal",
    infeasible: "no tree meets the constraints",
    unknown: "no tree was found in time",
  }[outcome.status];
  const repeats =
    outcome.status === "optimal"
      ? "To repeat it"
      : "To search again (a longer limit may do better)";
  return [`${chosen}; ${proof}.`, estimateText(outcome), `${repeats}:`, `  ${command}`].join("\n");
}
