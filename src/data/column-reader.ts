import { cite, citeSome, DEFAULT_MISSING, isNoValueWord, tidy } from "./cells.js";
import { ColumnRemarks } from "./column-remarks.js";
import { type Column, type ColumnKind, type ColumnReading, numericColumn } from "./dataset.js";
import { isIsoPattern, orderIn, patternParser } from "./date-pattern.js";
import { DATE_ORDERS, type DateOrder, needsOrder, parseDate } from "./date-text.js";
import { DecimalMarks } from "./decimal-marks.js";
import { infiniteNumber, plainNumber, provenMark, withoutLeadingZeros } from "./number-text.js";
import type { DataOptions } from "./options.js";
import {
  asDates,
  asNumbers,
  distinctTexts,
  type Spelling,
  sortTexts,
  type Texts,
  zeroPaddedPair,
} from "./spellings.js";
import { hasSynonyms } from "./synonyms.js";
import { rowError, type Table, type TableColumn } from "./table.js";

export function missingMarkers(
  table: Table,
  options: DataOptions,
  column?: TableColumn,
): ReadonlySet<string> {
  const own = column?.trained?.missing ?? column?.missing;
  return new Set(["", ...(options.missing ?? own ?? table.missing ?? DEFAULT_MISSING).map(tidy)]);
}

interface Setting {
  /** The columns that a saved model knows. */
  readonly trained?: readonly TableColumn[];
  /** A cell that does not fit its column is missing, and no fault. */
  readonly lenient?: boolean;
}

/** Turns a table's columns of text into typed columns, and says what it assumed. */
export class ColumnReader {
  readonly marks: DecimalMarks;
  /** By column, what a model must remember to read new rows in the same way. */
  readonly readings = new Map<string, ColumnReading>();
  private readonly remarks: ColumnRemarks;

  constructor(
    private readonly table: Table,
    private readonly options: DataOptions,
    notes: string[],
    private readonly setting: Setting = {},
  ) {
    this.marks = new DecimalMarks(table, options.decimal, setting.trained);
    this.remarks = new ColumnRemarks(table, this.marks, notes);
  }

  /** Without a `kind`, the cells decide. */
  read(column: TableColumn, kind = column.kind): Column {
    if (kind === "categorical") return this.categories(column, this.texts(column));
    const plain = kind === "date" ? undefined : this.plainNumbers(column, kind);
    if (plain) return this.ordered(column, plain, "numeric");
    const typed = column.original && kind !== "date";
    const texts = this.texts(typed ? withClearNumbers(column) : column);
    const spelling = this.spellingOf(column, texts, kind);
    if (!spelling) return this.categories(column, typed ? this.texts(column) : texts);
    this.remarks.explain(column, texts, spelling);
    this.rememberSpelling(column, texts, spelling);
    const numbers = Float64Array.from(texts.codes, (code) =>
      code < 0 ? Number.NaN : spelling.numbers[code],
    );
    return this.ordered(column, numbers, spelling.kind);
  }

  texts(column: TableColumn): Texts {
    return distinctTexts(column, this.table.lines.length, this.markers(column));
  }

  private markers(column: TableColumn): ReadonlySet<string> {
    return missingMarkers(this.table, this.options, column);
  }

  private remember({ name }: TableColumn, facts: Omit<ColumnReading, "name">): void {
    const known = Object.entries(facts).filter(([, fact]) => fact);
    if (known.length > 0)
      this.readings.set(name, { name, ...this.readings.get(name), ...Object.fromEntries(known) });
  }

  private categories(column: TableColumn, texts: Texts): Column {
    const order = column.order ?? column.trained?.order;
    const levels = new Set(order);
    const stray = order ? texts.values.findIndex((text) => !levels.has(text)) : -1;
    if (stray >= 0 && !this.setting.lenient) {
      throw rowError(
        this.table,
        texts.codes.indexOf(stray),
        `${cite(texts.values[stray])} in column ${cite(column.name)} is none of the levels of its --order: ${citeSome([...levels])}`,
      );
    }
    const missing = this.options.missing ? undefined : column.missing;
    this.remember(column, { order, missing, exact: hasSynonyms(texts.values) });
    return { kind: "categorical", name: column.name, ...sortTexts(texts) };
  }

  private ordered(column: TableColumn, numbers: Float64Array, kind: "numeric" | "date"): Column {
    if (kind === "date") {
      const coarse = column.trained && !column.trained.microseconds;
      return numericColumn(column.name, coarse ? numbers.map(Math.floor) : numbers, kind);
    }
    // A marker such as -999 also covers -999.0.
    for (const text of this.markers(column)) {
      const marker = plainNumber(text);
      for (let row = 0; Number.isFinite(marker) && row < numbers.length; row++)
        if (numbers[row] === marker) numbers[row] = Number.NaN;
    }
    return numericColumn(column.name, numbers, kind);
  }

  /** The usual case, read without a string for each cell. */
  private plainNumbers(column: TableColumn, kind?: ColumnKind): Float64Array | undefined {
    // Where semicolons separate, 1.234 may well be a thousand and more.
    const semicolons = this.table.separator === ";";
    const mark = this.marks.of(column) ?? (semicolons ? undefined : "point");
    const missing = this.markers(column);
    const numbers = new Float64Array(this.table.lines.length);
    let [firstWord, padded] = [-1, false];
    for (let row = 0; row < numbers.length; row++) {
      numbers[row] = (mark && column.quickNumber?.(row, mark)) ?? Number.NaN;
      if (!Number.isNaN(numbers[row])) continue;
      const text = column.text(row);
      if (missing.has(text)) continue;
      if (mark || !text.includes(".")) numbers[row] = plainNumber(text, mark);
      if (Number.isNaN(numbers[row])) numbers[row] = infiniteNumber(text);
      padded ||= withoutLeadingZeros(text) !== text;
      if (!Number.isNaN(numbers[row])) continue;
      if (!isNoValueWord(text)) return undefined;
      if (firstWord < 0) firstWord = row;
    }
    if (!numbers.some(Number.isFinite) && (firstWord >= 0 || !numbers.every(Number.isNaN)))
      return undefined;
    if (padded && kind === undefined && zeroPaddedPair(this.texts(column))) return undefined;
    if (firstWord >= 0) this.remarks.noteNoValue(column, firstWord);
    const unit = column.trained?.unit;
    if (unit)
      this.remarks.note(`The numbers in column ${cite(column.name)} are taken as ${cite(unit)}.`);
    if (mark === "comma" || semicolons || this.marks.commaSeen)
      this.remember(column, { decimal: mark });
    return numbers;
  }

  /** Absent for a column of categories. */
  private spellingOf(column: TableColumn, texts: Texts, kind?: ColumnKind): Spelling | undefined {
    const spellings = kind === "date" ? [] : this.numberSpellings(column, texts);
    if (
      kind !== "numeric" &&
      !spellings.some(({ strays, fitting }) => fitting > 0 && strays.length === 0)
    ) {
      spellings.push(...this.dateSpellings(column, texts));
    }
    const [best, ...others] = spellings.sort((a, b) => b.fitting - a.fitting);
    if (this.setting.lenient) return best;
    if (kind === undefined && !best.numbers.some(Number.isFinite)) return undefined;
    if (best.strays.length > 0) return this.remarks.handleStrays(column, texts, best, kind);
    const codes = kind === undefined && best.kind === "numeric" && zeroPaddedPair(texts);
    if (codes) {
      this.remarks.note(
        `Column ${cite(column.name)} has both ${codes.map(cite).join(" and ")}, so it is read as categories; --numeric makes them one number.`,
      );
      return undefined;
    }
    for (const rival of others.filter((other) => other.fitting === best.fitting))
      this.remarks.refuseTie(column, texts, best, rival);
    return best;
  }

  /** The likelier comes first. */
  private numberSpellings(column: TableColumn, texts: Texts): Spelling[] {
    const first = this.marks.of(column) ?? "point";
    const second = first === "point" ? "comma" : "point";
    return (this.marks.fixed ? [first] : ([first, second] as const)).map((mark) =>
      asNumbers(texts, mark, column.trained?.unit),
    );
  }

  private dateSpellings(column: TableColumn, texts: Texts): Spelling[] {
    const { dateOrder } = this.options;
    const pattern = this.patternOf(column);
    if (pattern) return [asDates(texts, orderIn(pattern), patternParser(pattern))];
    if (dateOrder || !texts.values.some(needsOrder))
      return [asDates(texts, dateOrder ?? "ymd", parseDate)];
    const orders = new Set([column.trained?.dateOrder ?? DATE_ORDERS[0], ...DATE_ORDERS]);
    return [...orders].map((order) => asDates(texts, order, parseDate));
  }

  private patternOf(column: TableColumn): string | undefined {
    if (this.options.dateOrder) return undefined;
    return column.datePattern ?? column.trained?.datePattern;
  }

  private rememberSpelling(column: TableColumn, { values }: Texts, spelling: Spelling): void {
    if (spelling.kind === "numeric") {
      const known = this.marks.of(column) || values.some(provenMark);
      const decimal = known ? (spelling.choice as ColumnReading["decimal"]) : undefined;
      this.remember(column, { decimal, unit: spelling.unit });
      return;
    }
    const pattern = this.patternOf(column);
    this.remember(column, {
      datePattern: pattern && !isIsoPattern(pattern) ? pattern : undefined,
      dateOrder: values.some(needsOrder) ? (spelling.choice as DateOrder) : undefined,
      microseconds: spelling.numbers.some((time) => Math.floor(time) < time),
    });
  }
}

/** Spells a program's number 9.125 as 9125e-3, which is the same under either decimal mark. */
function withClearNumbers(column: TableColumn): TableColumn {
  const text = (row: number): string => {
    const [cell, written] = [column.original?.(row), column.text(row)];
    if (typeof cell !== "number" || !written.includes(".")) return written;
    const [whole, decimals, exponent] = cell.toExponential().split(/[.e]/);
    return exponent
      ? `${whole}${decimals}e${Number(exponent) - decimals.length}`
      : `${whole}e${decimals}`;
  };
  return { ...column, text };
}
