import { type Dataset, type Value, valueAt } from "../../../data/dataset.js";
import { dateText } from "../../../data/date-text.js";
import { type OptionTable, wholeNumber } from "../../../support/option-table.js";
import { csvText } from "../../../tree/predict-file.js";
import { densities } from "../apply.js";
import { wholeBetween } from "../options.js";
import type { DensityModel } from "./model.js";
import { sampleRows } from "./sample.js";

export interface Query {
  readonly sample?: number;
  readonly rare?: number;
}

export const QUERY_OPTIONS: OptionTable<Query> = {
  sample: wholeBetween(1, 1e6, "print N rows drawn from the model, as CSV"),
  rare: wholeNumber("K", 1, "print the K rows of DATA with the lowest density, as CSV"),
};

type Cells = Readonly<Record<string, Value>>;

/** The sampled rows, or else the rarest rows of `dataset`, as CSV or as one JSON object. */
export function queryText(
  model: DensityModel,
  { sample = 1, rare, seed, json }: Query & { readonly seed?: number; readonly json?: boolean },
  dataset?: Dataset,
): string {
  const names = model.columns.map(({ name }) => name);
  const cellsOf = (row: Cells): Value[] => names.map((name) => row[name]);
  if (rare === undefined || !dataset) {
    const rows = [...sampleRows(model, sample, { seed })];
    return json ? JSON.stringify({ sample: rows }) : csv([names, ...rows.map(cellsOf)]);
  }
  const rarest = densities(model, dataset)
    .map((scores, at) => ({ at, ...scores }))
    .filter(({ at }) => dataset.weights[at] > 0)
    .sort((a, b) => a.tail - b.tail)
    .slice(0, rare)
    .map(({ at, ...scores }) => ({ line: dataset.lines[at], ...scores, row: rowOf(dataset, at) }));
  if (json) return JSON.stringify({ rare: rarest });
  const body = rarest.map(({ line, density, tail, row }) => [line, density, tail, ...cellsOf(row)]);
  return csv([["line", "density", "tail", ...names], ...body]);
}

const rowOf = ({ columns }: Dataset, at: number): Cells =>
  Object.fromEntries(
    columns.map((column) => {
      const value = valueAt(column, at);
      return [
        column.name,
        column.kind === "date" && value !== null ? dateText(Number(value)) : value,
      ];
    }),
  );

const csv = (rows: readonly (readonly Value[])[]): string =>
  rows.map((cells) => `${cells.map((cell) => csvText(String(cell ?? ""))).join()}\n`).join("");
