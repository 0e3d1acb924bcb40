import { amountText, columnsText } from "../../tree/wording.js";
import type { Evaluation, MethodSummary } from "./results.js";

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** A column is left out if no method has a figure for it. */
const COLUMNS: Readonly<Record<string, (summary: MethodSummary) => string | undefined>> = {
  method: ({ method }) => method,
  accuracy: ({ accuracy }) => percent(accuracy),
  deviation: ({ deviation, runs }) => (runs > 1 ? percent(deviation) : undefined),
  balanced: ({ balancedAccuracy }) => percent(balancedAccuracy),
  "mean cost": ({ meanCost }) => (meanCost === undefined ? undefined : amountText(meanCost)),
  "ROC hull": ({ rocArea }) => rocArea?.toFixed(3),
  training: ({ trainAccuracy }) => percent(trainAccuracy),
  size: ({ size }) => size.toFixed(1),
  optimal: ({ method, optimalRuns, runs }) =>
    /greedy|prune/.test(method) ? undefined : `${optimalRuns}/${runs}`,
  seconds: ({ seconds }) => seconds.toFixed(2),
};

export function evaluationText({ status, summary }: Evaluation): string {
  if (summary.length === 0) return `${status}: no run gave a model`;
  const shown = Object.entries(COLUMNS).filter(([, cell]) => summary.some(cell));
  const rows = summary.map((each) => shown.map(([, cell]) => cell(each) ?? "-"));
  return columnsText([shown.map(([name]) => name), ...rows], 1);
}
