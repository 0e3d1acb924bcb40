import { type Dataset, type Value, valueAt } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";

/** Reads one row by column name. */
export type Row = (column: string) => Value;

/** Rows as raw values, which share nothing with the engines' ranks. */
export function rowReader(dataset: Dataset): (row: number) => Row {
  const columns = new Map(dataset.columns.map((column) => [column.name, column]));
  return (row) => (name) => {
    const column = columns.get(name);
    if (!column) throw new InputError(`${dataset.source}: the model needs a column "${name}"`);
    return valueAt(column, row);
  };
}

/** Refuses a label that is not among `known`. */
export function positionOf(label: string, known: readonly string[], flag: string): number {
  if (known.includes(label)) return known.indexOf(label);
  throw new InputError(`${flag}: there is no "${label}", only ${known.slice(0, 20).join(", ")}`);
}
