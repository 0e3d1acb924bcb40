import { cite, citeSome, looseKey } from "../data/cells.js";
import { ColumnReader } from "../data/column-reader.js";
import { type Column, valueAt } from "../data/dataset.js";
import type { DataOptions } from "../data/options.js";
import { type Roles, rolesLike } from "../data/roles.js";
import { columnList, type Table, type TableColumn } from "../data/table.js";
import { InputError } from "../support/errors.js";
import type { OpenedModel, Prediction } from "./model.js";

export type Predictor = Omit<OpenedModel, "show">;

/** One prediction a row. Only the columns that the model tests are read. */
export function applyModel(
  model: Predictor,
  table: Table,
  options: DataOptions,
  notes: string[],
): { predictions: Prediction[]; roles: Roles; reader: ColumnReader } {
  const roles = rolesLike(model, table, options, notes);
  const features = new Map(roles.features.map((column) => [column.name, column]));
  const absent = model.usedColumns.filter((name) => !features.has(name));
  if (absent.length > 0) {
    const advice =
      table.separator !== undefined && !table.headerless
        ? " (if the file has no header, use --header no)"
        : "";
    throw new InputError(
      `${table.source}: predicting needs ${citeSome(absent)}, but ${columnList(table)}${advice}`,
    );
  }
  const reader = new ColumnReader(table, options, notes, { trained: roles.features });
  const columns = new Map<string, Column>();
  for (const name of model.usedColumns) {
    const tested = model.categories?.get(name) ?? [];
    const column = reader.read(features.get(name) as TableColumn);
    if (column.kind === "categorical") notes.push(...nearMisses(name, column.values, tested));
    columns.set(name, column);
  }
  return { predictions: predictRows(model, columns, table.lines.length), roles, reader };
}

export const predictRows = (
  model: Predictor,
  columns: ReadonlyMap<string, Column>,
  count: number,
): Prediction[] =>
  Array.from({ length: count }, (_, row) =>
    model.predict((name) => {
      const column = columns.get(name);
      return column ? valueAt(column, row) : null;
    }),
  );

/** Programs spell a truth value in many ways, and a file may pass through several. */
function meaningOf(text: string): string {
  if (/^(true|yes)$/i.test(text)) return "1";
  return /^(false|no)$/i.test(text) ? "0" : looseKey(text);
}

function nearMisses(
  column: string,
  values: readonly string[],
  tested: readonly string[],
): string[] {
  const [exact, loose] = [new Set(tested), new Map(tested.map((name) => [meaningOf(name), name]))];
  const miss = values.find((value) => !exact.has(value) && loose.has(meaningOf(value)));
  if (miss === undefined) return [];
  return [
    `Warning: ${cite(miss)} in column ${cite(column)} does not count as ${cite(loose.get(meaningOf(miss)) ?? "")}, which is tested for.`,
  ];
}
