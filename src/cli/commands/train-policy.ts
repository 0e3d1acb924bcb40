import type { Command } from "commander";
import type { Dataset } from "../../data/dataset.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { assertWritable, writeFileAtomically } from "../../host/atomic-file.js";
import {
  TRAIN_OPTIONS,
  type Training,
  type TrainSettings,
  trainPolicy,
} from "../../methods/policy/train.js";
import { pickOptions } from "../../support/option-table.js";
import { readData } from "../data.js";
import { addOptions } from "../options.js";
import { exitCodeOf, interruptible, liveLine, print, printNotes } from "../terminal.js";

interface Flags {
  readonly output: string;
  readonly json?: boolean;
}

export function configure(command: Command): void {
  command.argument("<DATA...>", "tables of labelled rows, like those that will be solved");
  addOptions(command, "Training", TRAIN_OPTIONS);
  addOptions(command, "Data", DATA_OPTIONS)
    .requiredOption("-o, --output <POLICY.json>", "save the policy, for solve --branching")
    .option("--json", "print the result as one JSON object")
    .action(async (paths: string[], flags: Flags) => {
      assertWritable(flags.output);
      const datasets: Dataset[] = [];
      for (const path of paths) datasets.push(await readData(path, flags));
      const training = await trainOnTerminal(
        datasets,
        pickOptions<TrainSettings>(TRAIN_OPTIONS, flags),
      );
      const { policy, ...summary } = training;
      if (policy) writeFileAtomically(flags.output, `${JSON.stringify(policy)}\n`);
      else printNotes([`no episode was finished, so ${flags.output} was not written`]);
      print(flags.json ? JSON.stringify(summary) : describe(training));
      process.exitCode = exitCodeOf({ ...summary, status: policy ? "feasible" : "unknown" });
    });
}

function trainOnTerminal(datasets: readonly Dataset[], settings: TrainSettings): Promise<Training> {
  let latest: Training = { episodes: 0, seconds: 0 };
  const onProgress = (training: Training): void => {
    latest = training;
  };
  const clear = liveLine((seconds) => describe({ ...latest, seconds }));
  return interruptible((signal) =>
    trainPolicy(datasets, { ...settings, signal, onProgress }),
  ).finally(clear);
}

function describe({ episodes, seconds, nodeRatio, reason }: Training): string {
  const stop = reason ? ` (stopped: ${reason})` : "";
  const ratio =
    nodeRatio && nodeRatio !== 1
      ? `; lately ${nodeRatio.toFixed(2)} times the nodes of Gini order`
      : "";
  return `${episodes} episodes in ${seconds.toFixed(1)} s${stop}${ratio}`;
}
