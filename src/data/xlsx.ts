import { unzipSync, zipSync } from "fflate";
import { readSheet, SheetNotFoundError } from "read-excel-file/universal";
import { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { cite, citeSome } from "./cells.js";
import { gridTable, type Hints } from "./grid.js";
import { checkShape, LIMITS, pastLimit } from "./limits.js";
import type { DataOptions } from "./options.js";
import type { Table } from "./table.js";
import { typedGrid } from "./typed-grid.js";

/** One sheet of an Excel workbook. */
export async function xlsxTable(
  source: string,
  bytes: Buffer,
  options: DataOptions,
  hints: Hints,
  notes: string[],
): Promise<Table> {
  let name: string;
  let rows: unknown[][];
  try {
    const workbook = checkedWorkbook(source, bytes, notes);
    name = chooseSheet(source, await sheetNames(workbook), options.sheet, notes);
    rows = await readSheet(workbook, name, { trim: false });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${source}: this spreadsheet or zip archive cannot be read: ${(error as Error).message}`,
    );
  }
  // A table that starts in column B has no empty column of its own.
  const margin = rows.reduce((least, row) => {
    const first = row.findIndex((cell) => cell !== null);
    return first < 0 ? least : Math.min(least, first);
  }, Infinity);
  const cells = rows.map((row) => row.slice(margin).map(withRoundedTime));
  const grid = typedGrid(source, `sheet ${cite(name)}`, cells, options.ignoreLines);
  return gridTable(grid, options, hints, notes);
}

/** Excel stores days with a fraction, and the reader rounds down: 10:00 may be 09:59:59.999. */
const withRoundedTime = (cell: unknown): unknown =>
  cell instanceof Date && cell.getUTCMilliseconds() === 999 ? new Date(cell.getTime() + 1) : cell;

/** The workbook without compression, once it is known to keep the limits. The reader has none. */
function checkedWorkbook(source: string, bytes: Buffer, notes: string[]): ArrayBuffer {
  let size = 0;
  const parts = unzipSync(bytes, {
    // No part is unpacked past the size that it declares.
    filter: ({ name, size: packedSize, originalSize }) => {
      if (!/\.(xml|rels)$/.test(name)) return false;
      size += Math.max(packedSize, originalSize);
      if (size > LIMITS.bytes) throw pastLimit(source, "bytes", " when unpacked");
      return true;
    },
  });
  if (!Object.keys(parts).some((name) => /workbook\d*\.xml$/.test(name))) {
    throw new InputError(
      `${source}: this spreadsheet or zip archive is no .xlsx workbook; save or unpack it as CSV`,
    );
  }
  for (const part of Object.values(parts)) checkExtent(source, part);
  const uncomputed = Object.values(parts).flatMap((part) => firstUncomputed(part) ?? []);
  if (uncomputed.length > 0) {
    notes.push(
      `Warning: formulas such as the one in cell ${uncomputed[0]} have no stored result, and count as missing; save the workbook from a spreadsheet program.`,
    );
  }
  return zipSync(parts, { level: 0 }).buffer as ArrayBuffer;
}

const WINDOW = 2 ** 24;

/** XML in overlapping pieces, because a large sheet does not fit in one string. */
function* windows(part: Uint8Array): Generator<string> {
  const xml = Buffer.from(part.buffer, part.byteOffset, part.length);
  for (let start = 0; start < xml.length; start += WINDOW)
    yield xml.toString("latin1", start, start + WINDOW + 1000);
}

/** Libraries write formulas without computing them. A computed empty text has the type "str". */
const UNCOMPUTED =
  /<c r="(\w+)"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*<\/f>(<v ?\/>|<v><\/v>)?<\/c>/;

function firstUncomputed(part: Uint8Array): string | undefined {
  for (const text of windows(part)) {
    const found = UNCOMPUTED.exec(text);
    if (found) return found[1];
  }
  return undefined;
}

const ROW_OR_FILLED_CELL = /<(?:\w+:)?(?:row|c)\s[^<>]*?\br=["']([A-Z]*)(\d+)["'][^<>]*?(\/?)>/g;

/** One stray cell far out makes a sheet as large as all the cells above and left of it. */
function checkExtent(source: string, part: Uint8Array): void {
  let [rows, columns] = [0, 0];
  for (const text of windows(part)) {
    for (const [, letters, digits, empty] of text.matchAll(ROW_OR_FILLED_CELL)) {
      const row = Number(digits);
      checkShape(source, row - 1, 0);
      if (empty || !letters) continue;
      let column = 0;
      for (const letter of letters) column = column * 26 + letter.charCodeAt(0) - 64;
      [rows, columns] = [Math.max(rows, row), Math.max(columns, column)];
    }
  }
  checkShape(source, rows - 1, columns);
}

/** The reader lists the sheets without reading them only when asked for one that is not there. */
async function sheetNames(workbook: ArrayBuffer): Promise<string[]> {
  const failure = await readSheet(workbook, Number.MAX_SAFE_INTEGER).catch((error) => error);
  if (failure instanceof SheetNotFoundError) return Reflect.get(failure, "sheets");
  throw failure;
}

function chooseSheet(
  source: string,
  names: readonly string[],
  given: DataOptions["sheet"],
  notes: string[],
): string {
  if (given === undefined && names.length > 1)
    notes.push(`Read the first of the sheets ${citeSome(names)} (--sheet chooses another).`);
  const found =
    names.find((name) => name === given) ??
    names[Number(given ?? 1) - 1] ??
    names.find((name) => name.toLowerCase() === String(given).toLowerCase());
  if (found !== undefined) return found;
  throw new InputError(
    `${source}: there is no sheet ${cite(String(given ?? 1))} for --sheet; the sheets are ${citeSome(names)}`,
  );
}
