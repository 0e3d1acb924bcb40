import type { Command } from "commander";
import type { Dataset } from "../../data/dataset.js";
import { openTable } from "../../data/open.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { datasetFrom } from "../../data/read.js";
import { assertWritable, writeFileAtomically } from "../../host/atomic-file.js";
import { fit } from "../../methods/fit/fit.js";
import { lossFor } from "../../methods/fit/loss.js";
import {
  DEFAULT_SECONDS,
  FIT_OPTIONS,
  FIT_PROBLEM_OPTIONS,
  FIT_RUN_OPTIONS,
  type FitOptions,
  type FitProgress,
} from "../../methods/fit/options.js";
import type { FitOutcome } from "../../methods/fit/outcome.js";
import { fitSvg } from "../../methods/fit/svg.js";
import { fitText, progressText } from "../../methods/fit/text.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, pickOptions } from "../../support/option-table.js";
import { addDataArgument } from "../data.js";
import { addOptions } from "../options.js";
import { addOutputFlags, type OutputFlags, reportOutcome } from "../outcome.js";
import { EXIT, interruptible, liveLine, print, printNotes } from "../terminal.js";

interface Flags extends OutputFlags {
  readonly plot?: string;
}

/** Flags that `solve` lacks, or that the printed command sets itself. */
const NOT_REPEATED = ["maxDepth", "splitPenalty", "timeLimit", "loss", "output", "plot"];
/** Kept back from the budget for printing and leaving, and for loading the plotting libraries. */
const CLOSING_SECONDS = 0.1;
const PLOTTING_SECONDS = 0.4;

export function configure(command: Command): void {
  addOptions(command, "Run", FIT_RUN_OPTIONS);
  addOptions(command, "Problem", FIT_PROBLEM_OPTIONS);
  const repeated = recordFlags(addDataArgument(command));
  addOutputFlags(command)
    .option("--plot <FILE.svg>", "also draw held-out accuracy against size")
    .action(async (path: string, flags: Flags) => {
      const options: FitOptions = pickOptions<object>(FIT_OPTIONS, flags);
      checkOptions(FIT_OPTIONS, options);
      if (flags.plot !== undefined) assertWritable(flags.plot);
      const dataset = await readRows(path, flags, options);
      const { timeLimit = DEFAULT_SECONDS } = options;
      // The budget covers starting up and reading the file too.
      const closing = CLOSING_SECONDS + (flags.plot === undefined ? 0 : PLOTTING_SECONDS);
      const left = Math.max(0, timeLimit - process.uptime() - closing);
      let latest: FitProgress | undefined;
      const onProgress = (progress: FitProgress): void => {
        latest = progress;
      };
      const clear = liveLine(
        () => `${process.uptime().toFixed(1)} of ${timeLimit} s  ${progressText(latest)}`,
      );
      const outcome = await interruptible((signal) =>
        fit(dataset, { ...options, timeLimit: left, signal, onProgress }),
      ).finally(clear);

      const solveCommand = ["treesat", "solve", path, ...repeated, ...flagsFor(outcome, timeLimit)]
        .map(shellWord)
        .join(" ");
      const result = { ...outcome, command: solveCommand };
      await reportOutcome(result, flags);
      if (!flags.json) print(`\n${fitText(outcome, solveCommand)}`);
      if (flags.plot !== undefined && outcome.sizes.length > 0) {
        writeFileAtomically(flags.plot, await fitSvg(outcome));
      }
      if (outcome.interrupted) process.exitCode = EXIT.interrupted;
    });
}

/** Reads the label as numbers if `fit` will take it so. The file may be a pipe, so it is read once. */
async function readRows(path: string, flags: Flags, options: FitOptions): Promise<Dataset> {
  const [reading, notes] = [pickOptions(DATA_OPTIONS, flags), [] as string[]];
  const table = await openTable(path, reading, notes);
  const readAs = (label: "class" | "number"): Dataset =>
    datasetFrom(table, { label }, reading, [...notes]);
  let numbers: Dataset | undefined;
  try {
    if (options.loss !== "errors") numbers = readAs("number");
  } catch (error) {
    if (!(error instanceof InputError) || options.loss === "squared") throw error;
  }
  const dataset = numbers && lossFor(numbers, options) === "squared" ? numbers : readAs("class");
  printNotes(dataset.notes);
  return dataset;
}

/** Collects the flags declared so far as the user writes them. */
function recordFlags(command: Command): string[] {
  const words: string[] = [];
  for (const option of command.options) {
    if (NOT_REPEATED.includes(option.attributeName())) continue;
    command.on(`option:${option.name()}`, (value?: string) => {
      words.push(`--${option.name()}`, ...(option.required ? [String(value)] : []));
    });
  }
  return words;
}

function flagsFor({ settings, loss, status }: FitOutcome, timeLimit: number): string[] {
  const { maxDepth, splitPenalty } = settings;
  return [
    ...(loss === "squared" ? ["--loss", "squared"] : ["--objective", "errors"]),
    ...(maxDepth === undefined ? [] : ["--max-depth", maxDepth]),
    ...["--split-penalty", splitPenalty],
    ...(status === "optimal" ? [] : ["--time-limit", timeLimit]),
  ].map(String);
}

const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
