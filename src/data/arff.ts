import type { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { cite, counted, DEFAULT_MISSING, tidy } from "./cells.js";
import type { ColumnKind } from "./dataset.js";
import { unknownField } from "./date-pattern.js";
import { checkShape, LIMITS, pastLimit } from "./limits.js";
import { plainNumber } from "./number-text.js";
import type { DataOptions } from "./options.js";
import { Records, unquoteArff } from "./records.js";
import { distinctNames, rowError, type Table, type TableColumn } from "./table.js";

interface Attribute {
  readonly name: string;
  readonly kind: ColumnKind;
  readonly values?: readonly string[];
  readonly datePattern?: string;
}

const ATTRIBUTE = /^@attribute\s+('(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^\s{]+)\s*(.*)$/is;

function* headerLines(
  source: string,
  bytes: Buffer,
): Generator<{ text: string; line: number; end: number }> {
  for (let start = 0, line = 1; start < bytes.length; line++) {
    let end = start;
    while (end < bytes.length && bytes[end] !== 10 && bytes[end] !== 13) end++;
    if (end - start > LIMITS["bytes in a cell"])
      throw pastLimit(`${source}: line ${line}`, "bytes in a cell");
    const text = bytes.toString("utf8", start, end).trim();
    if (text !== "" && !text.startsWith("%")) yield { text, line, end };
    start = end + (bytes[end] === 13 && bytes[end + 1] === 10 ? 2 : 1);
  }
}

export function isArff(source: string, bytes: Buffer): boolean {
  if (!/^\s*[%@]/.test(bytes.toString("latin1", 0, 1000))) return false;
  const [first] = headerLines(source, bytes);
  return /^@(relation|attribute)(\s|$)/i.test(first?.text ?? "");
}

/** Reads Weka's format, with dense or sparse rows and row weights. */
export function arffTable(
  source: string,
  bytes: Buffer,
  options: DataOptions,
  notes: string[],
): Table {
  const { attributes, line, end } = readHeader(source, bytes, options.ignoreLines);
  const scan = (separator: string): Records =>
    new Records(
      source,
      bytes.subarray(end),
      { separator, arff: true, ignoreLines: options.ignoreLines },
      line,
    );
  let records = scan(",");
  const spaced = records.count > 0 && records.width(0) === 1 && !records.opensWith(0, "{");
  if (spaced && attributes.length > 1) records = scan(" ");
  if (records.failure) throw records.failure;
  if (records.count === 0) throw new InputError(`${source}: line ${line}: no rows follow @data`);
  checkShape(source, records.count, attributes.length);

  const { irregular, weights } = readRows(source, records, attributes);
  const names = distinctNames(
    attributes.map(({ name }) => name),
    notes,
  );
  const declaresNa = attributes.some(({ values }) => values?.includes("NA"));
  const missing = declaresNa ? ["?"] : DEFAULT_MISSING;
  const quotesMark = bytes.includes("'?'") || bytes.includes('"?"');
  const columns = attributes.map(({ kind, datePattern, values }, at): TableColumn => {
    const text = (row: number): string => {
      const cells = irregular.get(row);
      if (!cells) return records.text(row, at);
      // A sparse row leaves out zeros, which for a nominal attribute means its first value.
      return cells[at] === undefined ? (values?.[0] ?? "0") : valueIn(cells[at]);
    };
    const column = { name: names[at], kind, datePattern, text };
    if (kind !== "categorical" && irregular.size === 0)
      return { ...column, quickNumber: (row, mark) => records.quickNumber(row, at, mark) };
    if (kind !== "categorical" || !quotesMark || values?.includes("?") === false) return column;
    // Only a bare question mark is missing; in quotes it is a value.
    const isBare = (row: number): boolean =>
      irregular.has(row) ? irregular.get(row)?.[at] === "?" : records.opensWith(row, "?", at);
    return {
      ...column,
      missing: missing.filter((marker) => marker !== "?"),
      text: (row) => (text(row) === "?" && isBare(row) ? "" : text(row)),
    };
  });
  const table: Table = {
    source,
    format: "ARFF",
    columns,
    lines: Int32Array.from({ length: records.count }, (_, row) => records.line(row)),
    lineWord: "line",
    decimal: "point",
    missing,
    weights,
  };
  for (const [at, { values }] of attributes.entries()) {
    if (values)
      checkDeclared(table, columns[at], new Set([...values, "?", "", ...(options.missing ?? [])]));
  }
  return table;
}

const valueIn = (written: string): string => tidy(unquoteArff(written));

const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const BETWEEN_COMMAS = new RegExp(`(?:(?<![^\\s,])(?:${QUOTED})|[^,])+`, "g");
const WORD = new RegExp(`${QUOTED}|[^\\s,]+`, "g");

/** What stands between commas, still in its quotes. Spare commas count for nothing, as in Weka. */
const betweenCommas = (text: string): string[] =>
  (text.match(BETWEEN_COMMAS) ?? []).map((cell) => cell.trim()).filter(Boolean);

/** Weka takes blanks for commas too. */
const words = (text: string): string[] => text.match(WORD) ?? [];

function readHeader(
  source: string,
  bytes: Buffer,
  ignoreLines: readonly number[] = [],
): { attributes: Attribute[]; line: number; end: number } {
  const attributes: Attribute[] = [];
  const ignored = new Set(ignoreLines);
  let lastLine = 1;
  for (const { text, line, end } of headerLines(source, bytes)) {
    lastLine = line;
    if (ignored.has(line) || /^@relation(\s|$)/i.test(text)) continue;
    if (/^@data\s*(%|$)/i.test(text) && attributes.length > 0) return { attributes, line, end };
    attributes.push(readAttribute(source, line, text));
    checkShape(source, 1, attributes.length);
  }
  throw new InputError(`${source}: line ${lastLine}: the file ends before @data`);
}

function readAttribute(source: string, line: number, text: string): Attribute {
  const fault = (cause: string): InputError => new InputError(`${source}: line ${line}: ${cause}`);
  const [, given, type] = ATTRIBUTE.exec(text) ?? [];
  if (given === undefined) throw fault(`expected @attribute NAME TYPE, not ${cite(text)}`);
  const name = tidy(unquoteArff(given));
  if (/^(numeric|real|integer)\b/i.test(type)) return { name, kind: "numeric" };
  if (/^string\b/i.test(type)) return { name, kind: "categorical" };
  if (/^date\b/i.test(type)) {
    const pattern = type.slice("date".length).replace(/\s%.*/, "").trim();
    const datePattern = unquoteArff(pattern) || undefined;
    const unknown = unknownField(datePattern ?? "");
    if (unknown)
      throw fault(
        `the date pattern of ${cite(name)} has ${cite(unknown)}, which treesat cannot follow`,
      );
    return { name, kind: "date", datePattern };
  }
  if (!type.startsWith("{")) {
    throw fault(
      `the type of ${cite(name)} must be numeric, string, date or {values}, not ${cite(type)}`,
    );
  }
  const braced = type.replace(new RegExp(`(${QUOTED})|%.*`, "g"), "$1").trimEnd();
  if (!braced.endsWith("}")) throw fault(`the values of ${cite(name)} do not end with }`);
  const list = braced.slice(1, -1);
  // An unquoted value with a blank is two to Weka, but files that mean one are read too.
  const [phrases, single] = [betweenCommas(list), words(list)];
  const values = (phrases.length > 1 ? [...phrases, ...single] : [...single, ...phrases]).map(
    valueIn,
  );
  return { name, kind: "categorical", values };
}

/** The cells of a row, in their quotes, by position. A sparse row has gaps. */
type Cells = Readonly<Record<number, string | undefined>>;

/** Takes apart the rows that are more than one cell an attribute between separators. */
function readRows(
  source: string,
  records: Records,
  attributes: readonly Attribute[],
): { irregular: Map<number, Cells>; weights?: Float64Array } {
  const irregular = new Map<number, Cells>();
  const width = attributes.length;
  let weights: Float64Array | undefined;
  for (let row = 0; row < records.count; row++) {
    const isSparse = records.opensWith(row, "{");
    if (!isSparse && records.width(row) === width && !records.closesWith(row, "}")) continue;
    const fault = (cause: string): InputError =>
      new InputError(`${source}: line ${records.line(row)}: ${cause}`);
    let text = records.written(row).replace(/(?<![\s,])[\s,]+$/, "");
    const weight = /(?<=[\s,}])\{\s*([^\s{}]+)\s*\}$/.exec(text);
    if (weight) {
      weights ??= new Float64Array(records.count).fill(1);
      weights[row] = plainNumber(weight[1]);
      text = text.slice(0, weight.index).replace(/(?<![\s,])[\s,]+$/, "");
    }
    if (isSparse) {
      irregular.set(row, sparseRow(text, width, fault));
      continue;
    }
    const cells = betweenCommas(text);
    const fitting = [cells, words(text)].find(({ length }) => length === width);
    if (fitting) irregular.set(row, fitting);
    else if (records.width(row) !== width + (weight ? 1 : 0))
      throw fault(
        `the row has ${counted(cells.length, "value")}, but the header declares ${width}`,
      );
  }
  return { irregular, weights };
}

function sparseRow(text: string, width: number, fault: (cause: string) => InputError): Cells {
  if (!text.endsWith("}")) throw fault("the sparse row does not end with }");
  const values: Record<number, string> = {};
  for (const cell of betweenCommas(text.slice(1, -1))) {
    const [, index, value] = /^(\d+)\s+(.+)$/s.exec(cell) ?? [];
    if (!(Number(index) < width) || Number(index) in values) {
      throw fault(`expected a new index below ${width} and a value, not ${cite(cell)}`);
    }
    values[Number(index)] = value;
  }
  return values;
}

function checkDeclared(table: Table, column: TableColumn, allowed: ReadonlySet<string>): void {
  const row = table.lines.findIndex(
    (_, at) => table.weights?.[at] !== 0 && !allowed.has(column.text(at)),
  );
  if (row < 0) return;
  throw rowError(
    table,
    row,
    `${cite(column.text(row))} is not among the declared values of ${cite(column.name)}`,
  );
}
