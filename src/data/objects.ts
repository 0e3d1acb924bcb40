import { InputError } from "../support/errors.js";
import { cite, tidy } from "./cells.js";
import { checkShape } from "./limits.js";
import { distinctNames, type Table, type TableColumn } from "./table.js";

const SOURCE = "the rows";

/** The `format` of rows that a program gave. */
export const OBJECTS = "objects";

/** One column for each key that any row has, in the order of first appearance. */
export function objectTable(rows: readonly object[], notes: string[], named = false): Table {
  checkShape(SOURCE, rows.length, 0);
  const keys = new Set<string>();
  for (const [at, row] of rows.entries()) {
    if (typeof row !== "object" || row === null)
      throw new InputError(`${SOURCE}: row ${at + 1} is not an object`);
    for (const key of Object.keys(row)) keys.add(key);
  }
  checkShape(SOURCE, rows.length, keys.size);
  if (Array.isArray(rows[0]) && !named) {
    notes.push(
      "Warning: the rows are arrays, so the columns are named 0, 1 and so on, and the first row is data; objects name their columns.",
    );
  }
  const names = distinctNames([...keys].map(tidy), notes);
  const columns = [...keys].map((key, at) =>
    typedColumn(
      names[at],
      (row) => (Object.hasOwn(rows[row], key) ? Reflect.get(rows[row], key) : undefined),
      (row) => `${SOURCE}: row ${row + 1}`,
    ),
  );
  const lines = Int32Array.from(rows, (_, row) => row + 1);
  return { source: SOURCE, format: OBJECTS, columns, lines, lineWord: "row" };
}

/** A column whose cells have types. One that has no text is refused only when it is read. */
export function typedColumn(
  name: string,
  original: (row: number) => unknown,
  place: (row: number) => string,
): TableColumn {
  return {
    name,
    original,
    text: (row) => {
      const text = cellText(original(row));
      if (text !== undefined) return text;
      throw new InputError(
        `${place(row)}: ${cite(name)} must be text, a number, a boolean, a Date or null; --ignore leaves a column out`,
      );
    },
    quickNumber: (row) => {
      const cell = original(row);
      return typeof cell === "number" && Number.isFinite(cell) ? cell : Number.NaN;
    },
  };
}

/** Absent for a list, an object or the like. */
export function cellText(cell: unknown): string | undefined {
  if (cell === undefined || cell === null || Number.isNaN(cell)) return "";
  if (typeof cell === "string") return tidy(cell);
  if (cell instanceof Date) return Number.isNaN(cell.getTime()) ? "" : cell.toISOString();
  return ["number", "boolean", "bigint"].includes(typeof cell) ? String(cell) : undefined;
}
