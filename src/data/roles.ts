import { InputError } from "../support/errors.js";
import { align, type Schema } from "./align.js";
import { cite, citeSome, tidy } from "./cells.js";
import { missingMarkers } from "./column-reader.js";
import { type ColumnKind, columnReadings } from "./dataset.js";
import type { DataOptions } from "./options.js";
import { sequenceLength, splitSequence } from "./sequences.js";
import { classFinder, respelled, synonymsOf } from "./synonyms.js";
import {
  columnList,
  findColumn,
  findColumns,
  isDistinct,
  type Table,
  type TableColumn,
} from "./table.js";

/** What each of a table's columns is for. */
export interface Roles {
  /** With the kinds that the file, the options or a saved tree fix. */
  readonly features: readonly TableColumn[];
  readonly label?: TableColumn;
  readonly weights?: TableColumn;
  /** The names of the columns that were split into letters. */
  readonly sequences: readonly string[];
}

export function assignRoles(
  table: Table,
  options: DataOptions,
  labelled: boolean,
  notes: string[],
): Roles {
  const ignored = new Set(findColumns(table, options.ignore ?? [], "--ignore"));
  const weights = weightColumn(table, options);
  const named =
    options.target === undefined ? undefined : findColumn(table, options.target, "--target");
  const kinds = forcedKinds(table, options);
  const orders = givenOrders(table, options, kinds);
  // What the options name is wanted, whatever the file says of it.
  const isListed = (column: TableColumn): boolean =>
    kinds.has(column) && !(options.categorical === "all" && kinds.get(column) === "categorical");
  const spare = table.columns.filter(
    (column) => column !== named && column !== weights && !isListed(column) && !ignored.has(column),
  );
  for (const column of leftOut(table, spare, labelled, notes)) ignored.add(column);
  const kept = table.columns.filter((column) => !ignored.has(column) && column !== weights);
  if (named && !kept.includes(named)) {
    throw new InputError(
      `${table.source}: ${cite(named.name)} cannot be the label and also be in --ignore or --weights`,
    );
  }
  const label = named ?? (labelled ? defaultLabel(table, kept) : undefined);
  if (labelled && label) notes.push(labelNote(table, label, named !== undefined));

  const missing = missingMarkers(table, options);
  const taken = new Set(
    table.columns.map(({ name }) => name.split("[")[0] + (name.includes("[") ? "[" : "")),
  );
  const sequences: string[] = [];
  const features = kept.flatMap((column) => {
    if (column === label) return [];
    const kind = kinds.get(column) ?? column.kind;
    const length =
      kind || taken.has(`${column.name}[`) ? undefined : sequenceLength(table, column, missing);
    if (length === undefined) return [{ ...column, kind, order: orders.get(column) }];
    sequences.push(column.name);
    const letters = splitSequence(table, column, length, missing);
    notes.push(
      `Column ${cite(column.name)} holds sequences of ${length} bases, read as the columns ` +
        `${cite(letters[0].name)} to ${cite(letters[length - 1].name)}; --categorical keeps it whole.`,
    );
    return letters;
  });
  return { features, label: labelled ? label : undefined, weights, sequences };
}

/** Those of the columns that the file itself marks as no features. */
function leftOut(
  table: Table,
  columns: readonly TableColumn[],
  labelled: boolean,
  notes: string[],
): TableColumn[] {
  const marked = columns.filter(({ role }) => role === "ignored" || role === "weights");
  if (marked.length > 0)
    notes.push(`Left out, as the header says: ${citeSome(marked.map(({ name }) => name))}.`);
  const rowNames = columns.filter(
    (column) =>
      column.role === "row names" ||
      (column.unnamed &&
        column === table.columns[0] &&
        table.columns.length > (labelled ? 2 : 1) &&
        isDistinct(table, column)),
  );
  for (const { name } of rowNames) {
    notes.push(
      `The unnamed column ${cite(name)} holds row names, and is left out; --numeric or --categorical keeps it.`,
    );
  }
  return [...marked, ...rowNames];
}

function givenOrders(
  table: Table,
  { order = {} }: DataOptions,
  kinds: Map<TableColumn, ColumnKind>,
): Map<TableColumn, readonly string[]> {
  const orders = new Map<TableColumn, readonly string[]>();
  for (const [name, levels] of Object.entries(order)) {
    const column = findColumn(table, name, "--order");
    const kind = kinds.get(column) ?? "categorical";
    if (kind !== "categorical")
      throw new InputError(`column ${cite(column.name)} is in both --${kind} and --order`);
    kinds.set(column, kind);
    orders.set(column, levels.map(tidy));
  }
  return orders;
}

/** The roles that a saved tree's training data had. Columns that it never saw are left out. */
export function rolesLike(
  schema: Schema,
  table: Table,
  options: DataOptions,
  notes: string[],
): Roles {
  const { columns, label } = align(table, schema, options, notes);
  const kinds = forcedKinds(table, options);
  const readingOf = columnReadings(schema.reading);
  for (const [column, levels] of givenOrders(table, options, kinds)) {
    if (String(levels) !== String(readingOf(column.name).order))
      throw new InputError(
        `--order: column ${cite(column.name)} did not have this order in training`,
      );
  }
  const features = schema.columns.flatMap(({ name, kind }) => {
    const column = columns.get(name);
    if (!column) return [];
    if ((kinds.get(column) ?? kind) !== kind) {
      throw new InputError(
        `--${kinds.get(column)}: column ${cite(name)} was ${kind} in training, and stays so`,
      );
    }
    const trained = readingOf(name);
    const synonyms = synonymsOf(schema.categories?.get(name) ?? [], trained);
    return [respelled({ ...column, name, kind, trained }, synonyms)];
  });
  return {
    features,
    label: label && {
      ...withKnownLabels(label, schema.classes ?? [], notes),
      trained: readingOf(schema.target ?? ""),
    },
    weights: weightColumn(table, options),
    sequences: schema.reading?.sequences ?? [],
  };
}

function withKnownLabels(
  column: TableColumn,
  classes: readonly string[],
  notes: string[],
): TableColumn {
  const classOf = classFinder(classes);
  let noted = false;
  const text = (row: number): string => {
    const written = column.text(row);
    const meant = classOf(written) ?? written;
    if (meant !== written && !noted)
      notes.push(`The label ${cite(written)} counts as ${cite(meant)}.`);
    noted ||= meant !== written;
    return meant;
  };
  return { ...column, text };
}

export const noLabelError = (table: Table, { target }: Schema): InputError =>
  new InputError(
    `${table.source}: there is no label column${target ? ` ${cite(target)}` : ""}; ${columnList(table)}; name it with --target`,
  );

const weightColumn = (table: Table, { weights }: DataOptions): TableColumn | undefined =>
  weights === undefined
    ? table.columns.find(({ role }) => role === "weights")
    : findColumn(table, weights, "--weights");

function defaultLabel(table: Table, kept: readonly TableColumn[]): TableColumn {
  if (table.columns.length < 2) {
    const advice =
      table.separator === undefined
        ? ""
        : "; if it has more, name what separates them with --separator";
    throw new InputError(
      `${table.source}: a label and another column are needed, but the table has ${table.columns.length}${advice}`,
    );
  }
  const label =
    kept.find(({ role }) => role === "label") ??
    (table.headerless && table.separator === " " ? kept[0] : kept.at(-1));
  if (!label) throw new InputError(`${table.source}: --ignore leaves no column for the label`);
  return label;
}

function labelNote(table: Table, label: TableColumn, named: boolean): string {
  const { columns } = table;
  const end = label === columns.at(-1) ? "the last " : label === columns[0] ? "the first " : "the ";
  const choice = `The label is ${end}column${end === "the " ? "" : ","} ${cite(label.name)}${named ? "" : " (--target chooses another)"}.`;
  return table.headerless && !table.named
    ? `There is no header, so the columns are c1 to c${columns.length}. ${choice}`
    : choice;
}

function forcedKinds(table: Table, options: DataOptions): Map<TableColumn, ColumnKind> {
  const kinds = new Map<TableColumn, ColumnKind>();
  for (const kind of ["numeric", "date", "categorical"] as const) {
    const given = options[kind] ?? [];
    const columns =
      given === "all"
        ? table.columns.filter((column) => !kinds.has(column))
        : findColumns(table, given, `--${kind}`);
    for (const column of columns) {
      const other = kinds.get(column) ?? kind;
      if (other !== kind)
        throw new InputError(`column ${cite(column.name)} is in both --${other} and --${kind}`);
      kinds.set(column, kind);
    }
  }
  return kinds;
}
