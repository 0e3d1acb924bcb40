// Orange's tables have two more rows of header: each column's type, and then its role.
import type { TableColumn } from "./table.js";

type Declared = Pick<TableColumn, "kind" | "role">;

interface Row {
  readonly record: number;
  readonly line: number;
  readonly cells: readonly string[];
}

const TYPE = /^(d|discrete|c|continuous|s|string|text|t|time)$/;
const FLAG = /^(c|class|m|meta|i|ignore|w|weight|\S+=\S*)$/;

/** `opening` are the file's first rows that are not empty. */
export function orangeHeader(
  [names, types, next]: readonly Row[],
  separator?: string,
): { columns: Declared[]; firstRecord: number } | undefined {
  if (!next || types.line !== names.line + 1 || types.cells.length > names.cells.length)
    return undefined;
  // A discrete column's type may be the list of its values.
  if (!types.cells.every((type) => type === "" || TYPE.test(type) || type.includes(" ")))
    return undefined;
  const flags = next.line === types.line + 1 ? next.cells.map((cell) => cell.split(" ")) : [];
  if (!flags.flat().every((flag) => flag === "" || FLAG.test(flag))) return undefined;
  // Rows of data can hold such letters too, so it takes a whole word, or tabs and a gap.
  const worded = flags.flat().some((flag) => /^(class|meta|ignore)$/.test(flag));
  const gap = flags.length < names.cells.length || next.cells.includes("");
  const typed = types.cells.every((type) => TYPE.test(type));
  if (!worded && !(separator === "\t" && gap && typed)) return undefined;
  return {
    columns: names.cells.map((_, at) => declared(types.cells[at] ?? "", flags[at] ?? [])),
    firstRecord: flags.length > 0 ? next.record + 1 : next.record,
  };
}

function declared(type: string, flags: readonly string[]): Declared {
  const has = (word: string): boolean => flags.includes(word) || flags.includes(word[0]);
  const isText = /^(s|string|text)$/.test(type);
  const kind = /^(c|continuous)$/.test(type)
    ? "numeric"
    : /^(t|time|)$/.test(type)
      ? undefined
      : "categorical";
  if (has("class")) return { kind, role: "label" };
  if (has("weight")) return { kind, role: "weights" };
  return has("meta") || has("ignore") || isText ? { kind, role: "ignored" } : { kind };
}
