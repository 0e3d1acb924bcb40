import { cite, looseKey } from "./cells.js";
import type { Column, Dataset } from "./dataset.js";
import { isNumber } from "./header.js";
import { anyNumber } from "./number-text.js";
import { OBJECTS } from "./objects.js";
import { lineOf, type Table, type TableColumn, textIfWritten } from "./table.js";

/** Warnings about a column that was read without fault, yet may not be what the user meant. */
export function columnDoubts(column: Column, written: TableColumn): string[] {
  const name = cite(column.name);
  if (!written.order && isIdentifier(column, written.unnamed)) {
    return [
      `Warning: column ${name} looks like an identifier, which a tree can only memorise; leave it out with --ignore.`,
    ];
  }
  if (column.kind === "categorical") return spellingDoubts(column.name, column.values);
  const largest = Math.abs(column.values.findLast(Number.isFinite) ?? 0);
  return largest > Number.MAX_SAFE_INTEGER && largest < 1e21
    ? [
        `Warning: the numbers in column ${name} keep only 16 digits; if they are codes, use --categorical.`,
      ]
    : [];
}

const ID_NAME =
  /(^|[\W_])(id|uuid)$|^id[\W_]|^row[\W_]?(names?|id|num(ber)?|no)$|^unnamed: 0$|^\.{3}1$/i;

function isIdentifier({ kind, name, values, codes }: Column, unnamed = false): boolean {
  const surely = ID_NAME.test(name) || /[a-z]I[dD]$/.test(name) || (unnamed && name === "c1");
  const named = surely || /(^|[\W_])(index|key)$/i.test(name);
  // A column that calls itself an identifier is one, even with gaps and repeats.
  const enough = surely
    ? 0.5 * codes.reduce((count, code) => count + Number(code < values.length), 0)
    : 0.9 * codes.length;
  if (values.length < Math.max(named ? 3 : 8, enough)) return false;
  if (kind !== "numeric") return kind === "categorical";
  return named
    ? values.every(Number.isInteger)
    : codes.every((code, row) => code === row && values[row] === values[0] + row);
}

function spellingDoubts(column: string, values: readonly string[]): string[] {
  const seen = new Map<string, string>();
  for (const value of values.slice(0, 10_000)) {
    const key = looseKey(value);
    const earlier = seen.get(key);
    if (earlier !== undefined) {
      return [
        `Warning: ${cite(earlier)} and ${cite(value)} in column ${cite(column)} count as different values.`,
      ];
    }
    seen.set(key, value);
  }
  return [];
}

export function labelDoubts({ target, classes, labels, columns }: Dataset): string[] {
  const [name, count] = [cite(target), classes.length];
  if (count === 1) return [`Warning: every row has the same label, ${cite(classes[0])}.`];
  const mostlyNew = count >= 8 && count > labels.length / 2;
  const numeric = classes.every(isNumber);
  const fractional = numeric && count >= 5 && !classes.map(anyNumber).every(Number.isInteger);
  if (!mostlyNew && !fractional && !(numeric && count > 30)) return spellingDoubts(target, classes);
  const likelier = [columns[0], columns.at(-1)].find(
    (column) =>
      column && column.values.length > 1 && column.values.length <= Math.min(10, count / 4),
  );
  const hint = likelier
    ? `, such as ${cite(likelier.name)} with ${likelier.values.length} values`
    : "";
  return [
    `Warning: the label ${name} looks ${numeric ? "continuous" : "like an identifier"}: each of its ` +
      `${count} values becomes a class. --target chooses another column${hint}.`,
  ];
}

export function totalsDoubts(table: Table): string[] {
  const last = table.lines.length - 1;
  const column = table.columns.find((each) => textIfWritten(each, last) !== "");
  const text = column && table.format !== OBJECTS ? (textIfWritten(column, last) ?? "") : "";
  if (!/^((grand )?totals?|sum(me)?|gesamt|average|mean):?$/i.test(text)) return [];
  if (table.lines.some((_, row) => row < last && column?.text(row) === text)) return [];
  return [
    `Warning: ${lineOf(table, last)} starts with ${cite(text)}; if it is not data, use --ignore-lines ${table.lines[last]}.`,
  ];
}
