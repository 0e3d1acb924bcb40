import type { Command } from "commander";
import { DATA_OPTIONS } from "../../data/options.js";
import { SAT_OPTIONS } from "../../engines/sat/options.js";
import { adviceAfter, adviceWhileWaiting, PATIENCE_SECONDS } from "../../methods/fit/advice.js";
import { WHOLE_TREE_OPTIONS } from "../../problem/constraints/whole-tree/options.js";
import { BASIC_OPTIONS, objectiveOf } from "../../problem/problem.js";
import { CONSTRAINT_OPTIONS, COST_OPTIONS, SHIFT_OPTIONS } from "../../problem/terms/options.js";
import { CERTIFICATE_OPTIONS } from "../../run/certify/options.js";
import { type Progress, RUN_OPTIONS, SOLVE_OPTIONS, type SolveOptions } from "../../run/options.js";
import { solve } from "../../run/solve.js";
import { warmUp } from "../../run/warm-up.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { openHelpWith } from "../help.js";
import { addOptions } from "../options.js";
import { addOutputFlags, type OutputFlags, reportOutcome } from "../outcome.js";
import { EXIT, interruptible, liveLine, printNotes } from "../terminal.js";

type Flagged = Omit<SolveOptions, "signal" | "onProgress" | "readWith">;

const EXAMPLES = [
  "data.csv",
  "data.csv --objective errors --max-depth 3 --time-limit 60",
  "prices.csv --loss squared --max-depth 2 -o tree.svg",
];

const MOST_USED = [
  ...["objective", "maxDepth", "maxSplits", "splitPenalty", "minLeaf", "loss"],
  ...["target", "ignore", "timeLimit", "engine", "output", "json"],
];

export function configure(command: Command): void {
  addOptions(command, "Problem", BASIC_OPTIONS);
  addOptions(command, "Costs and scores", COST_OPTIONS);
  addOptions(command, "Constraints", CONSTRAINT_OPTIONS);
  addOptions(command, "Rules over the whole tree", WHOLE_TREE_OPTIONS);
  addOptions(command, "Robustness to shifted data", SHIFT_OPTIONS);
  addOptions(command, "Run", { ...RUN_OPTIONS, ...CERTIFICATE_OPTIONS });
  addOptions(command, "SAT engine", SAT_OPTIONS);
  addOutputFlags(addDataArgument(command)).action(async (path: string, flags: OutputFlags) => {
    const options: SolveOptions = {
      ...pickOptions<Flagged>({ ...SOLVE_OPTIONS, ...CERTIFICATE_OPTIONS }, flags),
      readWith: pickOptions(DATA_OPTIONS, flags),
    };
    warmUp(options);
    const dataset = await readData(path, flags, {
      label: options.loss === "squared" ? "number" : "class",
    });
    let latest: Progress | undefined;
    const onProgress = (progress: Progress): void => {
      latest = progress;
    };
    const clear = liveLine(
      (seconds) =>
        `${seconds.toFixed(1)} s  best ${latest?.cost ?? "none"}  lower bound ${latest?.lowerBound ?? 0}`,
    );
    const objective = objectiveOf(options);
    const patience = setTimeout(() => {
      if (objective === "errors") return;
      if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
      printNotes(adviceWhileWaiting(objective, latest ?? { lowerBound: 0 }));
    }, 1000 * PATIENCE_SECONDS);
    const outcome = await interruptible((signal) =>
      solve(dataset, { ...options, signal, onProgress }),
    ).finally(() => {
      clear();
      clearTimeout(patience);
    });
    await reportOutcome(outcome, flags);
    if (options.certificate && !outcome.certificate) process.exitCode ||= EXIT.noAnswer;
    printNotes(adviceAfter(outcome));
  });
  openHelpWith(command, EXAMPLES, MOST_USED);
}
