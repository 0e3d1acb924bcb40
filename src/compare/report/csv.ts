import { isSolved, type RunRecord } from "../record.js";
import type { Analysis } from "./analysis.js";
import { typicalSeconds } from "./instances.js";
import { COUNTERS, type Standing } from "./standings.js";

const STANDING_COLUMNS: readonly (keyof Standing)[] = [
  ...(["problem", "contestant", "runs", "solved", "failed", "par2", "par10"] as const),
  ...(["primalIntegral", "ratio", "ratioInstances", "ratioIsLowerBound"] as const),
  ...(["variables", "clauses", "literals", "rowsUsed", "peakMegabytes"] as const),
  ...COUNTERS,
];

const RUN_COLUMNS = `dataset problem contestant seed status reason cost lowerBound reference splits
  depth errors seconds wallSeconds cpuSeconds peakMegabytes timeLimit variables clauses literals
  rows rowsUsed encodeSeconds solveSeconds message expected conflicts decisions propagations`.split(
  /\s+/,
);

const INSTANCE_COLUMNS = "dataset problem contestant runs solved seconds best proven".split(" ");

const FAMILY_COLUMNS =
  "dataset problem contestant seed family equation variables clauses literals".split(" ");

export const summaryCsv = ({ standings }: Analysis): string => csv(STANDING_COLUMNS, standings);

const flattened = (run: RunRecord): object => ({ ...run.statistics, ...run, problem: run.group });

export const runsCsv = ({ records }: Analysis): string => csv(RUN_COLUMNS, records.map(flattened));

export function familiesCsv({ records }: Analysis): string {
  const rows = records.flatMap(({ dataset, group, contestant, seed, families = [] }) =>
    families.map((size) => ({
      dataset,
      problem: group,
      contestant,
      seed,
      family: size.name,
      ...size,
    })),
  );
  return csv(FAMILY_COLUMNS, rows);
}

export function instancesCsv({ groups }: Analysis): string {
  const rows = groups
    .flatMap(({ instances }) => instances)
    .flatMap(({ name, group, best, proven, runs: byContestant }) =>
      [...byContestant].map(([contestant, runs]) => ({
        ...{ dataset: name, problem: group, contestant, best, proven },
        runs: runs.length,
        solved: runs.filter(isSolved).length,
        seconds: typicalSeconds(runs),
      })),
    );
  return csv(INSTANCE_COLUMNS, rows);
}

export function csv(columns: readonly string[], rows: readonly object[]): string {
  const lines = [columns, ...rows.map((row) => columns.map((key) => Reflect.get(row, key)))];
  return lines.map((line) => `${line.map(field).join(",")}\n`).join("");
}

function field(value: unknown): string {
  if (typeof value === "number") return String(Number(value.toPrecision(12)));
  // A spreadsheet would run text that starts like a formula.
  const text = String(value ?? "").replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
