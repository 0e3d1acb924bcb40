import type { Command } from "commander";
import { type DecodeOptions, decodeTree } from "../../run/export/decode.js";
import { readExchange } from "../../run/export/exchange.js";
import { InputError } from "../../support/errors.js";
import { addOutputFlags, type OutputFlags, reportOutcome } from "../outcome.js";

export function configure(command: Command): void {
  addOutputFlags(command)
    .argument("<FILE>", "the formula that `encode` wrote; it may be packed (.gz, .xz)")
    .argument("<SOLVER_OUTPUT>", "what the solver printed, or - for standard input")
    .option("--encoding <MODULE>", "for a formula from your own encoding: its module")
    .option("--decoding-file <FILE>", "the decoding file, if it is not beside the formula")
    .option("--proof <PROOF>", "a DRAT or LRAT proof, without which UNSATISFIABLE is only a claim")
    .action(async (path: string, output: string, flags: OutputFlags & DecodeOptions) => {
      const exchange = await readExchange(path, output, flags);
      if (exchange.subject === "tree")
        return reportOutcome(await decodeTree(exchange, flags), flags);
      if (flags.encoding) throw new InputError(`${path}: --encoding is for formulas of trees`);
      const { decodeModel } = await import("../../methods/models/decode.js");
      const { reportModel } = await import("../model-outcome.js");
      return reportModel(await decodeModel(exchange), flags);
    });
}
