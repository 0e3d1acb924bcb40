import type { Command } from "commander";
import { PROBLEM_OPTIONS } from "../../problem/problem.js";
import { encode } from "../../run/export/encode.js";
import { ENCODE_OPTIONS, type EncodeOptions, EXPORT_OPTIONS } from "../../run/export/options.js";
import { pickOptions } from "../../support/option-table.js";
import { addDataArgument, readData } from "../data.js";
import { addOptions } from "../options.js";
import { interruptible, print, printNotes } from "../terminal.js";

export function configure(command: Command): void {
  addOptions(command, "Problem", PROBLEM_OPTIONS);
  addOptions(command, "Formula", EXPORT_OPTIONS);
  addDataArgument(command)
    .requiredOption("-o, --output <FILE>", "FILE.cnf: does a tree exist? FILE.wcnf: the optimum")
    .option("--json", "print one JSON object")
    .action(async (path: string, flags: { output: string; json?: boolean }) => {
      const dataset = await readData(path, flags);
      const options = pickOptions<Omit<EncodeOptions, "signal">>(ENCODE_OPTIONS, flags);
      const encoded = await interruptible((signal) =>
        encode(dataset, flags.output, { ...options, signal }),
      );
      const { file, decodingFile, variables, clauses, literals, depth, splits } = encoded;
      printNotes(encoded.notes);
      print(
        flags.json
          ? JSON.stringify(encoded)
          : `${file}: ${variables} variables, ${clauses} clauses, ${literals} literals; trees within ` +
              `depth ${depth} and ${splits} splits\n${decodingFile}: keep it beside the formula, for decode`,
      );
    });
}
