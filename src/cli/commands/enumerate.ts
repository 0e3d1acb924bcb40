import { type Command, Option } from "commander";
import type { Dataset } from "../../data/dataset.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { readDatasetFor } from "../../data/read.js";
import { assertWritable } from "../../host/atomic-file.js";
import {
  bestFairTree,
  columnImportance,
  countTrees,
  enumerateTrees,
} from "../../methods/rashomon/index.js";
import { jsonLines, TEXT_COLUMNS, textLines } from "../../methods/rashomon/lines.js";
import {
  ENUMERATE_OPTIONS,
  type EnumerateOptions,
  FAIRNESS_OPTIONS,
  type Fairness,
  SET_OPTIONS,
  SET_PROBLEM_OPTIONS,
  SET_RUN_OPTIONS,
} from "../../methods/rashomon/options.js";
import { printTrees } from "../../methods/rashomon/print.js";
import {
  causeText,
  countReport,
  fairReport,
  importanceReport,
  type Report,
} from "../../methods/rashomon/report.js";
import { checkBounded } from "../../methods/rashomon/request.js";
import { InputError } from "../../support/errors.js";
import { pickOptions } from "../../support/option-table.js";
import { writeTree } from "../../tree/file.js";
import { addDataArgument } from "../data.js";
import { addOptions } from "../options.js";
import type { OutputFlags } from "../outcome.js";
import { EXIT, exitCodeOf, interruptible, print, printNotes } from "../terminal.js";

interface Flags extends OutputFlags {
  readonly count?: boolean;
  readonly importance?: boolean;
}

export function configure(command: Command): void {
  addOptions(command, "Problem", SET_PROBLEM_OPTIONS);
  addOptions(command, "Set", SET_OPTIONS);
  addOptions(command, "Fairness", FAIRNESS_OPTIONS);
  addOptions(command, "Run", SET_RUN_OPTIONS);
  const fairKeys = Object.keys(FAIRNESS_OPTIONS);
  addDataArgument(command)
    .addOption(new Option("--count", "print only how many trees there are").conflicts(fairKeys))
    .addOption(new Option("--importance", "rank the columns").conflicts(["count", ...fairKeys]))
    .option("-o, --output <TREE.json>", "save the fair tree")
    .option("--json", "print JSON: a line a tree, or one object")
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const given = pickOptions<Omit<EnumerateOptions, "signal">>(ENUMERATE_OPTIONS, flags);
  const fairness = pickOptions<Fairness>(FAIRNESS_OPTIONS, flags);
  const fair = Object.keys(fairness).length > 0;
  if (flags.output !== undefined) {
    if (!fair) throw new InputError("-o saves a fair tree; to save a list, redirect --json");
    assertWritable(flags.output);
  }
  const label = given.loss === "squared" ? "number" : "class";
  const dataset = await readDatasetFor({ label }, path, pickOptions(DATA_OPTIONS, flags));
  printNotes(dataset.notes);

  const show = <Result extends { status: string }>(result: Result, of: (it: Result) => Report) => {
    const { text, json, notes } = of(result);
    printNotes(notes);
    if (flags.json || text !== undefined) print((!flags.json && text) || json);
    process.exitCode = exitCodeOf(result);
  };
  await interruptible(async (signal) => {
    const options = { ...given, signal };
    if (flags.count) return show(await countTrees(dataset, options), countReport);
    if (flags.importance) return show(await columnImportance(dataset, options), importanceReport);
    if (!fair) return list(dataset, options, flags);
    const outcome = await bestFairTree(dataset, { ...options, ...fairness });
    show(outcome, fairReport);
    if (flags.output !== undefined && "tree" in outcome) writeTree(flags.output, outcome.tree);
  });
}

async function list(
  dataset: Dataset,
  options: EnumerateOptions & { readonly signal: AbortSignal },
  { json }: Flags,
): Promise<void> {
  const trees = enumerateTrees(dataset, options);
  if (options.timeLimit === undefined) checkBounded("a list of trees", options);
  if (!json) printNotes([TEXT_COLUMNS]);
  const count = await printTrees(
    trees,
    json ? jsonLines : textLines,
    process.stdout,
    options.signal,
  );
  const { reason } = trees;
  if (reason) printNotes([`${causeText(reason)}, so the list ends early, at ${count} trees.`]);
  else if (count === 0) printNotes(["No tree meets the constraints."]);
  const empty = reason ? "unknown" : "infeasible";
  process.exitCode = exitCodeOf({ status: count > 0 ? "feasible" : empty, reason });
  // A reader that has stopped reading must not keep an interrupted run alive.
  if (reason === "aborted") setTimeout(() => process.exit(EXIT.interrupted), 200).unref();
}
