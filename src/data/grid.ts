// From rows of cells, as in CSV or a spreadsheet, to a table: where it starts, and its header.
import { InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { cite, counted } from "./cells.js";
import type { Reading } from "./dataset.js";
import {
  headerOdds,
  isNumber,
  isOrdered,
  isSecondHeader,
  SURELY_DATA,
  SURELY_HEADER,
} from "./header.js";
import type { DataOptions } from "./options.js";
import { orangeHeader } from "./orange.js";
import { commonest } from "./separator.js";
import { distinctNames, lineOf, type Table, type TableColumn, withoutRows } from "./table.js";

export interface Grid {
  readonly source: string;
  /** The start of the table's `format`. */
  readonly layout: string;
  readonly lineWord: Table["lineWord"];
  readonly separator?: string;
  readonly count: number;
  /** The header has no cell for the first column, which holds row names. */
  readonly rowNames?: boolean;
  line(record: number): number;
  width(record: number): number;
  texts(record: number): string[];
  /** The cells at one place in the records from `first` on. */
  column(name: string, at: number, first: number): TableColumn;
}

/** What the options or a saved model say about a file before it is read. */
export interface Hints {
  /** Names of columns that should be there. */
  readonly expected: ReadonlySet<string>;
  readonly target?: string;
  readonly reading?: Reading;
}

/** One of the first rows that are not empty. */
export interface Opening {
  readonly record: number;
  readonly line: number;
  readonly cells: readonly string[];
}

const MOST_TITLE_ROWS = 50;

export function gridTable(grid: Grid, options: DataOptions, hints: Hints, notes: string[]): Table {
  const { source, lineWord, separator } = grid;
  const opening = openingOf(grid);
  if (opening.length === 0) throw new InputError(`${source}: ${lineWord} 1: the file is empty`);
  const orange = options.header === false ? undefined : orangeHeader(opening, separator);
  const { top, headed } =
    orange || grid.rowNames
      ? { top: opening[0], headed: true }
      : findTop(source, opening, options, hints, notes);
  if (orange) notes.push("The two rows below the header give Orange's types and roles.");
  const first = orange?.firstRecord ?? top.record + Number(headed);
  const width = checkedWidth(source, grid, top, first);
  const given = range(width).map((at) => (headed ? (top.cells[at] ?? "") : ""));
  const lines = Int32Array.from({ length: grid.count - first }, (_, row) => grid.line(first + row));
  const columns = distinctNames(given, notes).map(
    (name, at): TableColumn => ({
      ...grid.column(name, at, first),
      ...orange?.columns[at],
      ...(grid.rowNames && at === 0 && { role: "row names" }),
      unnamed: headed && given[at] === "",
    }),
  );
  // A separator at the end of every line makes no column, nor does a sheet's empty margin.
  const isVoid = (column?: TableColumn): boolean =>
    column !== undefined &&
    columns.length > (headed ? 1 : (hints.reading?.width ?? 1)) &&
    (!headed || column.unnamed === true) &&
    lines.every((_, row) => column.text(row) === "");
  while (isVoid(columns.at(-1))) columns.pop();

  const format = `${grid.layout}, ${headed ? `header on ${lineWord} ${top.line}` : "no header"}`;
  const table: Table = { source, format, columns, lines, lineWord, headerless: !headed, separator };
  return headed ? withoutRepeatedHeaders(table, given, notes) : table;
}

/** The table's first row, below any title, and whether it holds names. */
function findTop(
  source: string,
  opening: readonly Opening[],
  { header, names }: DataOptions,
  hints: Hints,
  notes: string[],
): { top: Opening; headed: boolean } {
  const titles = countTitles(opening, hints.expected, header);
  const rows = opening.slice(titles);
  const [top] = rows;
  if (titles > 0) {
    const title = cite(opening[0].cells.filter(Boolean).join(" "));
    notes.push(`The table starts on line ${top.line}; the text above it (${title}) is left out.`);
  }
  const doubtful = names !== undefined || hints.reading?.width !== undefined;
  const headed =
    header ??
    (doubtful
      ? isPlainlyHeader(rows, hints.expected)
      : detectHeader(source, rows, hints.expected, notes));
  if (headed) checkBelowHeader(source, rows);
  return { top, headed };
}

/** Where no header is expected, it takes known names or text above numbers to make one. */
function isPlainlyHeader(rows: readonly Opening[], expected: ReadonlySet<string>): boolean {
  const [{ cells }, next] = rows;
  if (cells.filter((cell) => expected.has(cell)).length > cells.length / 2) return true;
  if (cells.some(isOrdered) || next === undefined) return false;
  const signs = next.cells.some(isOrdered) || cells.some((cell) => expected.has(cell));
  return signs && headerOdds(cellsOf(rows), expected) > 100;
}

function openingOf(records: Grid): Opening[] {
  const opening: Opening[] = [];
  for (let record = 0, size = 0; record < records.count; record++) {
    if (opening.length >= (size > 10_000 ? MOST_TITLE_ROWS + 10 : 200)) break;
    const cells = records.texts(record);
    if (cells.some(Boolean)) opening.push({ record, line: records.line(record), cells });
    size += cells.length;
  }
  return opening;
}

const cellsOf = (rows: readonly Opening[]): (readonly string[])[] => rows.map(({ cells }) => cells);
const filled = ({ cells }: Opening): number => cells.filter(Boolean).length;

/** How many rows stand above the table. When in doubt none do, and a ragged row is reported. */
function countTitles(
  rows: readonly Opening[],
  expected: ReadonlySet<string>,
  header?: boolean,
): number {
  const width = commonest(rows.map(({ cells }) => cells.length)) ?? 0;
  const isComment = (row: Opening): boolean =>
    row.cells[0].startsWith("#") && row.cells.length !== width;
  const isSparse = (row: Opening): boolean => filled(row) <= width / 2 || isComment(row);
  const count = rows.findIndex(
    (row) => filled(row) > width / 2 && row.cells.length >= width && !isComment(row),
  );
  if (count <= 0 || count > MOST_TITLE_ROWS || header === false) {
    return header === undefined && width > 2 && isGroupRow(rows) ? 1 : 0;
  }
  const above = rows.slice(0, count);
  if (above.some(({ cells }) => cells.filter((cell) => expected.has(cell)).length > 1)) return 0;
  const odds = headerOdds(cellsOf(rows.slice(count)), expected);
  if (
    odds > 100 ||
    (odds > SURELY_HEADER && above.every(isSparse) && !rows[count].cells.some(isOrdered))
  )
    return count;
  const isProse = (row: Opening): boolean =>
    isComment(row) || (row.cells.length === 1 && /\p{L} /u.test(row.cells[0]));
  return width > 2 && above.every(isProse) ? count : 0;
}

/** Names of groups of columns, with gaps, above a complete row of column names. */
function isGroupRow(rows: readonly Opening[]): boolean {
  const [groups, names] = rows;
  if (!names || filled(names) < names.cells.length || groups.cells.some(isOrdered)) return false;
  return filled(groups) < filled(names) - 1 && isSecondHeader(cellsOf(rows.slice(1)));
}

function detectHeader(
  source: string,
  rows: readonly Opening[],
  expected: ReadonlySet<string>,
  notes: string[],
): boolean {
  const [{ line, cells }] = rows;
  const odds = headerOdds(cellsOf(rows), expected);
  if (odds < SURELY_DATA) return false;
  if (odds <= SURELY_HEADER) {
    throw new InputError(
      `${source}: line ${line} (${cite(cells.join(", "))}) could hold column names or values; ` +
        "say which with --header yes or --header no",
    );
  }
  if (cells.some(isNumber)) {
    notes.push(
      `Line ${line} is taken as the column names, though it holds numbers; --header no reads it as values.`,
    );
  }
  return true;
}

function checkBelowHeader(source: string, rows: readonly Opening[]): void {
  const [header, next] = rows;
  if (!next) {
    throw new InputError(
      `${source}: line ${header.line} holds column names, but no rows follow (if it holds values, use --header no)`,
    );
  }
  if (isSecondHeader(cellsOf(rows.slice(1))) && next.cells.join() !== header.cells.join()) {
    throw new InputError(
      `${source}: lines ${header.line} and ${next.line} both have text above columns of numbers; ` +
        "leave out the one that holds a title or units with --ignore-lines",
    );
  }
}

/** The number of cells in every row. Only empty cells at a line's end may differ from the top's. */
function checkedWidth(source: string, records: Grid, top: Opening, first: number): number {
  let width: number | undefined;
  let reference = top;
  const named = top.cells.findLastIndex(Boolean) + 1;
  for (let record = first; record < records.count; record++) {
    const own = records.width(record);
    if (own === width && own <= top.cells.length) continue;
    const cells = records.texts(record);
    const used = cells.findLastIndex(Boolean) + 1;
    if (used === 0) continue;
    const fitsTop = own >= named && used <= top.cells.length;
    if (fitsTop && (width ?? own) === own) {
      if (width === undefined && own !== top.cells.length)
        reference = { record, line: records.line(record), cells };
      width = own;
      continue;
    }
    throw new InputError(
      `${source}: line ${records.line(record)} has ${counted(own, "cell")}, but line ` +
        `${reference.line} has ${reference.cells.length}; mend it, or leave out lines that are ` +
        "not data with --ignore-lines",
    );
  }
  return Math.min(width ?? named, top.cells.length);
}

function withoutRepeatedHeaders(table: Table, header: readonly string[], notes: string[]): Table {
  const repeats = (row: number): boolean =>
    table.columns.every((column, at) => column.text(row) === header[at]);
  if (table.columns.length < 2) return table;
  const [rest, dropped] = withoutRows(table, repeats);
  if (dropped.length > 0) {
    notes.push(
      `Left out ${counted(dropped.length, "repeat")} of the header, from ${lineOf(table, dropped[0])} on.`,
    );
  }
  return rest;
}
