import {
  allValues,
  choice,
  type OptionSpec,
  type OptionTable,
  text,
  toggle,
} from "../support/option-table.js";
import { tidy } from "./cells.js";
import { DATE_ORDERS, type DateOrder } from "./date-text.js";

export interface DataOptions {
  /** The label column: a name, "first" or "last". */
  readonly target?: string;
  /** The column that holds each row's weight. */
  readonly weights?: string;
  readonly ignore?: readonly string[];
  readonly categorical?: readonly string[] | "all";
  readonly numeric?: readonly string[];
  readonly date?: readonly string[];
  /** By column, its categories from the lowest. */
  readonly order?: Readonly<Record<string, readonly string[]>>;
  /** What marks a missing value, besides an empty cell. Default: "?" and "NA". */
  readonly missing?: readonly string[];
  /** Leave out rows whose label is missing, rather than refuse them. */
  readonly dropUnlabelled?: boolean;
  /** Whether the first row holds the column names. */
  readonly header?: boolean;
  /** Names for all the columns of a file without a header. */
  readonly names?: readonly string[];
  /** A workbook's sheet, by name or by number from 1. Default: the first. */
  readonly sheet?: string | number;
  /** One character, "tab", or "space" for any run of blanks. */
  readonly separator?: string;
  readonly decimal?: "point" | "comma";
  readonly dateOrder?: DateOrder;
  readonly charset?: string;
  /** Lines of the file, from 1, such as a title, units or totals. */
  readonly ignoreLines?: readonly number[];
}

const list = (placeholder: string, help: string): OptionSpec => ({
  help,
  placeholder,
  expects: "a list of texts",
  accepts: (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
  parse: (given) => given.split(","),
});

const categorical = list("COLUMNS|all", "columns to read as categories");
const MOST_IGNORED_LINES = 1_000_000;

/** Reads "1-3,200". Text that is no such list is returned, for the check to refuse. */
function lineNumbers(given: string): number[] | string {
  const lines: number[] = [];
  for (const part of given.split(",")) {
    const [, from, to = from] = /^\s*(\d{1,9})(?:-(\d{1,9}))?\s*$/.exec(part) ?? [];
    const count = Number(to) - Number(from) + 1;
    if (!(count > 0 && lines.length + count <= MOST_IGNORED_LINES)) return given;
    for (let line = Number(from); line <= Number(to); line++) lines.push(line);
  }
  return lines;
}

/** Reads "size=low<medium<high,age=<30<older", adding to what an earlier `--order` gave. */
function orders(given: string, earlier: unknown = {}): unknown {
  if (typeof earlier !== "object") return earlier;
  const parts = given.split(/,(?=[^,<=]+=)/).map((part) => /^([^=]+)=(.+)$/s.exec(part));
  if (!parts.every((part) => part !== null)) return given;
  // Of "<<", the second sign starts a level such as "<30".
  const entries = parts.map(([, name, levels]) => [name, levels.split(/(?<=[^<])</)]);
  return { ...earlier, ...Object.fromEntries(entries) };
}

const isOrder = (levels: unknown): boolean =>
  categorical.accepts(levels) &&
  new Set((levels as string[]).map(tidy)).size === Math.max(2, (levels as string[]).length);

export const DATA_OPTIONS: OptionTable<DataOptions> = {
  target: text(
    "NAME|first|last",
    "the label column (default: last; first in headerless, space-separated files)",
  ),
  weights: text("COLUMN", "the column that holds each row's weight"),
  ignore: list("COLUMNS", "columns to leave out, separated by commas"),
  categorical: {
    ...categorical,
    accepts: (value) => value === "all" || categorical.accepts(value),
    parse: (given) => (given === "all" ? given : categorical.parse(given)),
  },
  numeric: list("COLUMNS", "columns to read as numbers"),
  date: list("COLUMNS", "columns to read as dates"),
  order: {
    help: "a column's categories from the lowest, such as 'size=low<medium<high'; may be repeated",
    placeholder: "COLUMN=LEVELS",
    expects: "by column, two or more different levels, such as size=low<medium<high",
    accepts: allValues(isOrder),
    parse: orders,
  },
  missing: list("TEXTS", "what marks a missing value, besides an empty cell (default: ?,NA)"),
  dropUnlabelled: toggle("leave out rows whose label is missing"),
  header: {
    help: "whether the first row holds the column names (default: detected)",
    placeholder: "yes|no",
    expects: "yes or no (true or false in the library)",
    accepts: (value) => typeof value === "boolean",
    parse: (given) => (/^(yes|true|no|false)$/.test(given) ? /^[yt]/.test(given) : given),
  },
  names: list("NAMES", "names for all the columns of a file without a header"),
  sheet: {
    ...text("NAME|NUMBER", "the sheet of a workbook (default: the first)"),
    expects: "a sheet's name, or its number from 1",
    accepts: (value) =>
      typeof value === "string" ? value !== "" : Number.isInteger(value) && Number(value) > 0,
  },
  separator: {
    ...text("CHARACTER|tab|space", "what separates the cells (default: detected)"),
    expects: "one punctuation mark, tab or space",
    accepts: (value) =>
      typeof value === "string" && /^(tab|space|\\t|[\t !#-/:-@[-`{-~])$/.test(value),
  },
  decimal: choice(["point", "comma"], "the decimal mark (default: detected)"),
  dateOrder: choice(DATE_ORDERS, "the order of day, month and year (default: detected)"),
  charset: text("NAME", "the file's character set, such as windows-1251 (default: detected)"),
  ignoreLines: {
    help: "lines to leave out, such as 1-3,200",
    placeholder: "LINES",
    expects: "line numbers from 1, such as 1-3,200",
    accepts: (value) =>
      Array.isArray(value) && value.every((line) => Number.isInteger(line) && line > 0),
    parse: lineNumbers,
  },
};
