import type { Command } from "commander";
import { DATA_OPTIONS } from "../../data/options.js";
import { readDatasetFor } from "../../data/read.js";
import { stress } from "../../methods/stress/stress.js";
import { stressText } from "../../methods/stress/text.js";
import { SHIFT_OPTIONS } from "../../problem/terms/options.js";
import { pickOptions } from "../../support/option-table.js";
import { readTree } from "../../tree/file.js";
import { predictorOf } from "../../tree/predict.js";
import { addDataArgument } from "../data.js";
import { addOptions } from "../options.js";
import { print, printNotes } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command.argument("<TREE.json>", "a saved tree"), "Shifts", SHIFT_OPTIONS);
  addDataArgument(command)
    .option("--json", "print one JSON object, with every shifted row")
    .action(async (treePath: string, dataPath: string, flags: { json?: boolean }) => {
      const tree = readTree(treePath);
      const dataset = await readDatasetFor(
        { like: predictorOf(tree) },
        dataPath,
        pickOptions(DATA_OPTIONS, flags),
      );
      printNotes(dataset.notes);
      const result = stress(tree, dataset, pickOptions(SHIFT_OPTIONS, flags));
      print(flags.json ? JSON.stringify(result) : stressText(result));
    });
}
