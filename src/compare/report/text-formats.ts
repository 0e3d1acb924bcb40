import { unicodeEscape } from "../../data/cells.js";
import { escapeXml } from "../../tree/wording.js";
import type { RunRecord } from "../record.js";
import { type Cell, costText, figure, type Table } from "./tables.js";

/** Keeps users' text on one line, and out of the terminal's control. */
export const visible = (text: string): string =>
  text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029\ufffe\uffff]/gu, unicodeEscape);

export function progressLine(
  run: RunRecord,
  { done, total }: Record<"done" | "total", number>,
): string {
  const cost = run.cost === undefined ? "" : ` ${costText(run.cost)}`;
  const detail = run.status === "failed" ? `: ${run.message}` : "";
  const what = `${run.dataset}, ${run.group}, ${run.contestant}${run.seed ? `, seed ${run.seed}` : ""}`;
  return visible(
    `[${done}/${total}] ${what}: ${run.status}${cost} in ${figure(run.seconds)} s${detail}`,
  );
}

/** Pads each column to one width: names to the left, figures to the right. */
function aligned(lines: readonly (readonly string[])[]): string[][] {
  const widths = lines[0].map((_, at) =>
    lines.reduce((most, line) => Math.max(most, line[at].length), 3),
  );
  return lines.map((line) =>
    line.map((text, at) => (at === 0 ? text.padEnd(widths[at]) : text.padStart(widths[at]))),
  );
}

function linesOf(
  { header, rows }: Table,
  escaped: (text: string) => string,
  bold: (text: string) => string,
): string[][] {
  const show = ({ text, best }: Cell): string => (best ? bold(escaped(text)) : escaped(text));
  return aligned([header.map(escaped), ...rows.map((row) => row.map(show))]);
}

export function terminalTable(table: Table): string {
  const [header, ...rows] = linesOf(table, visible, String);
  const rule = header.map(({ length }) => "─".repeat(length));
  const lines = [header, rule, ...rows].map((line) => line.join("  ").trimEnd());
  return `${visible(table.title)}\n${lines.join("\n")}\n`;
}

export const markdownText = (text: string): string =>
  visible(text).replace(/[\\`*_[\]<>|&~$]/g, "\\$&");

export function markdownTable(table: Table): string {
  const [header, ...rows] = linesOf(table, markdownText, (text) => `**${text}**`);
  const rule = header.map(({ length }, at) => `${"-".repeat(length - 1)}${at === 0 ? "-" : ":"}`);
  const lines = [header, rule, ...rows].map((line) => `| ${line.join(" | ")} |`);
  return `**${markdownText(table.title)}**\n\n${lines.join("\n")}\n`;
}

export const htmlText = (text: string): string => escapeXml(visible(text));

/** `mark` gives HTML to put before a name, such as its colour. */
export function htmlTable(
  { header, rows }: Table,
  mark: (name: string) => string = () => "",
): string {
  const cell = ({ text, best, unsolved }: Cell, at: number): string => {
    if (at === 0) return `<th scope="row">${mark(text)}${htmlText(text)}</th>`;
    const kind = (best && ' class="best"') || (unsolved && ' class="unsolved"') || "";
    return `<td${kind}>${htmlText(text)}</td>`;
  };
  const head = header.map((name) => `<th scope="col">${htmlText(name)}</th>`).join("");
  const body = rows.map((row) => `<tr>${row.map(cell).join("")}</tr>`).join("\n");
  return `<div class="scroll"><table><thead><tr>${head}</tr></thead><tbody>\n${body}</tbody></table></div>`;
}
