// Rows that no test can tell apart, and whether reading is what made them so.
import { cite } from "./cells.js";
import { type Column, type Dataset, valueAt } from "./dataset.js";
import { dateText } from "./date-text.js";
import type { Table, TableColumn } from "./table.js";

/** Per row, the first row that equals it in every column. */
export function firstEqualRows({ columns, labels: { length } }: Dataset): Int32Array {
  const first = new Int32Array(length).map((_, row) => row);
  if (columns.some(({ values }) => values.length === length)) return first;
  const hashes = new Int32Array(length);
  for (const { codes } of columns) {
    for (let row = 0; row < length; row++) {
      const mixed = Math.imul(hashes[row] + codes[row] + 1, 0x9e3779b1);
      hashes[row] = mixed ^ (mixed >>> 15);
    }
  }
  // An open-addressing table of rows, at most half full.
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * length))).fill(-1);
  const mask = slots.length - 1;
  const equal = (a: number, b: number): boolean =>
    hashes[a] === hashes[b] && columns.every(({ codes }) => codes[a] === codes[b]);
  for (let row = 0; row < length; row++) {
    let slot = hashes[row] & mask;
    while (slots[slot] >= 0 && !equal(slots[slot], row)) slot = (slot + 1) & mask;
    if (slots[slot] < 0) slots[slot] = row;
    first[row] = slots[slot];
  }
  return first;
}

/** For a message about conflicts: a space and a sentence if reading caused one, or nothing. */
export const mergingAdvice = ({ merging }: Dataset): string => (merging ? ` ${merging}` : "");

const MOST_COLUMNS_EXPLAINED = 3;

/**
 * Explains the first two rows that were written differently, are read as equal, and have different
 * labels. `written` are the table's columns behind the data set's.
 */
export function explainMerging(
  dataset: Dataset,
  table: Table,
  written: readonly TableColumn[],
): string | undefined {
  const pair = mergedPair(dataset, (a, b) => written.some((column) => unlike(column, a, b)));
  if (!pair) return undefined;
  const [a, b] = pair.sort((one, other) => one - other);
  const causes = written.flatMap((column, at) => {
    const cells = unlike(column, a, b);
    if (!cells) return [];
    const tidiedAlike = column.text(a) === column.text(b);
    const cause = tidiedAlike ? TIDIED : causeOf(dataset.columns[at], a);
    return `in column ${cite(column.name)}, ${cells.map(cite).join(" and ")} ${cause}`;
  });
  return (
    `Reading made ${table.lineWord}s ${table.lines[a]} and ${table.lines[b]} equal, though their ` +
    `labels differ: ${causes.slice(0, MOST_COLUMNS_EXPLAINED).join("; ")}.`
  );
}

function mergedPair(
  dataset: Dataset,
  writtenApart: (a: number, b: number) => boolean,
): [number, number] | undefined {
  const { labels } = dataset;
  const first = firstEqualRows(dataset);
  // By a group's first row, a row of the group with another label.
  const rivals = new Int32Array(first.length).fill(-1);
  for (let row = 0; row < first.length; row++)
    if (labels[row] !== labels[first[row]] && rivals[first[row]] < 0) rivals[first[row]] = row;
  for (let row = 0; row < first.length; row++) {
    const rival = rivals[first[row]];
    if (rival < 0) continue;
    const other = labels[row] === labels[first[row]] ? rival : first[row];
    if (writtenApart(other, row)) return [other, row];
  }
  return undefined;
}

function unlike(column: TableColumn, a: number, b: number): readonly string[] | undefined {
  if (column.unlike) return column.unlike(a, b);
  if (column.original && Object.is(column.original(a), column.original(b))) return undefined;
  const [first, second] = [a, b].map((row) => {
    const cell = column.original?.(row);
    return typeof cell === "string" ? cell : column.text(row);
  });
  return first === second ? undefined : [first, second];
}

const TIDIED = "are one text, since outer blanks are dropped and accents composed";

function causeOf(column: Column, row: number): string {
  const value = valueAt(column, row);
  if (value === null) {
    const remedy =
      column.kind === "categorical" ? '--missing ""' : '--categorical with --missing ""';
    return `both count as missing (${remedy} keeps them apart)`;
  }
  const read = column.kind === "date" ? dateText(Number(value)) : value;
  return `are both read as ${read} (--categorical keeps them apart)`;
}
