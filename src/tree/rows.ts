// Predictions for the rows that a program passes: objects, or a data set that was read on its own.
import { cite } from "../data/cells.js";
import { DATASET } from "../data/check-dataset.js";
import {
  type Column,
  type ColumnReading,
  columnReadings,
  type Dataset,
  type Value,
  valueAt,
} from "../data/dataset.js";
import { fullDateText } from "../data/date-text.js";
import { objectTable } from "../data/objects.js";
import type { DataOptions } from "../data/options.js";
import { synonymsOf } from "../data/synonyms.js";
import type { Table } from "../data/table.js";
import { writtenOf } from "../data/written.js";
import { ARRAY, checkArgument, expecting } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { applyModel, type Predictor, predictRows } from "./apply.js";
import type { Prediction } from "./model.js";

export type Rows = Dataset | readonly object[];

const ROWS = expecting(
  "a data set or an array of objects",
  (rows) => ARRAY.accepts(rows) || DATASET.accepts(rows),
);

export function predictionsOf(model: Predictor, rows: Rows, caller = "predict"): Prediction[] {
  checkArgument(caller, "rows", rows, ROWS);
  const reading = (table: Table, options: DataOptions = {}): Prediction[] =>
    applyModel(model, { ...table, missing: model.reading?.missing ?? table.missing }, options, [])
      .predictions;
  if (Array.isArray(rows)) {
    return rows.length === 0 ? [] : reading(objectTable(rows, []));
  }
  const dataset = rows as Dataset;
  const byName = new Map(dataset.columns.map((column) => [column.name, column]));
  const used = model.usedColumns.map((name) => {
    const column = byName.get(name);
    if (!column) throw new InputError(`${dataset.source}: predicting needs a column ${cite(name)}`);
    return column;
  });
  const written = writtenOf(dataset);
  if (written) return reading(written.table, written.options);

  const kinds = new Map(model.columns.map(({ name, kind }) => [name, kind]));
  const [trainedAs, readAs] = [columnReadings(model.reading), columnReadings(dataset.reading)];
  for (const { name, kind } of used) checkRecoverable(dataset, kind, readAs(name), trainedAs(name));
  const readAlike = ({ name, kind, values }: Column): boolean => {
    const trained = trainedAs(name);
    if (kinds.get(name) !== kind) return false;
    if (kind !== "categorical") return !readAs(name).microseconds || trained.microseconds === true;
    const synonyms = synonymsOf(model.categories?.get(name) ?? [], trained);
    const meant = new Map(synonyms.map(({ text, category }) => [text, category]));
    const levels = trained.order && new Set(trained.order);
    return values.every(
      (value) =>
        (meant.get(value.toLowerCase()) ?? value) === value && levels?.has(value) !== false,
    );
  };
  const sameMarkers = String(dataset.reading?.missing) === String(model.reading?.missing);
  if (sameMarkers && used.every(readAlike))
    return predictRows(model, byName, dataset.labels.length);
  // Read on its own, a file can get other kinds and spellings than the training data had.
  const objectAt = (row: number): object =>
    Object.fromEntries(used.map((column) => [column.name, cellAt(column, row)]));
  return predictionsOf(model, range(dataset.labels.length).map(objectAt));
}

/** Without the text, numbers that were read on another scale or were codes cannot be mended. */
function checkRecoverable(
  dataset: Dataset,
  kind: Column["kind"],
  read: ColumnReading,
  trained: ColumnReading,
): void {
  const place = `${dataset.source}: column ${cite(read.name)}`;
  if (read.unit && trained.unit && read.unit !== trained.unit) {
    throw new InputError(
      `${place} is in ${cite(read.unit)}, but training was in ${cite(trained.unit)}; convert it`,
    );
  }
  if (trained.exact && kind === "numeric") {
    throw new InputError(
      `${place} was read as numbers, but in training it held codes; read it with --categorical`,
    );
  }
  if (trained.decimal === "comma" && dataset.pointAssumed?.includes(read.name)) {
    throw new InputError(
      `${place} was read with a decimal point, but training had a decimal comma; say which it has with --decimal`,
    );
  }
}

function cellAt(column: Column, row: number): Value {
  const value = valueAt(column, row);
  return column.kind === "date" && value !== null ? `${fullDateText(Number(value))}Z` : value;
}
