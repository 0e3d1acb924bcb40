import type { FitOutcome, Outcome } from "treesat";
import { numberText, type Tone } from "./dom.js";

const REASONS = {
  timeout: "Out of time.",
  aborted: "Stopped.",
  memory: "Out of memory.",
  gap: "Close enough.",
  incomplete: "Not proven.",
};

const PROOFS = {
  size: "Within these limits, no tree without errors has fewer splits.",
  depth: "Within these limits, no tree without errors is shallower.",
  "depth-size":
    "Within these limits, no tree without errors is shallower, and none as shallow has fewer splits.",
  errors: "No tree within these limits costs less.",
};

/** An outcome in words. */
export function verdictOf(outcome: Outcome): [tone: Tone, headline: string, detail: string] {
  if (outcome.status === "optimal") return ["good", "Proven optimal.", PROOFS[outcome.objective]];
  if (outcome.status === "infeasible") {
    return [
      "unsure",
      "Proven impossible.",
      "No tree meets this goal. Loosen a limit, or allow errors.",
    ];
  }
  const bound =
    outcome.lowerBound > 0
      ? `It is proven that none costs less than ${numberText(outcome.lowerBound)}.`
      : "No lower bound is proven yet.";
  const detail =
    outcome.status === "feasible"
      ? `The best tree so far costs ${numberText(outcome.cost)}. ${bound}`
      : `No tree was found yet. ${bound}`;
  return ["unsure", REASONS[outcome.reason], detail];
}

export function fitVerdictOf({
  estimate,
  settings,
  status,
  interrupted,
}: FitOutcome): [headline: string, detail: string] {
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  let expected = "There was no time to rate it on held-out rows.";
  if (estimate?.accuracy !== undefined) {
    expected = `Expect ${percent(estimate.accuracy)} ± ${percent(estimate.standardError)} right on new rows.`;
  } else if (estimate) {
    expected = `Expect a mean squared error of ${numberText(estimate.meanSquaredError)} ± ${numberText(estimate.standardError)} on new rows.`;
  }
  const chosen = `a depth of at most ${settings.maxDepth ?? "any"} and a split cost of ${numberText(settings.splitPenalty)}`;
  return [
    `${interrupted ? "Stopped. " : ""}${expected}`,
    `The tree is ${status === "optimal" ? "proven optimal" : "the best found, but not proven,"} for ${chosen}.`,
  ];
}
