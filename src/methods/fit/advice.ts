// What the command tells someone who asked for a pure tree, and may be better served by `fit`.
import type { Outcome } from "../../problem/outcome.js";
import type { Objective } from "../../problem/problem.js";

/** A pure search that lasts this long is worth a word. */
export const PATIENCE_SECONDS = 3;

const FOR_NOISY_DATA =
  "A pure tree gets every row right, noise included. For noisy data, `treesat fit` finds a small " +
  "tree that predicts well, and --objective errors --max-depth D the best of a given depth.";

interface Bounds {
  readonly cost?: number;
  readonly lowerBound: number;
}

function boundsText(objective: Objective, { cost, lowerBound }: Bounds): string {
  const sized = (amount: number): string =>
    objective === "depth" ? `depth ${amount}` : `${amount} ${amount === 1 ? "split" : "splits"}`;
  const which = objective === "depth-size" ? "one of the least depth" : "any";
  const best =
    cost === undefined ? "No pure tree is found yet" : `The best tree has ${sized(cost)}`;
  return `${best}; the lower bound proves that ${which} needs at least ${sized(lowerBound)}.`;
}

/** For a run that is still going. */
export const adviceWhileWaiting = (objective: Objective, bounds: Bounds): string[] => [
  `Still searching. ${boundsText(objective, bounds)}`,
  "The search ends when the two meet. Ctrl-C stops it and keeps the best tree.",
  FOR_NOISY_DATA,
];

/** For a run that ended without a tree, or at its time limit without a proof. */
export function adviceAfter(outcome: Outcome): string[] {
  if (outcome.objective === "errors" || outcome.status === "optimal") return [];
  if (outcome.status === "infeasible") return [FOR_NOISY_DATA];
  if (outcome.status === "feasible" && outcome.reason !== "timeout") return [];
  return [boundsText(outcome.objective, outcome), FOR_NOISY_DATA];
}
