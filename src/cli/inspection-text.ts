import { counted } from "../data/cells.js";
import type { ColumnSummary, Inspection } from "../data/inspect.js";
import { amountText, columnsText, plain } from "../tree/wording.js";

const [MOST_CLASSES, VALUES_WIDTH] = [40, 48];

export function inspectionText(inspection: Inspection): string {
  const { source, layout, rows, distinctRows, columns, tests } = inspection;
  const columnRows = columns.map((column) => [
    plain(column.name),
    column.kind,
    valuesText(column),
    ...[column.distinct, column.missing, column.tests].map(String),
  ]);
  return [
    `${source}: ${layout}\n${counted(rows, "row")} (${distinctRows} distinct), ${counted(columns.length, "column")}, ${counted(tests, "test")}\n`,
    columnsText([["column", "kind", "values", "distinct", "missing", "tests"], ...columnRows], 3),
    classesText(inspection),
    conflictsText(inspection.conflicts),
  ].join("\n");
}

function valuesText({ kind, values, distinct, ordered }: ColumnSummary): string {
  if (kind !== "categorical") return [...new Set(values)].join(" to ");
  const all = values.map((value) => plain(String(value))).join(ordered ? " < " : ", ");
  return all.length > VALUES_WIDTH || distinct > values.length
    ? `${[...all].slice(0, VALUES_WIDTH - 3).join("")}...`
    : all;
}

function classesText({ target, classes }: Inspection): string {
  const weighted = classes.some(({ rows, weight }) => rows !== weight);
  const table = [
    [`label: ${plain(target)}`, "rows", "weight"],
    ...classes
      .slice(0, MOST_CLASSES)
      .map(({ label, rows, weight }) => [plain(label), String(rows), amountText(weight)]),
  ];
  const rest = classes.length > MOST_CLASSES ? `and ${classes.length - MOST_CLASSES} more\n` : "";
  return (
    columnsText(
      table.map((row) => row.slice(0, weighted ? 3 : 2)),
      1,
    ) + rest
  );
}

function conflictsText({ groups, unavoidableErrors, lines }: Inspection["conflicts"]): string {
  if (groups === 0) return "No conflicts: a tree without errors exists.\n";
  return (
    `Conflicts: ${counted(groups, "group")} of equal rows with different labels, such as lines ${lines.join(" and ")}.\n` +
    `The fewest errors that any tree makes is ${amountText(unavoidableErrors)}; use --objective errors or --conflicts majority.\n`
  );
}
