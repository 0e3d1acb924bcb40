import { isNoValueWord } from "./cells.js";
import type { DateOrder } from "./date-text.js";
import {
  type DecimalMark,
  infiniteNumber,
  withoutLeadingZeros,
  writtenNumber,
} from "./number-text.js";
import type { TableColumn } from "./table.js";

/** A column's distinct texts, in order of appearance. */
export interface Texts {
  readonly values: readonly string[];
  readonly counts: readonly number[];
  /** Per row, a position in `values`, or -1 for missing. */
  readonly codes: Int32Array;
}

/** One way to read a column's texts as numbers or dates. */
export interface Spelling {
  readonly kind: "numeric" | "date";
  /** The value of `--decimal` or `--date-order` that asks for it. */
  readonly choice: DecimalMark | DateOrder;
  /** Per text; NaN where it does not fit. */
  readonly numbers: readonly number[];
  /** How many rows fit. */
  readonly fitting: number;
  /** The texts that neither fit nor mean "no value". */
  readonly strays: readonly number[];
  readonly unit?: string;
}

export function distinctTexts(
  column: TableColumn,
  rows: number,
  missing: ReadonlySet<string>,
): Texts {
  const codeOf = new Map([...missing].map((marker) => [marker, -1]));
  const values: string[] = [];
  const counts: number[] = [];
  const codes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    const text = column.text(row);
    let code = codeOf.get(text);
    if (code === undefined) {
      code = values.push(text) - 1;
      counts.push(0);
      codeOf.set(text, code);
    }
    codes[row] = code;
    if (code >= 0) counts[code]++;
  }
  return { values, counts, codes };
}

/** The texts in the given order, as a categorical column holds them. */
export function sortTexts(
  texts: Texts,
  compare?: (a: string, b: string) => number,
): { values: string[]; codes: Int32Array } {
  const values = texts.values.toSorted(compare);
  const position = new Map(values.map((value, at) => [value, at]));
  const moved = texts.values.map((value) => position.get(value) ?? 0);
  return { values, codes: texts.codes.map((code) => (code < 0 ? values.length : moved[code])) };
}

/** With the unit that training had, a number fits with that unit or with none. */
export function asNumbers(texts: Texts, mark: DecimalMark, trainedUnit?: string): Spelling {
  const written = texts.values.map((text) =>
    /[\d０-９]/.test(text) ? writtenNumber(text, mark) : { value: Number.NaN, unit: "" },
  );
  const rowsByUnit = new Map<string, number>();
  written.forEach(({ value, unit }, at) => {
    if (!Number.isNaN(value)) rowsByUnit.set(unit, (rowsByUnit.get(unit) ?? 0) + texts.counts[at]);
  });
  // 5 kg and 5 g are not the same number, so only the commonest unit fits.
  const [[commonest] = [""]] = [...rowsByUnit].sort((a, b) => b[1] - a[1]);
  const unit = trainedUnit ?? commonest;
  const numbers = written.map((each, at) => {
    if (Number.isNaN(each.value)) return infiniteNumber(texts.values[at]);
    const fits = each.unit === unit || each.value === 0 || (trainedUnit && each.unit === "");
    return fits ? each.value : Number.NaN;
  });
  return { kind: "numeric", choice: mark, unit, ...tally(texts, numbers) };
}

/** Two texts such as 0117 and 117, which are one number but two codes. */
export function zeroPaddedPair({ values }: Texts): [string, string] | undefined {
  const padded = new Map<string, string>();
  for (const text of values) {
    const bare = withoutLeadingZeros(text);
    if (bare !== text) padded.set(bare, text);
  }
  for (const text of padded.size > 0 ? values : []) {
    const other = padded.get(withoutLeadingZeros(text)) ?? text;
    if (other !== text) return [other, text];
  }
  return undefined;
}

export function asDates(
  texts: Texts,
  order: DateOrder,
  parse: (text: string, order: DateOrder) => number,
): Spelling {
  const numbers = texts.values.map((text) => parse(text, order));
  return { kind: "date", choice: order, ...tally(texts, numbers) };
}

function tally(texts: Texts, numbers: number[]): Pick<Spelling, "numbers" | "fitting" | "strays"> {
  let fitting = 0;
  const strays: number[] = [];
  numbers.forEach((value, at) => {
    if (!Number.isNaN(value)) fitting += texts.counts[at];
    else if (!isNoValueWord(texts.values[at])) strays.push(at);
  });
  return { numbers, fitting, strays };
}
