import { examples } from "playground:examples";
import { type DataOptions, type Dataset, readDataset } from "treesat";
import { openTable } from "#built/src/data/open.js";
import type { Table } from "#built/src/data/table.js";
import { byId, complain, counted, onFile, say } from "./dom.js";
import { suggestGoal } from "./question.js";
import { readingView } from "./reading-view.js";
import { showTab } from "./tabs.js";
import { setDataset } from "./work.js";

const status = byId("data-status");
const exampleMenu = byId<HTMLSelectElement>("example");
const labelMenu = byId<HTMLSelectElement>("target");
const optionsForm = byId<HTMLFormElement>("reading-options");

let file: File | undefined;
let target: string | undefined;
/** By column, how the user wants it read. */
const choices = new Map<string, string>();
let latestReading = 0;

export function setUpData(): void {
  exampleMenu.append(
    Object.assign(new Option("choose…", ""), { disabled: true }),
    ...Object.keys(examples).map((name) => new Option(name.replace(".csv", ""), name)),
  );
  exampleMenu.onchange = () => {
    showTab("data");
    return openExample(exampleMenu.value);
  };
  labelMenu.onchange = () => {
    target = labelMenu.value;
    choices.delete(target);
    return read();
  };
  // These can change the columns' names.
  optionsForm.onchange = () => file && open(file);
  optionsForm.onsubmit = (event) => event.preventDefault();

  onFile(byId("file"), openOwnFile);
  const hasFiles = (event: DragEvent): boolean =>
    event.dataTransfer?.types.includes("Files") ?? false;
  document.ondragover = (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    document.body.classList.remove("dragging");
    const [dropped] = event.dataTransfer?.files ?? [];
    if (!dropped) return;
    event.preventDefault();
    void openOwnFile(dropped);
  };
}

export function openExample(name: string): Promise<void> {
  exampleMenu.value = name;
  suggestGoal("size");
  optionsForm.reset();
  return open(new File([examples[name]], name));
}

function openOwnFile(own: File): Promise<void> {
  exampleMenu.value = "";
  // Real data is noisy, and a tree without errors would learn the noise.
  suggestGoal("fit");
  optionsForm.reset();
  showTab("data");
  return open(own);
}

function open(next: File): Promise<void> {
  [file, target] = [next, undefined];
  choices.clear();
  return read();
}

function dataOptions(): DataOptions {
  const values = new FormData(optionsForm);
  const text = (name: string): string | undefined => String(values.get(name) ?? "") || undefined;
  const chosen = (choice: string): string[] | undefined => {
    const names = [...choices.keys()].filter((name) => choices.get(name) === choice);
    return names.length > 0 ? names : undefined;
  };
  return {
    target,
    header: text("header") ? text("header") === "yes" : undefined,
    separator: text("separator"),
    charset: text("charset"),
    missing: text("missing")?.split(","),
    dropUnlabelled: values.has("dropUnlabelled") || undefined,
    ignore: chosen("ignore"),
    categorical: chosen("categorical"),
    numeric: chosen("numeric"),
    date: chosen("date"),
  };
}

async function read(): Promise<void> {
  if (!file) return;
  const [reading, given, options] = [++latestReading, file, dataOptions()];
  say(status, "busy", "", `Reading ${given.name}`);
  await setDataset(undefined);
  // The table is kept even if its rows are refused, as another label or kind may mend that.
  let table: Table | undefined;
  let dataset: Dataset | undefined;
  let failure: unknown;
  try {
    table = await openTable(given, options, []);
    dataset = await readDataset(given, options);
  } catch (error) {
    failure = error;
  }
  if (reading !== latestReading) return;
  await setDataset(dataset);
  show(table, dataset);
  if (!dataset) return complain(status, failure);
  const { source, labels, columns, classes } = dataset;
  const sizes = [
    counted(labels.length, "row"),
    counted(columns.length, "column"),
    counted(classes.length, "label"),
  ];
  say(status, "plain", source, sizes.join(", "));
}

function show(table: Table | undefined, dataset: Dataset | undefined): void {
  labelMenu.replaceChildren(...(table?.columns ?? []).map(({ name }) => new Option(name, name)));
  labelMenu.value = dataset?.target ?? target ?? "";

  const holder = byId("reading");
  const focused = holder.contains(document.activeElement) ? document.activeElement?.id : undefined;
  const choose = (name: string, choice: string): void => {
    choices.set(name, choice);
    void read();
  };
  holder.replaceChildren(...(table ? readingView(table, dataset, choices, choose) : []));
  if (focused) document.getElementById(focused)?.focus();
}
