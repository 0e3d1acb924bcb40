import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { type CompareOptions, compare } from "../../compare/compare.js";
import type { Experiment } from "../../compare/experiment.js";
import { asAxes, experimentOf, REPEAT_FLAGS, SETTING_FLAGS } from "../../compare/flags.js";
import { EXECUTION_OPTIONS, SELECTION_OPTIONS } from "../../compare/options.js";
import { expandArgument } from "../../compare/plan/patterns.js";
import type { RunRecord } from "../../compare/record.js";
import {
  checkReportOptions,
  formatOfFile,
  PRESENTATION_OPTIONS,
  type ReportOptions,
  report,
  summarize,
} from "../../compare/report/report.js";
import { progressLine, visible } from "../../compare/report/text-formats.js";
import { readResults, writeResults } from "../../compare/results.js";
import { slurmScript, withoutFlags } from "../../compare/slurm.js";
import { DATA_OPTIONS } from "../../data/options.js";
import { assertWritable, writeFileAtomically } from "../../host/atomic-file.js";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { parseNumber, pickOptions } from "../../support/option-table.js";
import { addOptions } from "../options.js";
import { EXIT, interruptible, print, printNotes } from "../terminal.js";

interface Flags {
  readonly output?: string;
  readonly report?: string[];
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly slurm?: number;
  readonly timeLimit?: number;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const REPORT_FILE = "write a report: .html, .svg, .csv, .md, .tex, .txt or .json; repeatable";

export function configure(command: Command): void {
  command
    .enablePositionalOptions()
    .argument(
      "<DATA...>",
      "data files, folders of suites, or one experiment file that ends in .json",
    )
    .option("-o, --output <RESULTS.jsonl>", "append each result, and skip runs already there")
    .option("--report <FILE>", REPORT_FILE, collect)
    .option("--quiet", "print no line for each run")
    .addOption(
      new Option("--slurm <N>", "run nothing; print a Slurm script for N shards")
        .argParser(parseNumber)
        .conflicts(["shard", "report"]),
    )
    .action(run);
  addOptions(command, "Runs", { ...REPEAT_FLAGS, ...EXECUTION_OPTIONS });
  addOptions(command, "Problems (commas separate the values to try)", asAxes(PROBLEM_OPTIONS));
  addOptions(command, "Contestants (commas separate the values to try)", SETTING_FLAGS);
  command.addOption(new Option("--no-incremental").hideHelp());
  addOptions(command, "Data", DATA_OPTIONS);
  addPresentation(command);

  const reporting = command
    .command("report")
    .description("report on result files")
    .argument("<RESULTS...>")
    .option("-o, --output <FILE>", REPORT_FILE, collect)
    .action(async (paths: string[], flags: { output?: string[]; json?: boolean }) => {
      const options = { ...pickOptions(SELECTION_OPTIONS, flags), ...presentationOf(flags) };
      await present(await readResults(paths.flatMap(expandArgument)), options, flags.output);
    });
  addPresentation(addOptions(reporting, "Selection", SELECTION_OPTIONS));

  command
    .command("merge")
    .description("gather result files into one, and check them against each other")
    .argument("<RESULTS...>")
    .requiredOption("-o, --output <RESULTS.jsonl>", "the merged file, which keeps its other runs")
    .action(async (paths: string[], { output }: { output: string }) => {
      const kept = existsSync(output) ? await readResults(output) : [];
      const records = await readResults(paths.flatMap(expandArgument));
      await writeResults(output, [...kept, ...records]);
      const { contradictions } = summarize([...records, ...(await readResults(output))]);
      printNotes([`Merged ${records.length} records into ${output}.`]);
      raiseAlarm(contradictions);
    });
}

function addPresentation(command: Command): void {
  addOptions(command, "Report", PRESENTATION_OPTIONS);
  const json = new Option("--json", "the same as --format json").conflicts("format");
  command.addOption(json.helpGroup("Report:"));
}

const presentationOf = (flags: { json?: boolean }): ReportOptions => ({
  ...pickOptions(PRESENTATION_OPTIONS, flags),
  ...(flags.json && { format: "json" }),
});

async function run(inputs: string[], flags: Flags): Promise<void> {
  const { output, slurm, report: files = [] } = flags;
  const experiment = await experimentOf(inputs, flags);
  const options: CompareOptions = { ...pickOptions(EXECUTION_OPTIONS, flags), output };
  if (slurm !== undefined) return printScript(experiment, options, slurm);

  const { title, baseline, window } = experiment;
  const presentation = { title, baseline, window, ...presentationOf(flags) };
  checkReportOptions(presentation);
  for (const file of files) checkReportOptions({ ...presentation, format: formatOfFile(file) });
  files.forEach(assertWritable);
  const onResult: CompareOptions["onResult"] = (record, progress) => {
    if (!flags.quiet && record.status !== "unsupported") {
      printNotes([progressLine(record, progress)]);
    }
  };
  const { records, reused, complete } = await interruptible((signal) =>
    compare(experiment, { ...options, signal, onResult }),
  );
  if (reused > 0) printNotes([`${reused} of these runs were already in ${output}.`]);
  const allRefused = records.every(({ status }) => status === "unsupported");
  if (allRefused || records.some(({ reason }) => reason === "input")) {
    process.exitCode = EXIT.badInput;
  }
  await present(records, presentation, files);
  if (complete) return;
  printNotes([`Interrupted.${output ? " The same command resumes." : ""}`]);
  process.exitCode = EXIT.interrupted;
}

async function printScript(
  experiment: Experiment,
  options: CompareOptions,
  count: number,
): Promise<void> {
  const args = withoutFlags(process.argv.slice(3), ["--slurm", "--output", "-o"]);
  print(await slurmScript(experiment, options, count, args));
}

async function present(
  records: readonly RunRecord[],
  options: ReportOptions,
  files: readonly string[] = [],
): Promise<void> {
  const { contradictions, notes } = summarize(records, options);
  for (const file of files) {
    writeFileAtomically(file, await report(records, { ...options, format: formatOfFile(file) }));
  }
  print(await report(records, options));
  printNotes(notes.map(visible));
  raiseAlarm(contradictions);
}

function raiseAlarm(contradictions: readonly string[]): void {
  printNotes(contradictions.map((sentence) => `CONTRADICTION: ${visible(sentence)}`));
  if (contradictions.length > 0) process.exitCode = EXIT.ourFault;
}
