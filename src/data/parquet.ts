import { type Compressors, parquetMetadata, parquetRead, parquetSchema } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import type { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { tidy } from "./cells.js";
import { checkCell, checkShape, LIMITS, pastLimit } from "./limits.js";
import { typedColumn } from "./objects.js";
import { distinctNames, type Table, type TableColumn } from "./table.js";

export async function parquetTable(source: string, bytes: Buffer, notes: string[]): Promise<Table> {
  try {
    return await readParquet(source, new Uint8Array(bytes).buffer, notes);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${source}: this Parquet file cannot be read: ${(error as Error).message}`,
    );
  }
}

async function readParquet(source: string, file: ArrayBuffer, notes: string[]): Promise<Table> {
  const metadata = parquetMetadata(file);
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  const groups = metadata.row_groups;
  const count = groups.reduce((total, group) => total + Number(group.num_rows), 0);
  checkShape(source, count, fields.length);
  // Lists hold more values than there are rows.
  const chunks = groups.flatMap((group) => group.columns);
  if (
    chunks.reduce((total, { meta_data }) => total + Number(meta_data?.num_values ?? 0), 0) >
    LIMITS.cells
  )
    throw pastLimit(source, "cells");

  const place = (row: number): string => `${source}: row ${row + 1}`;
  const cells = new Map(fields.map(({ name }) => [name, new Array<unknown>(count)]));
  await parquetRead({
    file,
    metadata,
    compressors: withinLimit(source),
    parsers: {
      timestampFromMicroseconds: (time) => isoText(time),
      timestampFromNanoseconds: (time) => isoText(floorDivide(time, 1000n)),
    },
    onChunk: ({ columnName, columnData, rowStart }) => {
      const column = cells.get(columnName) ?? [];
      for (let at = 0; at < columnData.length; at++) column[rowStart + at] = columnData[at];
    },
  });

  const names = distinctNames(
    fields.map(({ name }) => tidy(name)),
    notes,
  );
  const columns = fields.map(({ name, type }, at): TableColumn => {
    const column = cells.get(name) ?? [];
    for (const [row, cell] of column.entries()) {
      checkCell(cell, () => place(row));
      if (typeof cell === "number" && type === "FLOAT") column[row] = shortestFloat(cell);
      if (typeof cell === "bigint" && Number.isSafeInteger(Number(cell)))
        column[row] = Number(cell);
    }
    // This is what pandas calls an index that has no name.
    const role = /^__index_level_\d+__$/.test(name) ? "row names" : undefined;
    return { ...typedColumn(names[at], (row) => column[row], place), role };
  });
  const lines = new Int32Array(count).map((_, row) => row + 1);
  return { source, format: "Parquet", columns, lines, lineWord: "row" };
}

/** Decompressors that refuse a page before it takes the total past the limit. */
function withinLimit(source: string): Compressors {
  let size = 0;
  const counting = Object.entries(compressors).map(([codec, unpack]) => [
    codec,
    (page: Uint8Array, length: number) => {
      size += length;
      if (size > LIMITS.bytes) throw pastLimit(source, "bytes", " when unpacked");
      return unpack(page, length);
    },
  ]);
  return Object.fromEntries(counting);
}

const floorDivide = (a: bigint, b: bigint): bigint => (a - (((a % b) + b) % b)) / b;

/** A `Date` would drop the microseconds. */
function isoText(microseconds: bigint | null | undefined): string | undefined {
  if (typeof microseconds !== "bigint") return undefined;
  const milliseconds = floorDivide(microseconds, 1000n);
  const rest = String(microseconds - milliseconds * 1000n).padStart(3, "0");
  return new Date(Number(milliseconds)).toISOString().replace("Z", `${rest}Z`);
}

/** The number that a 32-bit float is written as in CSV: 0.1, not 0.10000000149011612. */
function shortestFloat(value: number): number {
  for (let digits = 6; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value;
}
