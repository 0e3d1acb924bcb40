import type { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { withoutC45Comments } from "./c45.js";
import { cite, tidy } from "./cells.js";
import { type Grid, gridTable, type Hints } from "./grid.js";
import { isOrdered, isSecondHeader } from "./header.js";
import type { DataOptions } from "./options.js";
import { Records } from "./records.js";
import { detectSeparator, SEPARATOR_NAMES, separatorNamed } from "./separator.js";
import type { Table } from "./table.js";

/** Reads CSV and its relatives. */
export function delimitedTable(
  source: string,
  text: Buffer,
  options: DataOptions,
  hints: Hints,
  notes: string[],
): Table {
  const { bytes, headerless } =
    options.separator === "|" ? { bytes: text } : withoutC45Comments(text, notes);
  const { separator, ignoreLines } = dialectOf(source, bytes, options, hints);
  const records = new Records(source, bytes, { separator, ignoreLines });
  if (records.failure) throw records.failure;
  const rowNames = options.header !== false && hasRowNames(records, separator);
  const grid: Grid = {
    source,
    layout:
      separator === ""
        ? "one column"
        : `${SEPARATOR_NAMES.get(separator) ?? cite(separator)}-separated`,
    lineWord: "line",
    separator,
    count: records.count,
    rowNames,
    line: (record) => records.line(record),
    width: (record) => records.width(record),
    texts: (record) =>
      rowNames && record === 0 ? ["", ...records.texts(record)] : records.texts(record),
    column: (name, at, first) => ({
      name,
      text: (row) => records.text(first + row, at),
      quickNumber: (row, mark) => records.quickNumber(first + row, at, mark),
      unlike: (row, other) => records.unlike(first + row, first + other, at),
    }),
  };
  return gridTable(
    grid,
    { ...options, header: options.header ?? (headerless ? false : undefined) },
    hints,
    notes,
  );
}

function dialectOf(
  source: string,
  bytes: Buffer,
  options: DataOptions,
  hints: Hints,
): { separator: string; ignoreLines: readonly number[] } {
  const firstLine = bytes.toString("utf8", 0, 1000).split(/[\r\n]/, 1)[0];
  const declared = /^"?sep=([\t -~])"?\s*$/i.exec(firstLine)?.[1];
  const ignoreLines = [...(options.ignoreLines ?? []), ...(declared ? [1] : [])];
  if (options.separator) return { separator: separatorNamed(options.separator), ignoreLines };
  if (hints.expected.has(tidy(firstLine))) return { separator: "", ignoreLines };
  return {
    separator: declared ?? likeliestSeparator(source, bytes, ignoreLines, hints),
    ignoreLines,
  };
}

/** A few rows say little about their separator, so a saved model's columns go first. */
function likeliestSeparator(
  source: string,
  bytes: Buffer,
  ignoreLines: readonly number[],
  { expected, target, reading }: Hints,
): string {
  if (target === undefined) return detectSeparator(source, bytes, ignoreLines);
  const firstRow = (separator: string): string[] => {
    const records = new Records(source, bytes, { separator, ignoreLines, sample: true });
    return records.count > 0 ? records.texts(0) : [];
  };
  const naming = [...SEPARATOR_NAMES.keys()].find((separator) => {
    const known = firstRow(separator).filter((cell) => expected.has(cell) || cell === target);
    return known.length > (separator === " " ? expected.size : 1);
  });
  if (naming) return naming;
  const trained = reading?.separator ?? ",";
  if (firstRow(trained).length !== reading?.width)
    return detectSeparator(source, bytes, ignoreLines);
  try {
    const detected = detectSeparator(source, bytes, ignoreLines);
    // Commas may be decimal marks; any other separator that gives the width is no accident.
    return trained === "," && firstRow(detected).length === reading.width ? detected : trained;
  } catch (error) {
    if (error instanceof InputError) return trained;
    throw error;
  }
}

/**
 * R's write.table leaves the row names out of the header. With commas and no quotes, a header
 * that is one cell short is more likely a fault.
 */
function hasRowNames(records: Records, separator: string): boolean {
  if (records.count < 2 || records.width(1) !== records.width(0) + 1) return false;
  const quoted = records.opensWith(0, '"') && records.opensWith(1, '"');
  // A title or a comment can be one word short as well, above a header or above rows.
  const bare =
    /[ \t]/.test(separator) &&
    !records.opensWith(0, "#") &&
    !/^-?\d*\.\d+$/.test(records.text(1, 0)) &&
    !records.texts(0).some(isOrdered) &&
    !isSecondHeader(range(Math.min(records.count - 1, 20)).map((row) => records.texts(row + 1)));
  if (!quoted && !bare) return false;
  const [width, rows] = [records.width(1), range(records.count).slice(1)];
  return (
    rows.every((row) => records.width(row) === width) &&
    rows.some((row) => records.text(row, width - 1) !== "") &&
    new Set(rows.map((row) => records.text(row, 0))).size === rows.length
  );
}
