import { defined, groupBy } from "../collections.js";
import { isSolved, type RunRecord } from "../record.js";
import type { Analysis } from "./analysis.js";
import { breakdownsOf, familyLabel, SIZE_MEASURES } from "./families.js";
import { type Group, type Instance, typicalSeconds } from "./instances.js";
import { type Standing, statistic } from "./standings.js";

export interface Cell {
  readonly text: string;
  /** Bold where the format can show it: the best of its row or column. */
  readonly best?: boolean;
  /** Faint where the format can show it. */
  readonly unsolved?: boolean;
}

/** The first column holds names; the others hold figures. */
export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

/** Three significant digits, or the whole number. */
export function figure(value: number | undefined): string {
  if (value === undefined) return "";
  if (value >= 99.95) return whole(value);
  return value < 0.001 ? value.toFixed(4) : value.toPrecision(3);
}

export const whole = (value: number | undefined): string =>
  value === undefined ? "" : Math.round(value).toLocaleString("en-US");

export const costText = (cost: number): string => String(Number(cost.toPrecision(10)));

interface Column {
  readonly name: string;
  text(standing: Standing): string;
  /** Less is better. */
  score?(standing: Standing): number | undefined;
}

function summaryColumns({ baseline }: Analysis, counting: boolean): Column[] {
  const ranked = (name: string, key: "par2" | "par10" | "primalIntegral"): Column => ({
    name,
    text: (standing) => figure(standing[key]),
    score: (standing) => standing[key],
  });
  return [
    { name: "contestant", text: ({ contestant }) => contestant },
    {
      name: counting ? "counted" : "solved",
      text: ({ solved, runs }) => `${solved}/${runs}`,
      score: ({ solved }) => -solved,
    },
    { name: "failed", text: ({ failed }) => (failed > 0 ? String(failed) : "") },
    ranked("PAR2 (s)", "par2"),
    ranked("PAR10 (s)", "par10"),
    ranked("CPI", "primalIntegral"),
    {
      name: `time / ${baseline}`,
      text: ({ ratio, ratioInstances, ratioIsLowerBound }) =>
        ratio ? `${ratioIsLowerBound ? ">" : ""}${figure(ratio)} (${ratioInstances})` : "",
    },
    { name: "variables", text: ({ variables }) => whole(variables) },
    { name: "clauses", text: ({ clauses }) => whole(clauses) },
    { name: "literals", text: ({ literals }) => whole(literals) },
    { name: "rows used", text: ({ rowsUsed }) => whole(rowsUsed) },
    { name: "conflicts", text: ({ conflicts }) => whole(conflicts) },
    { name: "peak MB", text: ({ peakMegabytes }) => (counting ? "" : whole(peakMegabytes)) },
  ];
}

/** Marks the least score, unless every one is the least. */
function isBest(score: number | undefined, scores: readonly (number | undefined)[]): boolean {
  const least = Math.min(...defined(scores));
  return score === least && scores.some((other) => other !== least);
}

export function summaryTable(analysis: Analysis, group: Group): Table {
  const standings = groupBy(analysis.standings, ({ problem }) => problem).get(group.name) ?? [];
  const columns = summaryColumns(analysis, group.mode === "count").filter((column) =>
    standings.some(column.text),
  );
  const rows = standings.map((standing) =>
    columns.map(({ text, score }) => ({
      text: text(standing),
      best: score && isBest(score(standing), standings.map(score)),
    })),
  );
  return { title: group.name, header: columns.map(({ name }) => name), rows };
}

/** Seconds, or literals where only sizes were counted, for each instance and contestant. */
export function instanceTable({ name, mode, instances, contestants }: Group): Table {
  const counting = mode === "count";
  const measure = (runs?: readonly RunRecord[]): number | undefined => {
    if (!runs?.every(isSolved)) return undefined;
    return counting ? statistic(runs[0], "literals") : typicalSeconds(runs);
  };
  const rows = instances.map((instance) => {
    const entries = contestants.map((contestant) => instance.runs.get(contestant));
    const values = entries.map(measure);
    const cells = values.map((value, at): Cell => {
      if (value === undefined) return { text: shortfallOf(entries[at]), unsolved: true };
      return { text: counting ? whole(value) : figure(value), best: isBest(value, values) };
    });
    return [{ text: instance.name }, ...(counting ? [] : [{ text: bestOf(instance) }]), ...cells];
  });
  const names = instances[0].expected === undefined ? ["data set", "cost"] : ["formula", "answer"];
  const header = [...names.slice(0, counting ? 1 : 2), ...contestants];
  return { title: `${name}: ${counting ? "literals" : "seconds"}`, header, rows };
}

/** One for each contestant that has recorded clause families. */
export const familyTables = (group: Group): Table[] =>
  breakdownsOf(group).map(({ contestant, families }) => ({
    title: `${group.name}: ${contestant}`,
    header: ["family", ...SIZE_MEASURES],
    rows: families.map((family) => [
      { text: familyLabel(family) },
      ...SIZE_MEASURES.map((measure) => ({ text: whole(family[measure]) })),
    ]),
  }));

function bestOf({ best, proven, expected, runs }: Instance): string {
  if (expected !== undefined) return String(expected);
  if (best !== undefined) return `${costText(best)}${proven ? "" : "?"}`;
  return [...runs.values()].flat().some(({ status }) => status === "infeasible") ? "no tree" : "?";
}

/** How far the runs of a contestant got that did not all finish. */
function shortfallOf(runs: readonly RunRecord[] | undefined): string {
  if (!runs) return "n/a";
  const solved = runs.filter(isSolved).length;
  if (solved > 0) return `${solved}/${runs.length} solved`;
  const [run] = runs.toSorted((a, b) => (a.cost ?? Infinity) - (b.cost ?? Infinity));
  if (run.status === "failed" || run.cost === undefined) {
    return run.status === "failed" && run.reason !== "memory" ? "failed" : (run.reason ?? "");
  }
  return `[${costText(run.lowerBound ?? 0)}, ${costText(run.cost)}]`;
}
