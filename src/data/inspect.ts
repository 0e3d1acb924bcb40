import { type Column, type ColumnKind, type Dataset, orderOf } from "./dataset.js";
import { dateText } from "./date-text.js";
import { firstEqualRows } from "./equal-rows.js";
import { defaultFeatures, hasMissing } from "./features.js";
import { type DataSource, openTable } from "./open.js";
import type { DataOptions } from "./options.js";
import { datasetFrom } from "./read.js";

export interface ColumnSummary {
  readonly name: string;
  readonly kind: ColumnKind;
  readonly distinct: number;
  readonly missing: number;
  /** How many tests the column offers a tree by default. */
  readonly tests: number;
  /** The least and greatest number or date, or the first categories. */
  readonly values: readonly (number | string)[];
  /** The categories have an order, and `values` follow it. */
  readonly ordered?: boolean;
}

export interface Inspection {
  readonly source: string;
  readonly layout: string;
  readonly rows: number;
  /** Rows that differ in some column other than the label. */
  readonly distinctRows: number;
  readonly target: string;
  readonly classes: readonly {
    readonly label: string;
    readonly rows: number;
    readonly weight: number;
  }[];
  readonly columns: readonly ColumnSummary[];
  readonly tests: number;
  readonly conflicts: {
    /** Groups of equal rows with different labels. */
    readonly groups: number;
    /** The weight that any tree gets wrong. */
    readonly unavoidableErrors: number;
    /** Two rows of the first such group. */
    readonly lines: readonly number[];
  };
  readonly notes: readonly string[];
}

const CATEGORIES_SHOWN = 20;

export async function inspect(source: DataSource, options: DataOptions = {}): Promise<Inspection> {
  const notes: string[] = [];
  const table = await openTable(source, options, notes);
  const dataset = datasetFrom(table, {}, options, notes);
  const classes = dataset.classes.map((label) => ({ label, rows: 0, weight: 0 }));
  dataset.labels.forEach((label, row) => {
    classes[label].rows++;
    classes[label].weight += dataset.weights[row];
  });
  const columns = dataset.columns.map((column) => summarise(column, dataset));
  const groups = firstEqualRows(dataset);
  return {
    source: dataset.source,
    layout: table.format,
    rows: dataset.labels.length,
    distinctRows: groups.filter((first, row) => first === row).length,
    target: dataset.target,
    classes,
    columns,
    tests: columns.reduce((total, { tests }) => total + tests, 0),
    conflicts: conflictsOf(dataset, groups),
    notes,
  };
}

function summarise(column: Column, dataset: Dataset): ColumnSummary {
  const { name, kind, codes } = column;
  const distinct = column.values.length;
  const missing = codes.reduce((count, code) => count + Number(code === distinct), 0);
  const summary = {
    name,
    kind,
    distinct,
    missing,
    tests:
      kind === "categorical"
        ? defaultFeatures({ ...dataset, columns: [column] }).length
        : distinct + Number(hasMissing(column)) - 1,
  };
  if (column.kind === "categorical") {
    const order = orderOf(dataset, name);
    const values = (order ?? column.values).slice(0, CATEGORIES_SHOWN);
    return { ...summary, values, ...(order && { ordered: true }) };
  }
  const ends = distinct > 0 ? [column.values[0], column.values[distinct - 1]] : [];
  return { ...summary, values: kind === "date" ? ends.map(dateText) : ends.map(finiteOrText) };
}

/** JSON has no infinity. */
const finiteOrText = (value: number): number | string =>
  Number.isFinite(value) ? value : String(value);

function conflictsOf(
  { labels, weights, lines }: Dataset,
  groups: Int32Array,
): Inspection["conflicts"] {
  const firstRow = new Int32Array(groups.length).fill(-1);
  const mixed = new Map<number, Map<number, number>>();
  let example: number[] = [];
  groups.forEach((group, row) => {
    if (weights[row] === 0) return;
    if (firstRow[group] < 0) firstRow[group] = row;
    if (labels[firstRow[group]] === labels[row] || mixed.has(group)) return;
    if (mixed.size === 0) example = [lines[firstRow[group]], lines[row]];
    mixed.set(group, new Map());
  });
  groups.forEach((group, row) => {
    const byClass = mixed.get(group);
    byClass?.set(labels[row], (byClass.get(labels[row]) ?? 0) + weights[row]);
  });
  let unavoidableErrors = 0;
  for (const byClass of mixed.values()) {
    const [, ...minorities] = [...byClass.values()].sort((a, b) => b - a);
    for (const weight of minorities) unavoidableErrors += weight;
  }
  return { groups: mixed.size, unavoidableErrors, lines: example };
}
