// How a file was read: its layout, what became of each column, and its first rows.
import type { Dataset } from "treesat";
import type { Table } from "#built/src/data/table.js";
import { counted, element, items, numberText, table as tableOf } from "./dom.js";

const [ROWS_SHOWN, COLUMNS_SHOWN, VALUES_SHOWN] = [8, 300, 6];
const KINDS = { numeric: "numbers", categorical: "categories", date: "dates", ignore: "left out" };

type Column = Dataset["columns"][number];

export function readingView(
  table: Table,
  dataset: Dataset | undefined,
  choices: ReadonlyMap<string, string>,
  choose: (column: string, choice: string) => void,
): HTMLElement[] {
  const shown = table.columns.slice(0, COLUMNS_SHOWN);
  const readColumns = new Map(dataset?.columns.map((column) => [column.name, column]));
  const summaries = shown.map(({ name }, at) => {
    if (name === dataset?.target) {
      const { classes } = dataset;
      return [
        name,
        element("strong", {}, "the label"),
        numberText(classes.length),
        "0",
        listOf(classes),
      ];
    }
    const column = readColumns.get(name);
    const menu = element("select", { id: `kind-${at}`, ariaLabel: `Read ${name} as` });
    // Such a column was split into several, set aside by the reader, or not reached.
    if (!column) menu.append(new Option("automatic", ""));
    menu.append(...Object.entries(KINDS).map(([kind, words]) => new Option(words, kind)));
    menu.value = choices.get(name) || (column?.kind ?? "");
    menu.onchange = () => choose(name, menu.value);
    return [name, menu, ...(column ? summaryOf(column) : ["", "", ""])];
  });
  const firstRows = Array.from({ length: Math.min(ROWS_SHOWN, table.lines.length) }, (_, row) =>
    shown.map((column) => column.text(row)),
  );
  const cut =
    shown.length < table.columns.length ? ` The first ${COLUMNS_SHOWN} columns are shown.` : "";
  const size = `${counted(table.lines.length, "row")} and ${counted(table.columns.length, "column")}`;
  return [
    element("p", { className: "lead" }, `Read as ${table.format}, with ${size}.${cut}`),
    element("ul", { className: "notes" }, ...items(dataset?.notes ?? [])),
    tableOf("Columns", ["Column", "Read as", "Distinct", "Missing", "Values"], summaries),
    element("h3", {}, "First rows"),
    tableOf(
      "First rows",
      shown.map(({ name }) => name),
      firstRows,
    ),
  ];
}

function summaryOf(column: Column): string[] {
  const distinct = column.values.length;
  const missing = column.codes.reduce((count, code) => count + Number(code === distinct), 0);
  return [numberText(distinct), numberText(missing), distinct > 0 ? valuesOf(column) : ""];
}

function valuesOf(column: Column): string {
  if (column.kind === "categorical") return listOf(column.values);
  const spell = (value: number): string =>
    column.kind === "date" ? new Date(value).toISOString().split("T")[0] : String(value);
  return `${spell(column.values[0])} to ${spell(column.values[column.values.length - 1])}`;
}

const listOf = (values: readonly string[]): string =>
  values.slice(0, VALUES_SHOWN).join(", ") + (values.length > VALUES_SHOWN ? ", …" : "");
