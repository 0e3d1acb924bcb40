import type { StopReason } from "../../problem/outcome.js";
import { showTree } from "../../tree/show.js";
import { plain } from "../../tree/wording.js";
import type { TreeCount } from "./count.js";
import type { FairOutcome } from "./fair.js";
import type { ColumnImportance } from "./importance.js";
import { shortCost } from "./lines.js";

/** What a command prints: `text` or `json` as the result, and `notes` beside either. */
export interface Report {
  readonly text?: string;
  readonly json: string;
  readonly notes: readonly string[];
}

const CAUSES: Readonly<Partial<Record<StopReason, string>>> = {
  timeout: "The time limit was reached",
  aborted: "The run was interrupted",
  memory: "The set outgrew --memory",
};

export const causeText = (reason: StopReason): string => CAUSES[reason] ?? "The solver gave up";

/** Counts can pass 2^53, so they are written digit by digit rather than through a double. */
export function countReport(result: TreeCount): Report {
  const end = `"seconds":${result.seconds}}`;
  if (result.status === "exact") {
    const json = `{"status":"exact","count":${result.count},${end}`;
    return { text: String(result.count), json, notes: [] };
  }
  const { reason, atLeast } = result;
  return {
    json: `{"status":"unknown","reason":"${reason}","count":null,"atLeast":${atLeast},${end}`,
    notes: [`${causeText(reason)}, so the count is not known. It is at least ${atLeast}.`],
  };
}

export function importanceReport(result: ColumnImportance): Report {
  const lines = result.columns.map(
    ({ column, importance }) => `${plain(column)}\t${Number(importance.toPrecision(6))}`,
  );
  return {
    text: lines.length > 0 ? lines.join("\n") : undefined,
    json: JSON.stringify(result),
    notes: "reason" in result ? [`${causeText(result.reason)}, so columns are missing.`] : [],
  };
}

export function fairReport(result: FairOutcome): Report {
  const json = JSON.stringify(result);
  if (result.status === "infeasible") {
    return { json, notes: [], text: "infeasible: no tree of the set keeps to the gap" };
  }
  if (result.status === "unknown") {
    const text = `unknown: no fair tree found, lower bound ${result.lowerBound}`;
    return { json, notes: [`${causeText(result.reason)}.`], text };
  }
  const rates = result.rates.map(
    ({ group, rate }) => `${group === null ? "missing" : plain(String(group))} ${rate.toFixed(4)}`,
  );
  const lines = [
    showTree(result.tree),
    `optimal within the gap, cost ${shortCost(result.cost)}: errors ${result.errors}, leaves ${result.splits + 1}`,
    `gap ${result.gap.toFixed(4)}; true-positive rates: ${rates.join(", ")}`,
  ];
  return { json, notes: [], text: lines.join("\n") };
}
