import type { DateOrder } from "./date-text.js";
import type { DecimalMark } from "./number-text.js";
import { rankNumbers } from "./ranks.js";

/** A cell as a tree sees it. Dates are milliseconds since 1970 (UTC); missing is `null`. */
export type Value = number | string | null;

export type ColumnKind = "numeric" | "date" | "categorical";

/** Row `r` holds `values[codes[r]]`. The code `values.length` means missing. */
export type Column =
  | {
      readonly kind: "numeric" | "date";
      readonly name: string;
      /** Distinct and ascending, so a code is a rank. */
      readonly values: Float64Array;
      readonly codes: Int32Array;
    }
  | {
      readonly kind: "categorical";
      readonly name: string;
      readonly values: readonly string[];
      readonly codes: Int32Array;
    };

/** How one column was written in the training data, where that was not plain. */
export interface ColumnReading {
  readonly name: string;
  readonly decimal?: DecimalMark;
  /** What its numbers were written with, such as "kg" or "$". */
  readonly unit?: string;
  readonly dateOrder?: DateOrder;
  /** The pattern that an ARFF file declared, such as "yyyy-dd-MM". */
  readonly datePattern?: string;
  /** Its times count to the microsecond. Other columns' are cut to the millisecond. */
  readonly microseconds?: boolean;
  /** Its categories, from the lowest. */
  readonly order?: readonly string[];
  /** Categories such as "1" and "1.0" both occurred, so no spelling stands for another. */
  readonly exact?: boolean;
  /** Its own markers of a missing value. */
  readonly missing?: readonly string[];
}

/** What was unusual in reading the training data, and must be repeated for new rows. */
export interface Reading {
  /** The markers of a missing value, where they are not "?" and "NA". */
  readonly missing?: readonly string[];
  /** Columns that were split into one column a letter. */
  readonly sequences?: readonly string[];
  /** The number of columns in a file without a header. */
  readonly width?: number;
  /** The names that those columns were given. */
  readonly names?: readonly string[];
  /** What separated them, where it was not a comma. */
  readonly separator?: string;
  /** The character set, where it was not a form of Unicode. */
  readonly charset?: string;
  readonly columns?: readonly ColumnReading[];
}

/** Indexes `reading.columns`. A column that was plain has an entry with only its name. */
export function columnReadings(reading?: Reading): (name: string) => ColumnReading {
  const byName = new Map(reading?.columns?.map((column) => [column.name, column]));
  return (name) => byName.get(name) ?? { name };
}

/** Labelled rows, in the order given. Plain data, so it can be sent to a worker. */
export interface Dataset {
  /** The file's name, for messages. */
  readonly source: string;
  /** The columns that a tree may test. */
  readonly columns: readonly Column[];
  /** The label column's name. */
  readonly target: string;
  readonly classes: readonly string[];
  /** Per row, a position in `classes`. */
  readonly labels: Int32Array;
  /** Per row, 0 or more. */
  readonly weights: Float64Array;
  /** Per row, its line in the source, from 1. */
  readonly lines: Int32Array;
  /** What the reader assumed or found doubtful, as sentences for the user. */
  readonly notes: readonly string[];
  readonly reading?: Reading;
  /** @internal How reading made two rows with different labels equal, if it did. */
  readonly merging?: string;
  /** @internal Columns with numbers such as 9.000, in a file that proves no decimal mark. */
  readonly pointAssumed?: readonly string[];
}

/** A categorical column's levels from the lowest, if it was given an order. */
export const orderOf = ({ reading }: Dataset, column: string): readonly string[] | undefined =>
  reading?.columns?.find(({ name }) => name === column)?.order;

export const valueAt = (column: Column, row: number): Value =>
  column.values[column.codes[row]] ?? null;

/** NaN stands for missing. */
export function numericColumn(
  name: string,
  cells: ArrayLike<number>,
  kind: "numeric" | "date" = "numeric",
): Column {
  return { kind, name, ...rankNumbers(cells) };
}

export function categoricalColumn(name: string, cells: readonly (string | null)[]): Column {
  const values = [...new Set(cells)].filter((cell) => cell !== null).sort();
  const codeOf = new Map<string | null, number>(values.map((value, code) => [value, code]));
  const codes = Int32Array.from(cells, (cell) => codeOf.get(cell) ?? values.length);
  return { kind: "categorical", name, values, codes };
}

/** The first position in `ascending` that holds `value` or more; `to` for NaN. */
export function rankOf(
  ascending: ArrayLike<number>,
  value: number,
  from = 0,
  to = ascending.length,
): number {
  let [low, high] = [from, to];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] >= value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A data set of the given rows alone: values that only other rows held are forgotten. */
export function selectRows(dataset: Dataset, rows: ArrayLike<number>): Dataset {
  return {
    ...dataset,
    columns: dataset.columns.map((column) => selectCells(column, rows)),
    labels: Int32Array.from(rows, (row) => dataset.labels[row]),
    weights: Float64Array.from(rows, (row) => dataset.weights[row]),
    lines: Int32Array.from(rows, (row) => dataset.lines[row]),
  };
}

function selectCells(column: Column, rows: ArrayLike<number>): Column {
  const codes = new Int32Array(rows.length);
  const held = new Uint8Array(column.values.length + 1);
  for (let at = 0; at < rows.length; at++) {
    codes[at] = column.codes[rows[at]];
    held[codes[at]] = 1;
  }
  const newCode = new Int32Array(held.length);
  for (let code = 1; code < held.length; code++) newCode[code] = newCode[code - 1] + held[code - 1];
  for (let at = 0; at < codes.length; at++) codes[at] = newCode[codes[at]];
  const values = column.values.filter((_, code) => held[code] === 1);
  return { ...column, values, codes } as Column;
}
