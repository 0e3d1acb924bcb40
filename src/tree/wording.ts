import { quoted } from "../data/cells.js";
import type { ColumnKind } from "../data/dataset.js";
import { dateText } from "../data/date-text.js";
import type { Interval, Test } from "../data/test.js";
import type { Leaf } from "./tree.js";

export { quoted };

/** Users' text for one line of a terminal or picture, quoted where it would be unclear bare. */
export function plain(text: string): string {
  const unclear = /^$|^\s|\s$|["\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]/u;
  return unclear.test(text) ? quoted(text) : text;
}

/** A value that follows "=", quoted also where it would run into the signs around it. */
export const valueText = (value: string): string =>
  /^[<>=!≤≥≠]|\?$| (AND|THEN) /.test(value) ? quoted(value) : plain(value);

/** Exact, so that reading a printed tree by hand gives the tree's own answers. */
export const thresholdText = (threshold: number, kind?: ColumnKind): string =>
  kind === "date" ? dateText(threshold) : String(threshold);

/** The question that a test asks, such as "petal length <= 2.5". `kind` is its column's. */
export function testText(test: Test, kind?: ColumnKind, atMost = "<="): string {
  const column = plain(test.column);
  switch (test.kind) {
    case "atMost":
      return `${column} ${atMost} ${thresholdText(test.threshold, kind)}`;
    case "equals":
      return `${column} = ${valueText(test.value)}`;
    case "present":
      return `${column} is present`;
    case "oneOf":
      return `${column} in ${setText(test.values)}`;
    case "within":
      return `${column} in ${test.intervals.map((each) => intervalText(each, kind)).join(" or ") || "{}"}`;
  }
}

export const setText = (values: readonly string[]): string =>
  `{${values.map(listItem).join(", ")}}`;

const listItem = (value: string): string => (/[,{}]/.test(value) ? quoted(value) : plain(value));

function intervalText({ above, atMost }: Interval, kind?: ColumnKind): string {
  const from = above === undefined ? "-inf" : thresholdText(above, kind);
  return `(${from}, ${atMost === undefined ? "inf)" : `${thresholdText(atMost, kind)}]`}`;
}

/** Safe as text or as an attribute's value in HTML and SVG. */
export const escapeXml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** A weight or share for the eye: whole numbers in full, others to four digits or more. */
export const amountText = (amount: number): string =>
  String(Math.abs(amount) >= 100 ? Math.round(amount * 100) / 100 : Number(amount.toPrecision(4)));

const MOST_CLASSES_SHOWN = 12;

/** What a leaf knows besides its label: its training rows by class, and any error estimate. */
export function leafFacts(leaf: Leaf, classes: readonly string[]): string[] {
  const rows = leaf.counts.reduce((total, count) => total + count, 0);
  const held = classes
    .map((label, at) => ({ label, count: leaf.counts[at] }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count);
  const facts = held
    .slice(0, MOST_CLASSES_SHOWN)
    .map(({ label, count }) => `${plain(label)}: ${amountText(count)}`);
  if (held.length > facts.length) facts.push(`${held.length - facts.length} more classes`);
  if (facts.length === 0 && leaf.counts.length > 0) facts.push(rowsText(rows));
  if (!leaf.estimate) return facts;
  const { mean, deviation, norm } = leaf.estimate;
  return [
    ...facts,
    `error ${amountText(mean)} ± ${amountText(deviation)}`,
    `norm ${amountText(norm)}`,
  ];
}

export const rowsText = (rows: number): string =>
  `${amountText(rows)} ${rows === 1 ? "row" : "rows"}`;

/** A leaf on one line, such as "yes  [yes: 4, no: 1]". */
export function leafText(leaf: Leaf, classes: readonly string[], spell = plain): string {
  const facts = leafFacts(leaf, classes).join(", ");
  return facts === "" ? spell(leaf.label) : `${spell(leaf.label)}  [${facts}]`;
}

/** Pads cells into columns. `rightFrom` is the first column that is aligned to the right. */
export function columnsText(rows: readonly (readonly string[])[], rightFrom = Infinity): string {
  const widths = rows[0].map((_, at) =>
    rows.reduce((most, row) => Math.max(most, row[at].length), 0),
  );
  const pad = (cell: string, at: number): string =>
    at < rightFrom ? cell.padEnd(widths[at]) : cell.padStart(widths[at]);
  return rows.map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join("");
}
