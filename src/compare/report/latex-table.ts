// Tables that fit the page of the article class at 10, 11 and 12 pt, and need no package.
// Widths are in ems of the table's font.

import { range, sum } from "../../support/numbers.js";
import { latexText, MACROS, portableText, textWidth } from "./latex-text.js";
import type { Cell, Table } from "./tables.js";

interface Style {
  readonly size: string;
  /** The width of the page. */
  readonly room: number;
  /** On each side of a cell. */
  readonly padding: number;
  /** A heading is broken into lines at this width, unless its column is wider anyway. */
  readonly headingWidth: number;
}

/** In order of preference. */
const STYLES: readonly Style[] = [
  { size: "\\normalsize", room: 32.5, padding: 0.6, headingWidth: 32.5 },
  { size: "\\footnotesize", room: 38.5, padding: 0.4, headingWidth: 3 },
  { size: "\\scriptsize", room: 42, padding: 0.3, headingWidth: 3 },
];

/** Past these, even a word is broken. */
const WIDEST = { name: 14, heading: 7, caption: 24 };
const BOLD_WIDTH = 1.17;
/** A float cannot break across pages. */
const LINES_PER_FLOAT = 32;
/** LaTeX gives up when too many floats wait for a page. */
const MOST_WAITING_FLOATS = 12;

interface Box {
  readonly lines: readonly string[];
  readonly bold?: boolean;
}

/** The heading, then a box for each row. */
type Column = readonly Box[];

/** What is too wide is split between columns, and what is too long between rows. */
export function latexTable(table: Table): string {
  const fitsWhole = (each: Style): boolean => blocksOf(table, each).length === 1;
  const style = STYLES.find(fitsWhole) ?? STYLES[1];
  const tabulars = blocksOf(table, style).flatMap((columns) => {
    const [heading, ...rows] = columns[0].map((_, row) => columns.map((column) => column[row]));
    const parts = packed(rows, heightOf, LINES_PER_FLOAT - heightOf(heading));
    return parts.map((part) => [heading, ...part]);
  });
  const floats = packed(tabulars, (rows) => sum(rows.map(heightOf)) + 1, LINES_PER_FLOAT);
  return floats
    .map((content, at) => {
      const title = at === 0 ? table.title : `${table.title} (continued)`;
      const flush = (at + 1) % MOST_WAITING_FLOATS === 0 ? "\\clearpage\n" : "";
      return floatOf(title, style, content) + flush;
    })
    .join("\n");
}

/** Groups of columns that fit the page, each led by the names. */
function blocksOf({ header, rows }: Table, { room, padding, headingWidth }: Style): Column[][] {
  const [names, ...figures] = header.map((heading, at): Column => {
    const cells = rows.map((row) => boxOf(row[at]));
    const width = Math.min(Math.max(headingWidth, widthOf(cells)), WIDEST.name);
    return [{ lines: wrapped(heading, width, Math.max(width, WIDEST.heading)) }, ...cells];
  });
  const widths = new Map([names, ...figures].map((column) => [column, widthOf(column)]));
  const padded = (column: Column): number => Number(widths.get(column)) + 2 * padding;
  const within = (width: number): Column[][] => packed(figures, padded, width - padded(names));
  // The least width that needs no more blocks makes them about equal.
  let least = room;
  while (least > 1 && within(least - 1).length === within(room).length) least--;
  return within(least).map((some) => [names, ...some]);
}

const boxOf = ({ text, best }: Cell): Box => ({ lines: wrapped(text, WIDEST.name), bold: best });

const widthOf = (boxes: readonly Box[]): number =>
  boxes
    .flatMap(({ lines, bold }) => lines.map((line) => textWidth(line) * (bold ? BOLD_WIDTH : 1)))
    .reduce((a, b) => Math.max(a, b), 0);

const heightOf = (row: readonly Box[]): number => Math.max(...row.map(({ lines }) => lines.length));

/** Consecutive items in as few groups as keep each within `room`, and at least one group. */
function packed<T>(items: readonly T[], sizeOf: (item: T) => number, room: number): T[][] {
  const groups: T[][] = [[]];
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + sizeOf(item) > room) {
      groups.push([]);
      used = 0;
    }
    groups[groups.length - 1].push(item);
    used += sizeOf(item);
  }
  return groups;
}

function wrapped(text: string, width: number, widestWord = width): string[] {
  const words = text
    .split(/(?= )/)
    .flatMap((word) => packed([...word.normalize()], textWidth, widestWord))
    .map((letters) => letters.join(""));
  return packed(words, textWidth, width).map((line) => line.join("").trim());
}

function floatOf(title: string, { size, padding }: Style, tabulars: readonly Box[][][]): string {
  const caption = wrapped(title, WIDEST.caption).join(" ");
  const [full, portable] = [latexText(caption), portableText(caption)];
  const body = [
    `\\caption${full === portable ? "" : `[{${portable}}]`}{${full}}`,
    `${size}\\setlength{\\tabcolsep}{${padding}em}`,
    ...range(tabulars.length).flatMap((at) => [
      ...(at > 0 ? ["\\par\\medskip"] : []),
      ...tabularOf(tabulars[at]),
    ]),
  ];
  const macros = body.some((line) => /\\ts[CU]/.test(line)) ? MACROS : [];
  const lines = ["\\centering", ...macros, ...body].map((line) => `  ${line}\n`);
  return `\\begin{table}\n${lines.join("")}\\end{table}\n`;
}

function tabularOf(rows: readonly Box[][]): string[] {
  const [heading, ...others] = rows.map((row) => `  ${row.map(cellOf).join(" & ")} \\\\`);
  return [
    `\\begin{tabular}{l${"r".repeat(rows[0].length - 1)}}`,
    ...["  \\hline", heading, "  \\hline", ...others, "  \\hline"],
    "\\end{tabular}",
  ];
}

function cellOf({ lines, bold }: Box, column: number): string {
  const texts = lines.map(latexText).map((text) => (bold ? `\\textbf{${text}}` : text));
  if (texts.length === 1) return texts[0];
  const side = column === 0 ? "l" : "r";
  return `\\begin{tabular}{@{}${side}@{}}${texts.join("\\\\")}\\end{tabular}`;
}
