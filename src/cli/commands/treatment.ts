import { type Command, Option } from "commander";
import { DATA_OPTIONS } from "../../data/options.js";
import { readDatasetFor } from "../../data/read.js";
import { LIMIT_OPTIONS } from "../../methods/models/options.js";
import {
  lossTable,
  METHODS,
  type Method,
  studyTreatment,
} from "../../methods/models/treatment/compare.js";
import {
  STUDY_OPTIONS,
  SVM_OPTIONS,
  TREE_OPTIONS,
} from "../../methods/models/treatment/options.js";
import { pickOptions } from "../../support/option-table.js";
import { treeOf } from "../../tree/tree.js";
import { addDataArgument, readData } from "../data.js";
import { addModelOutput, modelText, reportModel, verdictOf, watched } from "../model-outcome.js";
import { addOptions } from "../options.js";
import type { OutputFlags } from "../outcome.js";
import { EXIT, exitCodeOf } from "../terminal.js";

interface Flags extends OutputFlags {
  readonly method: Method;
  readonly test?: string;
}

export function configure(command: Command): void {
  command
    .addOption(
      new Option("--method <NAME>", "a tree, the causal SVM, or both side by side")
        .choices(METHODS)
        .default("tree"),
    )
    .option("--test <FILE>", "also report the losses on these held-out rows");
  addOptions(command, "Study", STUDY_OPTIONS);
  addOptions(command, "Tree", TREE_OPTIONS);
  addOptions(command, "Causal SVM", SVM_OPTIONS);
  addOptions(command, "Run", LIMIT_OPTIONS);
  addModelOutput(addDataArgument(command)).action(async (path: string, flags: Flags) => {
    const train = await readData(path, flags);
    // The test rows are read as the training rows were, with the same spellings of categories.
    const categories = new Map(
      train.columns.map(({ name, kind, values }) => [name, kind === "categorical" ? values : []]),
    );
    const like = { ...treeOf(train, { kind: "leaf", label: "", counts: [] }), categories };
    const test =
      flags.test === undefined
        ? undefined
        : await readDatasetFor({ like }, flags.test, pickOptions(DATA_OPTIONS, flags));
    const result = await watched((hooks) => studyTreatment(train, test, flags, hooks));
    const { baseline, losses } = result;
    const parts = [
      modelText(result),
      baseline && verdictOf(baseline),
      losses && `\n${lossTable(losses)}`,
    ];
    reportModel(result, flags, parts.filter(Boolean).join("\n"));
    if (baseline && exitCodeOf(baseline) === EXIT.interrupted) process.exitCode = EXIT.interrupted;
  });
}
