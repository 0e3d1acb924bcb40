import { flagOf } from "../../support/option-table.js";
import { amountText, columnsText } from "../../tree/wording.js";
import type { Evaluation, MethodSummary } from "./results.js";

const percent = (share = Number.NaN): string | undefined =>
  Number.isNaN(share) ? undefined : `${(100 * share).toFixed(1)}%`;

const figure = (value?: number): string | undefined =>
  value === undefined ? undefined : String(Number(value.toPrecision(4)));

type Cell = (summary: MethodSummary) => string | undefined;

/** A column is left out if no method has a figure for it. */
const COLUMNS: Readonly<Record<string, Cell>> = {
  accuracy: ({ accuracy }) => percent(accuracy),
  "mean squared error": ({ meanSquaredError }) => figure(meanSquaredError),
  "log-likelihood": ({ logLikelihood }) => figure(logLikelihood),
  deviation: ({ deviation, runs, accuracy }) =>
    runs > 1 ? (Number.isNaN(accuracy) ? figure : percent)(deviation) : undefined,
  balanced: ({ balancedAccuracy }) => percent(balancedAccuracy),
  outside: ({ outside }) => percent(outside),
  "mean cost": ({ meanCost }) => (meanCost === undefined ? undefined : amountText(meanCost)),
  "ROC hull": ({ rocArea }) => rocArea?.toFixed(3),
  training: (each) =>
    percent(each.trainAccuracy) ?? figure(each.trainMeanSquaredError ?? each.trainLogLikelihood),
  size: ({ size }) => size.toFixed(1),
  optimal: ({ method, optimalRuns, runs }) =>
    /greedy|prune|uniform/.test(method) ? undefined : `${optimalRuns}/${runs}`,
  seconds: ({ seconds }) => seconds.toFixed(2),
};

export function evaluationText({ status, reason, summary }: Evaluation): string {
  if (summary.length === 0) {
    return `${status}: ${reason ? "interrupted before any run" : "no run"} gave a model`;
  }
  const varied = Object.keys(summary[0].settings ?? {}).map((key): [string, Cell] => [
    flagOf(key).slice(2),
    ({ settings }) => String(settings?.[key]),
  ]);
  const shown: [string, Cell][] = [
    ["method", ({ method }) => method],
    ...varied,
    ...Object.entries(COLUMNS).filter(([, cell]) => summary.some(cell)),
  ];
  const rows = summary.map((each) => shown.map(([, cell]) => cell(each) ?? "-"));
  return columnsText([shown.map(([name]) => name), ...rows], 1);
}
