import { InputError } from "../support/errors.js";
import { cite, citeSome, counted } from "./cells.js";
import { missingMarkers } from "./column-reader.js";
import type { ColumnKind, Reading } from "./dataset.js";
import type { DataOptions } from "./options.js";
import { letterOf, splitSequence } from "./sequences.js";
import { classFinder } from "./synonyms.js";
import { findColumn, findColumns, positionalName, type Table, type TableColumn } from "./table.js";

/** What a saved tree or model remembers of its training data. */
export interface Schema {
  readonly columns: readonly { readonly name: string; readonly kind: ColumnKind }[];
  readonly target?: string;
  readonly classes?: readonly string[];
  readonly reading?: Reading;
  /** By column, the categories that tests name, so that other spellings can match them. */
  readonly categories?: ReadonlyMap<string, readonly string[]>;
}

/** A new table's columns under the schema's names, and its label column if it has one. */
export interface Alignment {
  readonly columns: ReadonlyMap<string, TableColumn>;
  readonly label?: TableColumn;
}

export function align(
  table: Table,
  schema: Schema,
  options: DataOptions,
  notes: string[],
): Alignment {
  const ignored = new Set(findColumns(table, options.ignore ?? [], "--ignore"));
  if (options.weights !== undefined) ignored.add(findColumn(table, options.weights, "--weights"));
  const kept = table.columns.filter((column) => !ignored.has(column));
  const chosen =
    options.target === undefined ? undefined : findColumn(table, options.target, "--target");
  const { columns, label } =
    table.headerless && !table.named && !hasTrainingLayout(table, schema)
      ? byOrder(table, kept, schema, chosen, notes)
      : byName(kept, schema, notes);
  for (const [sequence, length] of sequencesOf(schema)) {
    const whole = columns.get(sequence);
    if (!whole || columns.has(`${sequence}[1]`)) continue;
    const letters = splitSequence(
      table,
      { ...whole, name: sequence },
      length,
      missingMarkers(table, options),
    );
    for (const letter of letters) columns.set(letter.name, letter);
  }
  return { columns, label: chosen ?? label };
}

/** The lengths of the sequences that the schema's columns may be letters of. */
function sequencesOf(schema: Schema): Map<string, number> {
  const letters = schema.columns.flatMap(
    ({ name, kind }) => (kind === "categorical" && letterOf(name)) || [],
  );
  return new Map(letters.map(({ sequence, position }) => [sequence, position]));
}

/** The schema's columns as the training file had them. */
export function fileColumns(schema: Schema): string[] {
  const whole = (name: string): string => {
    const sequence = letterOf(name)?.sequence ?? name;
    return schema.reading?.sequences?.includes(sequence) ? sequence : name;
  };
  return [...new Set(schema.columns.map(({ name }) => whole(name)))];
}

function hasTrainingLayout(table: Table, schema: Schema): boolean {
  const width = schema.reading?.width;
  if (schema.reading?.names) return false;
  if (width !== undefined) return width === table.columns.length;
  const names = new Set(table.columns.map((_, at) => positionalName(at)));
  const needed = [
    ...schema.columns.map(({ name }) => letterOf(name)?.sequence ?? name),
    schema.target || "c1",
  ];
  return needed.every((name) => names.has(name));
}

type Match = { columns: Map<string, TableColumn>; label?: TableColumn };

function byName(kept: readonly TableColumn[], schema: Schema, notes: string[]): Match {
  const columns = new Map(kept.map((column) => [column.name, column]));
  const wanted = new Set([...fileColumns(schema), schema.target ?? ""]);
  const spare = new Map(
    kept
      .filter(({ name }) => !wanted.has(name))
      .map((column) => [column.name.toLowerCase(), column]),
  );
  const recased: string[] = [];
  for (const name of wanted) {
    const column = columns.has(name) ? undefined : spare.get(name.toLowerCase());
    if (!column) continue;
    spare.delete(name.toLowerCase());
    columns.set(name, column);
    recased.push(column.name);
  }
  if (recased.length > 0) notes.push(`Matched in another letter case: ${citeSome(recased)}.`);
  return { columns, label: columns.get(schema.target ?? "") };
}

/** Without a header only the count of columns tells whether one of them is the label. */
function byOrder(
  table: Table,
  kept: readonly TableColumn[],
  schema: Schema,
  chosen: TableColumn | undefined,
  notes: string[],
): Match {
  const names = fileColumns(schema);
  const ends =
    table.separator === " " || schema.target === "c1"
      ? [kept[0], kept.at(-1)]
      : [kept.at(-1), kept[0]];
  const label =
    chosen ??
    (kept.length === names.length + 1
      ? ends.find((end) => end && holdsClasses(table, end, schema))
      : undefined);
  const features = kept.filter((column) => column !== label);
  if (features.length !== names.length) {
    throw new InputError(
      `${table.source}: the file has no header and ${counted(kept.length, "column")}, but training ` +
        `used ${names.length} (${citeSome(names)}); add a header, or mark the others with --target and --ignore`,
    );
  }
  const labelNote = label ? `, and ${cite(label.name)} as the label` : "";
  notes.push(
    `There is no header, so the columns are taken in the order ${citeSome(names)}${labelNote}.`,
  );
  return { columns: new Map(names.map((name, at) => [name, features[at]])), label };
}

function holdsClasses(table: Table, column: TableColumn, { classes = [] }: Schema): boolean {
  const classOf = classFinder(classes);
  const rows = table.lines.subarray(0, 1000);
  return rows.filter((_, row) => classOf(column.text(row))).length >= 0.9 * rows.length;
}
