import { sum } from "../support/numbers.js";
import { cite } from "./cells.js";
import type { ColumnKind } from "./dataset.js";
import { dateText } from "./date-text.js";
import type { DecimalMarks } from "./decimal-marks.js";
import { plainNumber, writtenNumber } from "./number-text.js";
import type { Spelling, Texts } from "./spellings.js";
import { lineOf, rowError, type Table, type TableColumn } from "./table.js";

const MOST_NOTES = 20;
const NOUNS = { numeric: "number", date: "date" };

/** What the user hears about a column's spelling: notes, and errors where it is in doubt. */
export class ColumnRemarks {
  private noteCount = 0;

  constructor(
    private readonly table: Table,
    private readonly marks: DecimalMarks,
    private readonly notes: string[],
  ) {}

  /** Two spellings fit every cell: unless something settles it, the user must. */
  refuseTie(column: TableColumn, texts: Texts, best: Spelling, rival: Spelling): void {
    const at = best.numbers.findIndex((value, text) => !Object.is(value, rival.numbers[text]));
    const settled =
      best.kind === "numeric"
        ? this.marks.of(column) !== undefined
        : best.choice === column.trained?.dateOrder || /^\d+\.\d+\.\d{4}/.test(texts.values[at]);
    if (at < 0 || settled) return;
    const flag = best.kind === "date" ? "--date-order" : "--decimal";
    throw rowError(
      this.table,
      texts.codes.indexOf(at),
      `${cite(texts.values[at])} in column ${cite(column.name)} could mean ${shown(best, at)} or ` +
        `${shown(rival, at)}; choose with ${flag} ${best.choice} or ${flag} ${rival.choice}`,
    );
  }

  /** A slip among measurements stops the read; codes such as 2, 4 and "more" are categories. */
  handleStrays(
    column: TableColumn,
    texts: Texts,
    spelling: Spelling,
    kind?: ColumnKind,
  ): undefined {
    const { strays, fitting, numbers } = spelling;
    const [stray, row] = [cite(texts.values[strays[0]]), texts.codes.indexOf(strays[0])];
    const [name, noun] = [cite(column.name), NOUNS[spelling.kind]];
    const { value, unit } = writtenNumber(
      texts.values[strays[0]],
      this.marks.of(column) ?? "point",
    );
    if (column.trained?.unit && unit && unit !== spelling.unit && !Number.isNaN(value)) {
      throw rowError(
        this.table,
        row,
        `${stray} in column ${name} is in ${cite(unit)}, but training was in ${cite(column.trained.unit)}; convert it`,
      );
    }
    const strayRows = sum(strays.map((at) => texts.counts[at]));
    const fitted = numbers.filter(Number.isFinite);
    const measured =
      spelling.kind === "date" || fitted.length >= 10 || !fitted.every(Number.isInteger);
    if (
      kind !== undefined ||
      (measured && fitting > strayRows && strayRows <= Math.max(1, fitting / 20))
    ) {
      const orCategories = kind === undefined ? ", or read the column with --categorical" : "";
      throw rowError(
        this.table,
        row,
        `${stray} in column ${name} is not a ${noun} like the others; mend it, list it in --missing${orCategories}`,
      );
    }
    if (fitting >= strayRows || (measured && strays.length <= 2)) {
      this.note(
        `Warning: column ${name} mixes ${noun}s with other text (${stray} on ${lineOf(this.table, row)}), so it is read as categories.`,
      );
    }
    return undefined;
  }

  /** Shows by example how anything but plain numbers and ISO dates was read. */
  explain(column: TableColumn, texts: Texts, spelling: Spelling): void {
    const word = spelling.numbers.findIndex(Number.isNaN);
    if (word >= 0) this.noteNoValue(column, texts.codes.indexOf(word));
    const isPlain = (text: string, at: number): boolean =>
      !Number.isFinite(spelling.numbers[at]) ||
      (spelling.kind === "date" ? /^\d{4}/.test(text) : plainNumber(text) === spelling.numbers[at]);
    const at = texts.values.findIndex((text, index) => !isPlain(text, index));
    if (at < 0) return;
    const example = `column ${cite(column.name)}, ${cite(texts.values[at])} is read as ${shown(spelling, at)}`;
    this.note(
      column.trained && !column.trained.unit && spelling.unit
        ? `Warning: in ${example}. The model records no unit, so check that training was in ${cite(spelling.unit)}.`
        : `In ${example}.`,
    );
  }

  /** A wide table would otherwise say the same thing for every column. */
  note(text: string): void {
    this.noteCount++;
    if (this.noteCount <= MOST_NOTES) this.notes.push(text);
    if (this.noteCount === MOST_NOTES + 1)
      this.notes.push("More columns have such notes; treesat inspect shows how each was read.");
  }

  noteNoValue(column: TableColumn, row: number): void {
    this.note(
      `In column ${cite(column.name)}, ${cite(column.text(row))} (${lineOf(this.table, row)}) counts as missing.`,
    );
  }
}

const shown = ({ kind, numbers }: Spelling, at: number): string =>
  kind === "date" ? dateText(numbers[at]) : String(numbers[at]);
