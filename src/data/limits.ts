import { InputError } from "../support/errors.js";

/** Far above real use, yet low enough that a mistake is refused before it fills the memory. */
export const LIMITS = {
  bytes: 2 ** 30,
  rows: 10_000_000,
  columns: 100_000,
  cells: 200_000_000,
  "bytes in a cell": 1_000_000,
  classes: 10_000,
  weight: 1e15,
} as const;

export class LimitError extends InputError {}

type Limited = keyof typeof LIMITS;

export const pastLimit = (place: string, what: Limited, advice = ""): InputError =>
  new LimitError(
    `${place}: over the limit of ${LIMITS[what].toLocaleString("en")} ${what}${advice}`,
  );

export function checkCell(cell: unknown, place: () => string): void {
  const most = LIMITS["bytes in a cell"];
  // A unit of UTF-16 takes at most three bytes.
  if (typeof cell !== "string" || cell.length * 3 <= most) return;
  if (new TextEncoder().encode(cell).length > most) throw pastLimit(place(), "bytes in a cell");
}

export function checkShape(source: string, rows: number, columns: number): void {
  if (rows > LIMITS.rows) throw pastLimit(source, "rows");
  if (columns > LIMITS.columns) throw pastLimit(source, "columns");
  if (rows * columns > LIMITS.cells) throw pastLimit(source, "cells");
}
