import type { Grid } from "./grid.js";
import { checkCell, checkShape } from "./limits.js";
import { cellText, typedColumn } from "./objects.js";

/** Rows of typed cells, as a sheet or JSON's arrays hold them. Row numbers count from 1. */
export function typedGrid(
  source: string,
  layout: string,
  all: readonly (readonly unknown[])[],
  ignoreLines: readonly number[] = [],
): Grid {
  const ignored = new Set(ignoreLines);
  const numbers = all.map((_, at) => at + 1).filter((number) => !ignored.has(number));
  const rows = numbers.map((number) => all[number - 1]);
  const place = (record: number): string => `${source}: row ${numbers[record]}`;
  // The extra row is the header.
  checkShape(source, rows.length - 1, rows[0]?.length ?? 0);
  for (const [record, row] of rows.entries())
    for (const cell of row) checkCell(cell, () => place(record));
  return {
    source,
    layout,
    lineWord: "row",
    count: rows.length,
    line: (record) => numbers[record],
    width: (record) => rows[record].length,
    texts: (record) => rows[record].map((cell) => cellText(cell) ?? JSON.stringify(cell)),
    column: (name, at, first) =>
      typedColumn(
        name,
        (row) => rows[first + row][at],
        (row) => place(first + row),
      ),
  };
}
