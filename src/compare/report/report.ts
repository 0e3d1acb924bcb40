import { extname } from "../../host/paths.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, choice, type OptionTable, text } from "../../support/option-table.js";
import { defined } from "../collections.js";
import { WINDOW } from "../experiment.js";
import { SELECTION_OPTIONS, type Selection } from "../options.js";
import type { RunRecord } from "../record.js";
import { checkRecords } from "../results.js";
import { type Analysis, analyse, type Summary } from "./analysis.js";
import { familiesCsv, instancesCsv, runsCsv, summaryCsv } from "./csv.js";
import { latexTable } from "./latex-table.js";
import type { Baseline } from "./standings.js";
import { familyTables, instanceTable, summaryTable, type Table } from "./tables.js";
import { markdownTable, terminalTable } from "./text-formats.js";

const EXTENSIONS = {
  text: ".txt",
  csv: ".csv",
  markdown: ".md",
  latex: ".tex",
  html: ".html",
  svg: ".svg",
  json: ".json",
} as const;

type Format = keyof typeof EXTENSIONS;

export interface Presentation extends Baseline {
  /** Default `text`. `svg` is the cactus plot. */
  readonly format?: Format;
  /** A row for each contestant (the default), instance or clause family, or, in CSV and JSON, run. */
  readonly view?: "summary" | "instances" | "families" | "runs";
  /** Of the HTML page or the plot. */
  readonly title?: string;
}

export type ReportOptions = Presentation & Selection;

export const PRESENTATION_OPTIONS: OptionTable<Presentation> = {
  format: choice(Object.keys(EXTENSIONS), "what to print; svg is the cactus plot (default: text)"),
  view: choice(
    ["summary", "instances", "families", "runs"],
    "what a row stands for (default: summary)",
  ),
  baseline: text("CONTESTANT", "give each contestant's time as a ratio to this one's"),
  window: WINDOW,
  title: text("TEXT", "the heading of the page or plot"),
};

export function formatOfFile(path: string): Format {
  const found = Object.entries(EXTENSIONS).find(([, end]) => end === extname(path).toLowerCase());
  if (found) return found[0] as Format;
  throw new InputError(`${path}: a report's name ends in ${Object.values(EXTENSIONS).join(", ")}`);
}

export function checkReportOptions(options: ReportOptions): void {
  checkOptions({ ...PRESENTATION_OPTIONS, ...SELECTION_OPTIONS }, options);
  const { format = "text", view, window, baseline } = options;
  if (view === "runs" && format in TABLE_FORMATS) {
    throw new InputError("--view runs needs --format csv or json");
  }
  if (window && baseline === undefined) throw new InputError("--window needs --baseline");
}

/** The figures behind the reports. */
export function summarize(
  records: readonly RunRecord[],
  options: Baseline & Selection = {},
): Summary {
  checkRecords("summarize", records);
  checkReportOptions(options);
  const { standings, contradictions, notes } = analyse(records, options);
  return { standings, contradictions, notes };
}

const TABLE_FORMATS = { text: terminalTable, markdown: markdownTable, latex: latexTable };
const CSV_VIEWS = {
  summary: summaryCsv,
  instances: instancesCsv,
  families: familiesCsv,
  runs: runsCsv,
};

/** The text of a report on the records, in any format. */
export async function report(
  records: readonly RunRecord[],
  options: ReportOptions = {},
): Promise<string> {
  checkRecords("report", records);
  checkReportOptions(options);
  const { format = "text", view = "summary", title } = options;
  const analysis = analyse(records, options);
  // The plotting library is slow to load.
  if (format === "html") return (await import("./page.js")).htmlPage(analysis, title);
  if (format === "svg") return (await import("./cactus-svg.js")).cactusSvg(analysis, title);
  if (format === "csv") return CSV_VIEWS[view](analysis);
  if (format === "json") return jsonOf(analysis, view !== "summary");
  return tablesOf(analysis, view).map(TABLE_FORMATS[format]).join("\n");
}

function tablesOf(analysis: Analysis, view: Presentation["view"]): Table[] {
  const { groups, overall } = analysis;
  if (view === "instances") return groups.map(instanceTable);
  if (view === "families") return groups.flatMap(familyTables);
  return defined([...groups, overall]).map((group) => summaryTable(analysis, group));
}

function jsonOf({ standings, contradictions, notes, records }: Analysis, full: boolean): string {
  return `${JSON.stringify({ standings, contradictions, notes, ...(full && { records }) })}\n`;
}
