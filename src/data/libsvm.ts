// LIBSVM's and SVMlight's format: a label, then INDEX:VALUE for each value that is not 0.
import type { Buffer } from "../host/bytes.js";
import { InputError } from "../support/errors.js";
import { range } from "../support/numbers.js";
import { cite } from "./cells.js";
import { rankOf } from "./dataset.js";
import type { Hints } from "./grid.js";
import { checkShape } from "./limits.js";
import { infiniteNumber, plainNumber } from "./number-text.js";
import type { DataOptions } from "./options.js";
import { Records } from "./records.js";
import type { Table, TableColumn } from "./table.js";

const LABEL = "label";
const indexIn = (name: string): number => Number(/^f(\d{1,9})$/.exec(name)?.[1]);

export function isLibsvm(source: string, bytes: Buffer, { expected, target }: Hints): boolean {
  if (/\.(lib)?svm(light)?(\.gz)?$/i.test(source)) return true;
  const lines = bytes.toString("latin1", 0, 2 ** 14).split(/[\r\n]+/);
  const rows = lines.map((line) => line.replace(/#.*/, "").trim()).filter(Boolean);
  if (/^\S+ 1:\S+ 2:/.test(rows[0] ?? "")) return true;
  const startsWithNumber = (row: string): boolean => /^[-+]?[.\d]+(e[-+]?\d+)?(\s|$)/i.test(row);
  if (rows.length === 0 || !rows.slice(0, 2).every(startsWithNumber)) return false;
  const forModel = target === LABEL && [...expected].every((name) => indexIn(name) >= 0);
  const paired = rows.find((row) => /\s/.test(row));
  // Rows whose values are all 0 are bare labels, which only a model can tell from other numbers.
  if (paired === undefined) return forModel && expected.size > 1;
  const hasOnlyClockTimes = (row: string): boolean => /^\S+(\s+[012]?\d:[0-5]\d)*$/.test(row);
  return (
    /^\S+(\s+qid:\d+)?\s+\d+:[^\s:]+(\s+\d+:|$)/.test(paired) &&
    (forModel || !rows.every(hasOnlyClockTimes))
  );
}

/** The columns are named f1, f2 and so on by index, and the label comes last. */
export function libsvmTable(
  source: string,
  bytes: Buffer,
  { ignoreLines }: DataOptions,
  { expected }: Hints,
): Table {
  const records = new Records(source, bytes, { separator: " ", ignoreLines });
  if (records.failure) throw records.failure;
  const rows = range(records.count).filter((record) => !records.opensWith(record, "#"));
  const capacity = rows.reduce((total, record) => total + records.width(record) - 1, 0);
  const [indices, values] = [new Int32Array(capacity), new Float64Array(capacity)];
  const starts = new Int32Array(rows.length + 1);
  // New rows need not mention every column of the model.
  const known = [...expected].map(indexIn).filter(Number.isInteger);
  let [count, lowest, highest] = [
    0,
    known.includes(0) ? 0 : 1,
    known.reduce((a, b) => Math.max(a, b), 0),
  ];
  for (const [row, record] of rows.entries()) {
    for (const pair of records.written(record).replace(/#.*/, "").trim().split(/\s+/).slice(1)) {
      if (pair.startsWith("qid:")) continue;
      const [, index, text = ""] = /^(\d{1,9}):(.+)$/.exec(pair) ?? [];
      const value = Number.isNaN(plainNumber(text)) ? infiniteNumber(text) : Number(text);
      const ascends = count === starts[row] || Number(index) > indices[count - 1];
      if (!ascends || (Number.isNaN(value) && !/^nan$/i.test(text))) {
        throw new InputError(
          `${source}: line ${records.line(record)}: LIBSVM's format needs INDEX:NUMBER with rising indices, not ${cite(pair)}`,
        );
      }
      [indices[count], values[count++]] = [Number(index), value];
      [lowest, highest] = [Math.min(lowest, Number(index)), Math.max(highest, Number(index))];
    }
    starts[row + 1] = count;
  }
  checkShape(source, rows.length, highest - lowest + 2);

  const features = range(highest - lowest + 1).map((at): TableColumn => {
    const index = lowest + at;
    const quickNumber = (row: number): number => {
      const place = rankOf(indices, index, starts[row], starts[row + 1]);
      return place < starts[row + 1] && indices[place] === index ? values[place] : 0;
    };
    const text = (row: number): string =>
      Number.isNaN(quickNumber(row)) ? "" : String(quickNumber(row));
    return { name: `f${index}`, kind: "numeric", quickNumber, text, original: quickNumber };
  });
  const label = { name: LABEL, text: (row: number) => records.text(rows[row], 0) };
  return {
    source,
    format: "LIBSVM",
    columns: [...features, label],
    lines: Int32Array.from(rows, (record) => records.line(record)),
    lineWord: "line",
    decimal: "point",
  };
}
