// A file that is read on its own may be read otherwise than a model's training data was: 0117 as a
// number, or 9.000 as 9. So a small data set keeps its text, for `predict` to read again.
import type { Dataset } from "./dataset.js";
import { OBJECTS } from "./objects.js";
import type { DataOptions } from "./options.js";
import type { Table, TableColumn } from "./table.js";

interface Written {
  readonly table: Table;
  /** Those of the caller's options that say what a cell means. */
  readonly options: DataOptions;
}

/** A larger file would hold on to too much memory while a tree is sought. */
const MOST_CELLS = 1_000_000;

/** Beside the data set and not in it, since that must stay plain data. */
const kept = new WeakMap<Dataset["columns"], Written>();

export function keepWritten(
  dataset: Dataset,
  table: Table,
  columns: readonly TableColumn[],
  { missing, decimal, dateOrder }: DataOptions,
): void {
  // Objects remain the caller's, who may change them.
  if (table.format === OBJECTS || table.lines.length * table.columns.length > MOST_CELLS) return;
  kept.set(dataset.columns, {
    table: { ...table, columns, headerless: false },
    options: { missing, decimal, dateOrder },
  });
}

export const writtenOf = (dataset: Dataset): Written | undefined => kept.get(dataset.columns);
