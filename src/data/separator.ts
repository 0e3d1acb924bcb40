import type { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { LimitError } from "./limits.js";
import { anyNumber } from "./number-text.js";
import { Records } from "./records.js";

export const SEPARATOR_NAMES: ReadonlyMap<string, string> = new Map([
  ["\t", "tab"],
  [";", "semicolon"],
  [",", "comma"],
  ["|", "bar"],
  [" ", "space"],
]);

interface Trial {
  readonly separator: string;
  /** A few of the rows that it splits. */
  readonly rows: readonly string[][];
  readonly width: number;
  /** The share of rows that have `width` cells. */
  readonly regular: number;
  /** The share of rows that have more than one cell. */
  readonly split: number;
}

export const separatorNamed = (name: string): string =>
  name === "tab" || name === "\\t" ? "\t" : name === "space" ? " " : name;

/** Of two that are as common, the larger. */
export function commonest(widths: readonly number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const width of widths) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0];
}

/** The separator that makes the first lines most like a table, or "" for a single column. */
export function detectSeparator(
  source: string,
  bytes: Buffer,
  ignoreLines?: readonly number[],
): string {
  const trial = (separator: string): Trial => {
    const records = new Records(source, bytes, { separator, ignoreLines, sample: true });
    if (records.count === 0 && records.failure instanceof LimitError) throw records.failure;
    const split = range(records.count).filter((record) => records.width(record) > 1);
    const widths = split.map((record) => records.width(record));
    const width = commonest(widths) ?? 0;
    const total = Math.max(1, records.count + (records.failure ? 1 : 0));
    const regular = widths.filter((each) => each === width).length / total;
    const rows = split.slice(-5).map((record) => records.texts(record));
    return { separator, rows, width, regular, split: split.length / total };
  };
  const [best, rival] = [..."\t;,|"]
    .map(trial)
    .filter((each) => each.split > 0 && !isPadding(each))
    .sort((a, b) => b.regular - a.regular);
  const spaces = trial(" ");
  if (!best) return spaces.split > 0.5 ? " " : "";
  // Among spaces a comma can be a decimal mark, or a stray in a few cells.
  const allNumbers = spaces.rows.at(-1)?.every((cell) => !Number.isNaN(anyNumber(cell)));
  const decimalCommas = best.separator === "," && allNumbers && spaces.regular >= best.regular;
  // Files that are lined up by eye mix tabs with spaces, or double them.
  const packed = best.rows.some((row) =>
    row.some((cell) => /^[-+\d.]+( +[-+\d.]+)* {2,}[-+\d.]+/.test(cell)),
  );
  const linedUp =
    best.separator === "\t" && spaces.regular === 1 && (packed || (allNumbers && best.regular < 1));
  if (decimalCommas || linedUp || (best.split < 0.5 && spaces.regular > 0.9)) return " ";
  return settleTie(source, best, rival);
}

/** Tabs that only line up cells which commas already separate. */
const isPadding = ({ separator, rows }: Trial): boolean =>
  separator === "\t" && rows.every((row) => /[,;]$/.test(row[0]));

function settleTie(source: string, best: Trial, rival?: Trial): string {
  if (!rival || rival.regular < best.regular || best.separator === "\t") return best.separator;
  const [comma, other] = best.separator === "," ? [best, rival] : [rival, best];
  const decimalCommas = other.rows
    .at(-1)
    ?.every((cell) => !cell.includes(",") || !Number.isNaN(anyNumber(cell)));
  if (comma.separator === "," && decimalCommas) return other.separator;
  if (best.width >= 2 * rival.width) return best.separator;
  if (rival.width >= 2 * best.width) return rival.separator;
  throw new InputError(
    `${source}: both "${best.separator}" and "${rival.separator}" could separate the cells; choose with --separator`,
  );
}
