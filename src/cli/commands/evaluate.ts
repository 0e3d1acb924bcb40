import type { Command } from "commander";
import type { Dataset } from "../../data/dataset.js";
import { SAT_OPTIONS } from "../../engines/sat/options.js";
import { evaluate, runCount } from "../../methods/evaluate/evaluate.js";
import {
  EVALUATE_OPTIONS,
  type EvaluateGrid,
  EXTRA_OPTIONS,
  isDensity,
  PROTOCOL_OPTIONS,
  withLists,
} from "../../methods/evaluate/options.js";
import { evaluationText } from "../../methods/evaluate/text.js";
import { refuseOptions } from "../../methods/models/run.js";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { RUN_OPTIONS } from "../../run/options.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addOptions } from "../options.js";
import { exitCodeOf, interruptible, liveLine, print, printNotes } from "../terminal.js";

const EACH_FIT = {
  ...RUN_OPTIONS,
  threads: { ...RUN_OPTIONS.threads, help: "threads for all fits together (default: every core)" },
};

export function configure(command: Command): void {
  addOptions(command, "Evaluation", PROTOCOL_OPTIONS);
  addOptions(command, "Problem", withLists(PROBLEM_OPTIONS));
  addOptions(command, "Each fit", withLists(EACH_FIT));
  addOptions(command, "SAT engine", withLists(SAT_OPTIONS));
  for (const { needs, table } of EXTRA_OPTIONS) {
    addOptions(command, `With ${needs}`, withLists(table));
  }
  addDataArgument(command)
    .option("--json", "print one JSON object, with every run")
    .addHelpText("after", "\nA number or a choice may be a list, as in --max-depth 1,2,3.")
    .action(async (path: string, flags: { json?: boolean }) => {
      const options: EvaluateGrid = pickOptions<object>(EVALUATE_OPTIONS, flags);
      const total = runCount(options);
      const dataset = await readRows(path, flags, options);
      let finished = 0;
      const clear = liveLine((seconds) => `${seconds.toFixed(1)} s  ${finished} of ${total} runs`);
      const evaluation = await interruptible((signal) =>
        evaluate(dataset, { ...options, signal, onRun: () => finished++ }),
      ).finally(clear);
      printNotes(evaluation.notes);
      print(flags.json ? JSON.stringify(evaluation) : evaluationText(evaluation));
      process.exitCode = exitCodeOf(evaluation);
    });
}

async function readRows(
  path: string,
  flags: object,
  { model, loss }: EvaluateGrid,
): Promise<Dataset> {
  if (!isDensity(model))
    return readData(path, flags, { label: loss === "squared" ? "number" : "class" });
  refuseOptions(flags, ["target", "dropUnlabelled"], `--model ${model}`);
  return readData(path, flags, { label: "none" });
}
