// Which decimal mark a table's numbers have, where a cell such as 1.234 leaves it open.
import { type DecimalMark, POINT_OR_THOUSANDS, provenMark } from "./number-text.js";
import { type Table, type TableColumn, textIfWritten } from "./table.js";

const SAMPLED_CELLS = 4000;

export class DecimalMarks {
  /** The mark that an option or the format dictates. */
  readonly fixed?: DecimalMark;
  /** Some cell proves a decimal comma. */
  readonly commaSeen: boolean;
  /** Columns with a cell such as 9.000, if nothing says how to read it. */
  readonly unsure: readonly string[];
  private readonly usual?: DecimalMark;
  /** The mark of new rows that are written otherwise than in training. */
  private readonly changed?: DecimalMark;

  /** `trained` are the columns that a saved model knows. */
  constructor(table: Table, given?: DecimalMark, trained: readonly TableColumn[] = []) {
    this.fixed = given ?? table.decimal;
    const proven = new Set<DecimalMark | undefined>();
    const unsure = new Set<string>();
    sample(table, table.columns, (text, { name }) => {
      proven.add(provenMark(text));
      if (POINT_OR_THOUSANDS.test(text)) unsure.add(name);
    });
    this.commaSeen = proven.has("comma");
    // Where commas separate, a quoted "1,5" says nothing about a bare 1.234.
    const only = (marks: ReadonlySet<unknown>): DecimalMark | undefined => {
      if (marks.has("point") === marks.has("comma")) return undefined;
      if (marks.has("point")) return "point";
      return (table.separator ?? ",") === "," ? undefined : "comma";
    };
    this.usual = only(proven);
    this.unsure = (this.fixed ?? this.usual) ? [] : [...unsure];

    const changed = new Set<DecimalMark | undefined>();
    const remembered = trained.filter((column) => column.trained?.decimal);
    sample(table, remembered, (text, column) => {
      if (provenMark(text) !== column.trained?.decimal) changed.add(provenMark(text));
    });
    this.changed = only(changed);
  }

  /** Absent when nothing gives a sign of it. */
  of({ trained }: TableColumn): DecimalMark | undefined {
    return this.fixed ?? (trained?.decimal ? (this.changed ?? trained.decimal) : this.usual);
  }
}

function sample(
  { lines }: Table,
  columns: readonly TableColumn[],
  visit: (text: string, column: TableColumn) => void,
): void {
  const step = Math.ceil((lines.length * columns.length) / SAMPLED_CELLS) || lines.length;
  for (let row = 0; row < lines.length; row += step)
    for (const column of columns) visit(textIfWritten(column, row) ?? "", column);
}
