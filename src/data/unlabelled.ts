// Rows without a label, which as often mean that the wrong column was taken for it.
import { InputError } from "../support/errors.js";
import { cite, citeSome, counted } from "./cells.js";
import { missingMarkers } from "./column-reader.js";
import { anyNumber } from "./number-text.js";
import type { DataOptions } from "./options.js";
import { lineOf, rowError, type Table, type TableColumn, withoutRows } from "./table.js";

export function withoutUnlabelled(
  table: Table,
  label: TableColumn,
  weights: TableColumn | undefined,
  options: DataOptions,
  notes: string[],
): Table {
  const missing = missingMarkers(table, options, label);
  const [rest, all] = withoutRows(table, (row) => missing.has(label.text(row)));
  if (all.length === 0) return table;
  const likely = (): string => {
    const names = likelyLabels(table, missing, [label, weights]);
    return names.length > 0 ? `, such as ${citeSome(names)}` : "";
  };
  if (rest.lines.length === 0) {
    throw new InputError(
      `${table.source}: the label ${cite(label.name)} is missing in every row; choose another with --target${likely()}`,
    );
  }
  const dropped = all.filter(
    (row) => table.weights?.[row] !== 0 && !(weights && anyNumber(weights.text(row)) === 0),
  );
  if (dropped.length === 0) return rest;
  const [first] = dropped;
  if (!options.dropUnlabelled) {
    const marker = label.text(first);
    const chosen = options.target !== undefined || label.trained || label.role === "label";
    const lead = chosen
      ? ""
      : `if another column is the label, name it with --target${likely()}; otherwise `;
    const otherwise =
      marker === ""
        ? "or a title, units or totals with --ignore-lines"
        : `or make ${cite(marker)} a value with --missing ""`;
    throw rowError(
      table,
      first,
      `the label ${cite(label.name)} is missing (${counted(dropped.length, "row")} in all); ` +
        `${lead}leave out such rows with --drop-unlabelled, ${otherwise}`,
    );
  }
  notes.push(
    `Left out ${counted(dropped.length, "row")} without a label, the first on ${lineOf(table, first)}.`,
  );
  return rest;
}

const [SAMPLED_ROWS, MOST_CLASSES, MOST_NAMED] = [1000, 20, 3];
const LABEL_NAME = /class|label|target|outcome|result|diagnos|surviv|churn|^y$/i;

/** Complete columns with a few values that recur: first those named like a label. */
function likelyLabels(
  table: Table,
  missing: ReadonlySet<string>,
  taken: readonly (TableColumn | undefined)[],
): string[] {
  const rows = Math.min(table.lines.length, SAMPLED_ROWS);
  const candidates = table.columns.flatMap((column) => {
    const cells = new Set<unknown>();
    for (let row = 0; row < rows && cells.size <= MOST_CLASSES; row++)
      cells.add(column.original ? (column.original(row) ?? "") : column.text(row));
    const complete = [...missing].every((marker) => !cells.has(marker));
    const few = cells.size > 1 && cells.size <= Math.min(MOST_CLASSES, rows - 1);
    if (!complete || !few || taken.includes(column)) return [];
    return { name: column.name, rank: LABEL_NAME.test(column.name) ? 0 : cells.size };
  });
  return candidates
    .sort((a, b) => a.rank - b.rank)
    .slice(0, MOST_NAMED)
    .map(({ name }) => name);
}
