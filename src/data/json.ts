// A JSON array of rows, or JSON Lines. Rows are parsed one at a time, so that the limits apply
// before the memory is full and a fault has a line.
import type { Buffer } from "../host/bytes.js";
import { isRecord } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { tidy } from "./cells.js";
import { gridTable, type Hints } from "./grid.js";
import { checkCell, checkShape } from "./limits.js";
import { typedColumn } from "./objects.js";
import type { DataOptions } from "./options.js";
import { distinctNames, type Table } from "./table.js";
import { typedGrid } from "./typed-grid.js";

export function isJson(source: string, bytes: Buffer): boolean {
  const opening = bytes.toString("latin1", 0, 1000);
  if (/^\s*((\[\s*)?\{\s*"(\\.|[^"\\])*"\s*:|\[\s*\[\s*["\d-])/.test(opening)) return true;
  const [, firstLine = ""] = /^(\[.*,.*\])\r?\n\[/.exec(opening) ?? [];
  if (Array.isArray(parseRow(firstLine))) return true;
  return /\.(json|jsonl|ndjson)(\.gz)?$/i.test(source) && /^\s*[[{]|\{\s*"/.test(opening);
}

interface Row {
  readonly value: object;
  readonly text: string;
  readonly line: number;
}

export function jsonTable(
  source: string,
  bytes: Buffer,
  options: DataOptions,
  hints: Hints,
  notes: string[],
): Table {
  const isArray = /^\s*\[\s*[[{\]]/.test(bytes.toString("latin1", 0, 1000));
  const [format, lineWord] = isArray
    ? (["JSON", "row"] as const)
    : (["JSON Lines", "line"] as const);
  const arrays: unknown[][] = [];
  const cells = new Map<string, unknown[]>();
  const lines: number[] = [];
  const place = (row: number): string => `${source}: ${lineWord} ${lines[row]}`;
  for (const { value, text, line } of rowsIn(source, bytes, isArray)) {
    const row = lines.push(isArray ? lines.length + 1 : line) - 1;
    if (Array.isArray(value) ? arrays.push(value) <= row : arrays.length > 0)
      throw new InputError(`${place(row)}: the rows must be all objects or all arrays`);
    if (!Array.isArray(value)) {
      for (const key of newKeys(value, text, cells)) cells.set(key, []);
      for (const [key, cell] of Object.entries(value)) {
        checkCell(cell, () => place(row));
        (cells.get(key) as unknown[])[row] = cell;
      }
    }
    checkShape(source, lines.length, Array.isArray(value) ? value.length : cells.size);
  }
  if (arrays.length > 0) return gridTable(typedGrid(source, format, arrays), options, hints, notes);
  if (lines.length === 0) throw new InputError(`${source}: there are no rows of data`);
  const isNested = ([cell]: unknown[]): boolean => typeof cell === "object" && cell !== null;
  if (!isArray && lines.length === 1 && [...cells.values()].some(isNested)) {
    throw new InputError(
      `${source}: this JSON is one object, not an array of rows (pandas writes one with orient="records")`,
    );
  }
  const names = distinctNames([...cells.keys()].map(tidy), notes);
  const columns = [...cells.values()].map((column, at) =>
    typedColumn(names[at], (row) => column[row], place),
  );
  return { source, format, columns, lines: Int32Array.from(lines), lineWord };
}

/** In the order of the text. JavaScript would put a key such as "2024" first. */
function newKeys(row: object, text: string, known: ReadonlyMap<string, unknown>): string[] {
  const keys = Object.keys(row).filter((key) => !known.has(key));
  if (!keys.some((key) => /^\d+$/.test(key))) return keys;
  const written = [...text.matchAll(STRING)].flatMap(([, key, colon]) =>
    colon ? JSON.parse(key) : [],
  );
  const wanted = new Set(keys);
  return [...new Set<string>(written)].filter((key) => wanted.has(key));
}

const STRING = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g;
const [LF, QUOTE, COMMA, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN, CLOSE] = [...'\n",\\[]{}'].map(
  (sign) => sign.charCodeAt(0),
);
const LONGEST_ROW = 2 ** 28;

function* rowsIn(source: string, bytes: Buffer, isArray: boolean): Generator<Row> {
  let [at, line] = [isArray ? bytes.indexOf(OPEN_LIST) + 1 : 0, 1];
  for (let before = 0; before < at; before++) if (bytes[before] === LF) line++;
  const fault = (cause: string, where = line): InputError =>
    new InputError(`${source}: line ${where}: ${cause}`);
  const skip = (comma: boolean): void => {
    for (; bytes[at] <= 32 || (comma && bytes[at] === COMMA); at++) if (bytes[at] === LF) line++;
  };
  for (skip(true); at < bytes.length && !(isArray && bytes[at] === CLOSE_LIST); skip(true)) {
    if (bytes[at] !== OPEN && bytes[at] !== OPEN_LIST)
      throw fault("a row of JSON must be an object or an array");
    const [start, firstLine] = [at, line];
    for (let depth = 0, quoted = false; at < bytes.length && (depth > 0 || at === start); at++) {
      const byte = bytes[at];
      if (byte === LF) line++;
      else if (byte === QUOTE) quoted = !quoted;
      else if (quoted) at += Number(byte === BACKSLASH);
      else if (byte === OPEN || byte === OPEN_LIST) depth++;
      else if (byte === CLOSE || byte === CLOSE_LIST) depth--;
    }
    const text = bytes.toString("utf8", start, Math.min(at, start + LONGEST_ROW));
    const value = parseRow(text);
    if (!isRecord(value) && !Array.isArray(value))
      throw fault("the row that starts here is not valid JSON", firstLine);
    yield { value, text, line: firstLine };
  }
  if (!isArray) return;
  if (at++ >= bytes.length) throw fault("the JSON ends before its array does");
  skip(false);
  if (at < bytes.length) throw fault("text follows the end of the JSON array");
}

/** Python writes NaN and Infinity, which JSON lacks; and long whole numbers must keep their digits. */
const UNUSUAL = /"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity|(?<![\d.eE+-])-?\d{16,}(?![\d.eE]))/g;

function parseRow(text: string): unknown {
  const usual = /NaN|Infinity|[^\d.]\d{16}/.test(text)
    ? text.replace(UNUSUAL, (token, bare) => (bare === "NaN" ? "null" : bare ? `"${bare}"` : token))
    : text;
  try {
    return JSON.parse(usual);
  } catch {
    return undefined;
  }
}
