import { DEFAULT_MISSING, isNoValueWord } from "./cells.js";
import { isAnyDate } from "./date-text.js";
import { anyNumber, infiniteNumber } from "./number-text.js";

type Row = readonly string[];

/** Between the two, the user is asked. */
export const SURELY_HEADER = 3;
export const SURELY_DATA = 1 / 3;

const isAbsent = (cell: string): boolean => cell === "" || DEFAULT_MISSING.includes(cell);
const isInfinity = (cell: string): boolean => !Number.isNaN(infiniteNumber(cell));
export const isNumber = (cell: string): boolean => !Number.isNaN(anyNumber(cell));
export const isOrdered = (cell: string): boolean => isNumber(cell) || isAnyDate(cell);

/**
 * The odds that `rows[0]` holds names rather than values. Most files have a header; then each
 * cell multiplies the odds by how much likelier it is as a name than as one more value of its
 * column. `expected` are names that the caller knows to exist.
 */
export function headerOdds(rows: readonly Row[], expected: ReadonlySet<string>): number {
  const [first, ...rest] = rows;
  // Joined files repeat their header, which must not pass for values that recur.
  const others = rest.filter((row) => row.some((cell, at) => cell !== first[at]));
  const repeatsHeader =
    !first.some(isOrdered) && (others.length >= 8 || others[0]?.some(isOrdered));
  const body = repeatsHeader ? others : rest;
  let logOdds = Math.log(10) + numberNamesLogOdds(first, body[0] ?? []);
  for (const [at, cell] of first.entries()) {
    // The verdict is beyond doubt, and a wide table has many more cells.
    if (Math.abs(logOdds) > 50) break;
    const column = body
      .map((row) => row[at] ?? "")
      .filter((each) => !isAbsent(each) && !isInfinity(each));
    logOdds += Math.log(expected.has(cell) ? 1000 : cellOdds(cell, column, at));
  }
  return Math.exp(logOdds);
}

function cellOdds(cell: string, column: Row, at: number): number {
  if (cell === "") return at === 0 || column.length === 0 ? 1 : 0.3;
  if (isAbsent(cell)) return 0.05;
  if (column.length === 0 || isInfinity(cell)) return 1;
  if (isNumber(cell))
    return isFarOutside(anyNumber(cell), column) ? Math.min(50, 1 + column.length / 2) : 1;
  if (isAnyDate(cell)) return 0.02;
  // A lone letter, such as y, is a common name and a common value.
  if (column.includes(cell)) return /^[a-z]$/i.test(cell) ? 0.1 : 0.004;
  const some = column.slice(0, 20);
  if (some.filter(isOrdered).length > some.length * 0.7) return isNoValueWord(cell) ? 0.05 : 200;
  return Math.min(20, 1 / chanceOfNewValue(column));
}

/** Good and Turing's estimate: the share of values that were seen only once. */
function chanceOfNewValue(column: Row): number {
  const counts = new Map<string, number>();
  for (const cell of column) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const once = [...counts.values()].filter((count) => count === 1).length;
  return once === column.length ? 1 : (once + 0.5) / (column.length + 1);
}

function isFarOutside(value: number, column: Row): boolean {
  const numbers = column.map(anyNumber).filter((each) => !Number.isNaN(each));
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  const margin = most - least || 1;
  return value < least - margin || value > most + margin;
}

/** Numbers are rare as names, except in a rising run such as years or 0, 1, 2, 3. */
function numberNamesLogOdds(first: Row, second: Row): number {
  const steps = stepsOf(first);
  const count = first.filter(isNumber).length;
  if (count < 2 || steps.some((step) => step <= 0)) return count * Math.log(0.02);
  const isEven = (each: readonly number[]): boolean => each.every((step) => step === each[0]);
  const counting =
    isEven(steps) && !(second.length > 0 && isEven(stepsOf(second)) && stepsOf(second)[0] > 0);
  return Math.log(0.002) + (counting ? (count - 2) * Math.log(10) : 0);
}

function stepsOf(row: Row): number[] {
  const numbers = row.filter(isNumber).map(anyNumber);
  return numbers.slice(1).map((value, at) => value - numbers[at]);
}

/** Whether `rows[0]` has only text above columns of numbers, as a row of units does. */
export function isSecondHeader(rows: readonly Row[]): boolean {
  const [first, ...body] = rows.slice(0, 20);
  if (body.length < 2 || first.some(isOrdered)) return false;
  const above = first.filter((_, at) => body.every((row) => isOrdered(row[at] ?? "")));
  const texts = above.filter(
    (cell) => !isAbsent(cell) && !isNoValueWord(cell) && !isInfinity(cell),
  );
  return texts.length >= 2 || (texts.length === 1 && above.length >= 2);
}
