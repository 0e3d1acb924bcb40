import type { Column, Dataset } from "../../data/dataset.js";

type Stored<T> = { readonly [Key in keyof T]: T[Key] extends ArrayBufferView ? number[] : T[Key] };

/** A data set as JSON. */
export type StoredDataset = Stored<Omit<Dataset, "columns">> & {
  readonly columns: Stored<Column>[];
};

/** JSON has no infinities, so they travel as text. */
const storedNumber = (value: number): number =>
  Number.isFinite(value) ? value : (String(value) as unknown as number);

export const storedDataset = (dataset: Dataset): StoredDataset => ({
  ...dataset,
  columns: dataset.columns.map((column) =>
    column.kind === "categorical"
      ? { ...column, codes: [...column.codes] }
      : { ...column, codes: [...column.codes], values: Array.from(column.values, storedNumber) },
  ),
  labels: [...dataset.labels],
  weights: [...dataset.weights],
  lines: [...dataset.lines],
  notes: [],
});

export const restoredDataset = (stored: StoredDataset): Dataset => ({
  ...stored,
  columns: stored.columns.map((column): Column => {
    const codes = Int32Array.from(column.codes);
    if (column.kind === "categorical") return { ...column, codes };
    return { ...column, codes, values: Float64Array.from(column.values, Number) };
  }),
  labels: Int32Array.from(stored.labels),
  weights: Float64Array.from(stored.weights),
  lines: Int32Array.from(stored.lines),
});
