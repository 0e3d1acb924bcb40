// Rows of weight 0 have no say in how a file is read. They are put back afterwards, so that a data
// set has every row of its file.
import { ColumnReader, missingMarkers } from "./column-reader.js";
import {
  type Column,
  categoricalColumn,
  columnReadings,
  type Dataset,
  numericColumn,
  valueAt,
} from "./dataset.js";
import type { DataOptions } from "./options.js";
import { letterOf } from "./sequences.js";
import { type Table, type TableColumn, withoutRows } from "./table.js";

/** `counted` was read from the rows of `table` whose weight is positive. */
export function withWeightlessRows(
  counted: Dataset,
  table: Table,
  weights: Float64Array,
  options: DataOptions,
  numericLabel: boolean,
): Dataset {
  const [rest] = withoutRows(table, (row) => weights[row] > 0);
  const reader = new ColumnReader(rest, options, [], { lenient: true });
  const readingOf = columnReadings(counted.reading);
  const byName = new Map(rest.columns.map((column) => [column.name, column]));
  const read = (name: string, kind: Column["kind"]): Column => {
    const column = byName.get(name) ?? letterColumn(name, byName, missingMarkers(rest, options));
    return reader.read({ ...column, trained: readingOf(name) }, kind);
  };
  const interleaved = <T>(ofCounted: (at: number) => T, ofRest: (at: number) => T): T[] => {
    let seen = 0;
    return Array.from(weights, (weight, row) =>
      weight > 0 ? ofCounted(seen++) : ofRest(row - seen),
    );
  };

  const columns = counted.columns.map((column) => {
    const { name, kind } = column;
    const other = read(name, kind);
    const cells = interleaved(
      (at) => valueAt(column, at),
      (at) => valueAt(other, at),
    );
    if (kind === "categorical") return categoricalColumn(name, cells as (string | null)[]);
    return numericColumn(
      name,
      cells.map((cell) => Number(cell ?? Number.NaN)),
      kind,
    );
  });

  // A class that only such rows have comes last, and leaves the others their places.
  const classes = new Map(counted.classes.map((label, at) => [label, at]));
  const label = byName.has(counted.target)
    ? read(counted.target, numericLabel ? "numeric" : "categorical")
    : undefined;
  const labels = interleaved(
    (at) => counted.labels[at],
    (at) => {
      const value = label ? valueAt(label, at) : null;
      if (value === null || (numericLabel && !Number.isFinite(value))) return 0;
      if (!classes.has(String(value))) classes.set(String(value), classes.size);
      return classes.get(String(value)) as number;
    },
  );
  return {
    ...counted,
    columns,
    classes: [...classes.keys()],
    labels: Int32Array.from(labels),
    weights: Float64Array.from(
      interleaved(
        (at) => counted.weights[at],
        () => 0,
      ),
    ),
    lines: table.lines,
  };
}

function letterColumn(
  name: string,
  columns: ReadonlyMap<string, TableColumn>,
  missing: ReadonlySet<string>,
): TableColumn {
  const { sequence = "", position = 1 } = letterOf(name) ?? {};
  const text = (row: number): string => {
    const whole = columns.get(sequence)?.text(row) ?? "";
    return missing.has(whole) ? "" : whole.charAt(position - 1);
  };
  return { name, text };
}
