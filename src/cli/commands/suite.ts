import type { Command } from "commander";
import { asAxes } from "../../compare/flags.js";
import { visible } from "../../compare/report/text-formats.js";
import {
  AXES,
  EFFORT_OPTIONS,
  SHAPING_OPTIONS,
  SINGLE_OPTIONS,
} from "../../compare/suite/options.js";
import { type Suite, writeSuite } from "../../compare/suite/suite.js";
import { counted } from "../../data/cells.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { sum } from "../../support/numbers.js";
import { pickOptions } from "../../support/option-table.js";
import { addOptions } from "../options.js";
import { EXIT, interruptible, print, printNotes } from "../terminal.js";

interface Flags {
  readonly output: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export function configure(command: Command): void {
  command
    .argument("<DATA...>", "data files")
    .requiredOption("-o, --output <FOLDER>", "for the formulas and manifest.csv; a rerun resumes")
    .option("--json", "print the formulas and their answers as JSON")
    .option("--quiet", "print no line for each sample")
    .action(run);
  addOptions(command, "The grid (commas separate the values to try)", asAxes(AXES));
  addOptions(command, "Formulas", SHAPING_OPTIONS);
  addOptions(command, "Effort", EFFORT_OPTIONS);
  addOptions(command, "Data", DATA_OPTIONS);
}

async function run(data: string[], flags: Flags): Promise<void> {
  const options = pickOptions<object>({ ...AXES, ...SINGLE_OPTIONS }, flags);
  const onStep = flags.quiet ? undefined : (step: string): void => printNotes([step]);
  const [suite, aborted] = await interruptible(
    async (signal) =>
      [
        await writeSuite(data, flags.output, { ...options, signal, onStep }),
        signal.aborted,
      ] as const,
  );
  print(flags.json ? JSON.stringify(suite) : summaryOf(suite, flags.output));
  printNotes(suite.notes.map(visible));
  if (suite.complete) return;
  printNotes([
    aborted
      ? "Interrupted. The same command resumes."
      : "The suite is incomplete. The same command with a longer --time-limit resumes.",
  ]);
  process.exitCode = aborted ? EXIT.interrupted : EXIT.noAnswer;
}

function summaryOf({ formulas, reused }: Suite, folder: string): string {
  const [sat, unsat] = ["SAT", "UNSAT"].map(
    (answer) => formulas.filter(({ expected }) => expected === answer).length,
  );
  const kinds = `${sat} SAT, ${unsat} UNSAT, ${formulas.length - sat - unsat} MaxSAT`;
  const megabytes = (sum(formulas.map(({ bytes }) => bytes)) / 1e6).toFixed(1);
  const earlier = reused > 0 ? `; ${reused} were there already` : "";
  return `${counted(formulas.length, "formula")} in ${visible(folder)} (${kinds}), ${megabytes} MB${earlier}.`;
}
