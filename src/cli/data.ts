import type { Command } from "commander";
import type { Dataset } from "../data/dataset.js";
import { DATA_OPTIONS } from "../data/options.js";
import { type Purpose, readDatasetFor } from "../data/read.js";
import { pickOptions } from "../support/option-table.js";
import { addOptions } from "./options.js";
import { printNotes } from "./terminal.js";

export function addDataArgument(command: Command): Command {
  command.argument("<DATA>", "a table of labelled rows, or - for standard input");
  return addOptions(command, "Data", DATA_OPTIONS);
}

/** Reads the data set that the flags describe, and tells the user what was assumed. */
export async function readData(
  path: string,
  flags: object,
  purpose: Purpose = {},
): Promise<Dataset> {
  const dataset = await readDatasetFor(purpose, path, pickOptions(DATA_OPTIONS, flags));
  printNotes(dataset.notes);
  return dataset;
}
