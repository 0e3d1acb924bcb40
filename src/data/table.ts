import { InputError } from "../support/errors.js";
import { cite, citeSome, counted, tidy } from "./cells.js";
import type { ColumnKind, ColumnReading } from "./dataset.js";
import type { DecimalMark } from "./number-text.js";

export interface TableColumn {
  readonly name: string;
  /** What the file itself declares. */
  readonly kind?: ColumnKind;
  readonly datePattern?: string;
  readonly missing?: readonly string[];
  readonly role?: "label" | "weights" | "ignored" | "row names";
  /** The header has no name for it. */
  readonly unnamed?: boolean;
  /** From `--order`. */
  readonly order?: readonly string[];
  /** How it was read in training, when these are new rows for a saved model. */
  readonly trained?: ColumnReading;
  text(row: number): string;
  /** A shortcut past `text`, which gives NaN for any cell that it cannot read. */
  quickNumber?(row: number, mark: DecimalMark): number;
  /** The cell as a program gave it, for rows that are objects. */
  original?(row: number): unknown;
  /** Two cells before any tidying, unless they are written alike. */
  unlike?(row: number, other: number): readonly [string, string] | undefined;
}

/** Named columns of text, whatever format they came in. */
export interface Table {
  readonly source: string;
  /** How the source is laid out, in words. */
  readonly format: string;
  readonly columns: readonly TableColumn[];
  /** Per row, its line in the file or its position in the array, from 1. */
  readonly lines: Int32Array;
  readonly lineWord: "line" | "row";
  readonly headerless?: boolean;
  /** The columns have the names of `--names`. */
  readonly named?: boolean;
  readonly separator?: string;
  /** Where it is not a form of Unicode. */
  readonly charset?: string;
  /** What the format itself settles. */
  readonly decimal?: DecimalMark;
  readonly missing?: readonly string[];
  readonly weights?: Float64Array;
}

export const lineOf = (table: Table, row: number): string =>
  `${table.lineWord} ${table.lines[row]}`;

export const rowError = (table: Table, row: number, cause: string): InputError =>
  new InputError(`${table.source}: ${lineOf(table, row)}: ${cause}`);

export const positionalName = (at: number): string => `c${at + 1}`;

/** A cell's text, or undefined for a typed cell, which may be one that has no text. */
export const textIfWritten = (column: TableColumn, row: number): string | undefined =>
  typeof (column.original?.(row) ?? "") === "string" ? column.text(row) : undefined;

export const isEmptyRow = (table: Table, row: number): boolean =>
  table.columns.every((column) => textIfWritten(column, row) === "");

/** Whether every row has a value of its own. */
export function isDistinct({ lines }: Table, column: TableColumn): boolean {
  const seen = new Set([""]);
  return lines.every((_, row) => seen.size < seen.add(column.text(row)).size);
}

export function withNames(table: Table, names: readonly string[], notes: string[]): Table {
  if (names.length !== table.columns.length) {
    throw new InputError(
      `${table.source}: --names has ${counted(names.length, "name")}, but the table has ${counted(table.columns.length, "column")}`,
    );
  }
  const columns = distinctNames(names.map(tidy), notes).map((name, at) => ({
    ...table.columns[at],
    name,
    unnamed: false,
  }));
  return { ...table, columns, named: true };
}

/** Names a nameless column by its position, and numbers a repeated name. */
export function distinctNames(given: readonly string[], notes: string[]): string[] {
  const taken = new Set(given);
  const copies = new Map<string, number>();
  const renamed: string[] = [];
  const names = given.map((name, at) => {
    const base = name || positionalName(at);
    let copy = copies.get(base) ?? 0;
    let result = base;
    if (name === "" ? taken.has(base) : copy > 0) {
      copy = Math.max(copy, 1);
      do result = `${base}_${++copy}`;
      while (taken.has(result));
      renamed.push(result);
    }
    if (name !== "") copies.set(base, Math.max(copy, 1));
    taken.add(result);
    return result;
  });
  if (renamed.length > 0)
    notes.push(`Warning: columns that repeat a name are called ${citeSome(renamed)}.`);
  return names;
}

/** The column that an option names. A real name goes before the words "first" and "last". */
export function findColumn(table: Table, given: string, flag: string): TableColumn {
  const { columns } = table;
  const name = tidy(given);
  const alike = columns.filter((column) => column.name.toLowerCase() === name.toLowerCase());
  const found =
    alike.find((column) => column.name === name) ??
    (name === "first" ? columns[0] : undefined) ??
    (name === "last" ? columns.at(-1) : undefined) ??
    (alike.length === 1 ? alike[0] : undefined);
  if (found) return found;
  throw new InputError(
    `${table.source}: there is no column ${cite(name)} for ${flag}; ${columnList(table)}`,
  );
}

/** As `findColumn`, for a list that was split at commas, which may also occur in names. */
export function findColumns(table: Table, given: readonly string[], flag: string): TableColumn[] {
  const named = new Map(table.columns.map((column) => [column.name, column]));
  const found: TableColumn[] = [];
  for (let at = 0; at < given.length; ) {
    const joined = (count: number): string => tidy(given.slice(at, at + count).join(","));
    const count = [1, 2, 3, 4].find((parts) => named.has(joined(parts))) ?? 1;
    found.push(named.get(joined(count)) ?? findColumn(table, given[at], flag));
    at += count;
  }
  return found;
}

export const columnList = (table: Table): string =>
  table.columns.length === 0
    ? "there are no columns"
    : `${table.headerless && !table.named ? "without a header " : ""}the columns are ${citeSome(
        table.columns.map(({ name }) => name),
        30,
      )}`;

/** The table without the rows that `unwanted` picks, and those rows' positions. */
export function withoutRows(table: Table, unwanted: (row: number) => boolean): [Table, number[]] {
  const dropped: number[] = [];
  const rows = table.lines
    .map((_, row) => row)
    .filter((row) => !(unwanted(row) && dropped.push(row)));
  if (dropped.length === 0) return [table, dropped];
  const columns = table.columns.map(
    (column): TableColumn => ({
      ...column,
      text: (row) => column.text(rows[row]),
      quickNumber: (row, mark) => column.quickNumber?.(rows[row], mark) ?? Number.NaN,
      original: column.original && ((row) => column.original?.(rows[row])),
      unlike: column.unlike && ((row, other) => column.unlike?.(rows[row], rows[other])),
    }),
  );
  const { lines, weights } = table;
  const keptWeights = weights && Float64Array.from(rows, (row) => weights[row]);
  return [
    { ...table, columns, lines: rows.map((row) => lines[row]), weights: keptWeights },
    dropped,
  ];
}
