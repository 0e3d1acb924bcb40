import type { Command } from "commander";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { type Encoded, encode } from "../../run/export/encode.js";
import { ENCODE_OPTIONS, type EncodeOptions, EXPORT_OPTIONS } from "../../run/export/options.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addOptions } from "../options.js";
import { interruptible, print, printNotes } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command, "Problem", PROBLEM_OPTIONS);
  addOptions(command, "Formula", EXPORT_OPTIONS);
  addDataArgument(command)
    .requiredOption(
      "-o, --output <FILE>",
      "FILE.cnf: does a tree exist? FILE.wcnf: the optimum. Either with .gz, or - for standard output",
    )
    .option("--json", "print one JSON object")
    .action(async (path: string, flags: { output: string; json?: boolean }) => {
      const dataset = await readData(path, flags);
      const options = pickOptions<Omit<EncodeOptions, "signal">>(ENCODE_OPTIONS, flags);
      const encoded = await interruptible((signal) =>
        encode(dataset, flags.output, { ...options, signal }),
      );
      printNotes(encoded.notes);
      const summary = flags.json ? JSON.stringify(encoded) : summaryOf(encoded);
      if (flags.output === "-") printNotes([summary]);
      else print(summary);
    });
}

function summaryOf(encoded: Encoded): string {
  const { file, decodingFile, variables, clauses, literals, depth, splits } = encoded;
  const size = `${variables} variables, ${clauses} clauses, ${literals} literals`;
  return [
    `${file === "-" ? "standard output" : file}: ${size}; trees within depth ${depth} and ${splits} splits`,
    decodingFile
      ? `${decodingFile}: keep it beside the formula, for decode`
      : "To decode an answer later, add --decoding-file FILE.",
  ].join("\n");
}
