import { InputError } from "../support/errors.js";
import type { Schema } from "./align.js";
import { cite, counted, DEFAULT_MISSING } from "./cells.js";
import { ColumnReader, missingMarkers } from "./column-reader.js";
import { countableWeights } from "./countable.js";
import { type Dataset, type Reading, valueAt } from "./dataset.js";
import { columnDoubts, labelDoubts, totalsDoubts } from "./doubts.js";
import { explainMerging } from "./equal-rows.js";
import { LIMITS, pastLimit } from "./limits.js";
import { plainNumber } from "./number-text.js";
import { OBJECTS } from "./objects.js";
import { type DataSource, openTable } from "./open.js";
import type { DataOptions } from "./options.js";
import { assignRoles, noLabelError, type Roles, rolesLike } from "./roles.js";
import { sortTexts } from "./spellings.js";
import { isEmptyRow, rowError, type Table, type TableColumn, withoutRows } from "./table.js";
import { withoutUnlabelled } from "./unlabelled.js";
import { withWeightlessRows } from "./weightless.js";
import { keepWritten } from "./written.js";

export type { DataSource };

/** What the rows are for, where that is not training a classifier. */
export interface Purpose {
  /** With "number", `classes` spell numbers for `Number`. With "none", there is one class, "". */
  readonly label?: "class" | "number" | "none";
  /** A saved tree or model, whose label column and column kinds apply. */
  readonly like?: Schema;
}

/** Reads a table of labelled rows, in any of the formats that the command reads. */
export const readDataset = (source: DataSource, options: DataOptions = {}): Promise<Dataset> =>
  readDatasetFor({}, source, options);

export async function readDatasetFor(
  purpose: Purpose,
  source: DataSource,
  options: DataOptions = {},
): Promise<Dataset> {
  const notes: string[] = [];
  return datasetFrom(
    await openTable(source, options, notes, purpose.like),
    purpose,
    options,
    notes,
  );
}

export function datasetFrom(
  whole: Table,
  purpose: Purpose,
  options: DataOptions,
  notes: string[],
): Dataset {
  const { like, label: labelKind = "class" } = purpose;
  const rolesIn = (table: Table, said: string[] = []): Roles =>
    like
      ? rolesLike(like, table, options, said)
      : assignRoles(table, options, labelKind !== "none", said);
  const rowNotes: string[] = [];
  let table = withoutEmptyRows(whole);
  if (labelKind !== "none") {
    const roles = rolesIn(table);
    if (!roles.label) throw noLabelError(table, like ?? { columns: [] });
    table = withoutUnlabelled(table, roles.label, roles.weights, options, rowNotes);
  }
  // Only which weights are 0 matters here, and that is so under either decimal mark.
  const glance = new ColumnReader(table, options, [], { lenient: true });
  const weights = readWeights(table, glance, rolesIn(table).weights);
  const setAside = !like && weights.includes(0) && weights.some((weight) => weight > 0);
  const [weighty] = setAside ? withoutRows(table, (row) => weights[row] === 0) : [table];

  const roles = rolesIn(weighty, notes);
  notes.push(...rowNotes);
  const dataset = readColumns(weighty, roles, purpose, options, notes);
  if (setAside) return withWeightlessRows(dataset, table, weights, options, labelKind === "number");
  if (!like) keepWritten(dataset, table, roles.features, options);
  return dataset;
}

function readColumns(
  table: Table,
  roles: Roles,
  { like, label: labelKind = "class" }: Purpose,
  options: DataOptions,
  notes: string[],
): Dataset {
  const reader = new ColumnReader(table, options, notes, { trained: roles.features });
  const label = labelKind === "none" ? undefined : roles.label;
  const dataset: Dataset = {
    source: table.source,
    target: label?.name ?? "",
    ...readLabels(table, reader, label, labelKind),
    weights: countableWeights(readWeights(table, reader, roles.weights), notes),
    columns: roles.features.map((column) => reader.read(column)),
    lines: table.lines,
    notes,
  };
  // Rows that are read for a saved model follow its reading.
  const reading = like ? like.reading : readingOf(table, roles, reader, options);
  notes.push(...totalsDoubts(table));
  if (like) return { ...dataset, ...(reading && { reading }) };

  if (labelKind === "class") notes.push(...labelDoubts(dataset));
  const doubts = dataset.columns.flatMap((column, at) => columnDoubts(column, roles.features[at]));
  notes.push(...doubts.slice(0, 10));
  if (doubts.length > 10)
    notes.push(`Warning: ${counted(doubts.length - 10, "more column")} raised such doubts.`);
  const merging =
    labelKind === "class" ? explainMerging(dataset, table, roles.features) : undefined;
  if (merging) notes.push(merging);
  const { unsure } = reader.marks;
  return {
    ...dataset,
    ...(reading && { reading }),
    ...(merging && { merging }),
    ...(unsure.length > 0 && { pointAssumed: unsure }),
  };
}

export function withoutEmptyRows(table: Table): Table {
  const [rest] =
    table.format === OBJECTS ? [table] : withoutRows(table, (row) => isEmptyRow(table, row));
  if (rest.lines.length === 0) throw new InputError(`${table.source}: there are no rows of data`);
  return rest;
}

function readLabels(
  table: Table,
  reader: ColumnReader,
  label: TableColumn | undefined,
  kind: Purpose["label"],
): Pick<Dataset, "classes" | "labels"> {
  if (!label) return { classes: [""], labels: new Int32Array(table.lines.length) };
  if (kind === "number") {
    const { values, codes } = reader.read(label, "numeric");
    const row = codes.findIndex((code) => !Number.isFinite(values[code]));
    if (row >= 0)
      throw rowError(table, row, `the label ${cite(label.text(row))} is not a finite number`);
    return { classes: Array.from<number | string, string>(values, String), labels: codes };
  }
  const texts = reader.texts(label);
  if (texts.values.length > LIMITS.classes) {
    throw pastLimit(
      `${table.source}: the label ${cite(label.name)}`,
      "classes",
      "; choose another with --target",
    );
  }
  const numeric = texts.values.every((text) => !Number.isNaN(plainNumber(text)));
  const { values, codes } = sortTexts(
    texts,
    numeric ? (a, b) => Number(a) - Number(b) || (a < b ? -1 : 1) : undefined,
  );
  return { classes: values, labels: codes };
}

export function readWeights(table: Table, reader: ColumnReader, given?: TableColumn): Float64Array {
  const column = given && reader.read(given, "numeric");
  const weights = table.weights?.slice() ?? new Float64Array(table.lines.length).fill(1);
  for (let row = 0; row < weights.length; row++) {
    if (column) weights[row] *= Number(valueAt(column, row) ?? Number.NaN);
    if (weights[row] >= 0 && weights[row] <= LIMITS.weight) continue;
    const shown = given ? ` ${cite(given.text(row))}` : "";
    throw rowError(
      table,
      row,
      `the weight${shown} must be a number from 0 to ${LIMITS.weight.toExponential()}`,
    );
  }
  return weights;
}

function readingOf(
  table: Table,
  { sequences }: Roles,
  reader: ColumnReader,
  options: DataOptions,
): Reading | undefined {
  const missing = [...missingMarkers(table, options)].slice(1);
  const usual = missing.toSorted().join() === DEFAULT_MISSING.join();
  const { headerless, named, separator = ",", charset } = table;
  const reading: Reading = {
    ...(!usual && { missing }),
    ...(sequences.length > 0 && { sequences }),
    ...(headerless && { width: table.columns.length }),
    ...(headerless && named && { names: table.columns.map(({ name }) => name) }),
    ...(headerless && separator !== "," && { separator }),
    ...(charset && { charset }),
    ...(reader.readings.size > 0 && { columns: [...reader.readings.values()] }),
  };
  return Object.keys(reading).length > 0 ? reading : undefined;
}
