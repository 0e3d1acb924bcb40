import type { Command } from "commander";
import { SAT_OPTIONS } from "../../engines/sat/options.js";
import { evaluate } from "../../methods/evaluate/evaluate.js";
import {
  EVALUATE_OPTIONS,
  EXTRA_OPTIONS,
  PROTOCOL_OPTIONS,
} from "../../methods/evaluate/options.js";
import { evaluationText } from "../../methods/evaluate/text.js";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { RUN_OPTIONS } from "../../run/options.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addOptions } from "../options.js";
import { exitCodeOf, interruptible, liveLine, print, printNotes } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command, "Evaluation", PROTOCOL_OPTIONS);
  addOptions(command, "Problem", PROBLEM_OPTIONS);
  addOptions(command, "Each fit", RUN_OPTIONS);
  addOptions(command, "SAT engine", SAT_OPTIONS);
  for (const { needs, table } of EXTRA_OPTIONS) addOptions(command, `With ${needs}`, table);
  addDataArgument(command)
    .option("--json", "print one JSON object, with every run")
    .action(async (path: string, flags: { json?: boolean }) => {
      const dataset = await readData(path, flags);
      let finished = 0;
      const options = { ...pickOptions<object>(EVALUATE_OPTIONS, flags), onRun: () => finished++ };
      const clear = liveLine((seconds) => `${seconds.toFixed(1)} s  run ${finished + 1}`);
      const evaluation = await interruptible((signal) =>
        evaluate(dataset, { ...options, signal }),
      ).finally(clear);
      printNotes(evaluation.notes);
      print(flags.json ? JSON.stringify(evaluation) : evaluationText(evaluation));
      process.exitCode = exitCodeOf(evaluation);
    });
}
