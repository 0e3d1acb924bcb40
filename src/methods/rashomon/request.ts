import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { chooseEngine } from "../../run/engine.js";
import { InputError } from "../../support/errors.js";
import { checkOptions, type OptionSpec } from "../../support/option-table.js";
import { ENUMERATE_OPTIONS, type EnumerateOptions } from "./options.js";

/** `more` are the options that `caller` takes beyond those of every set. */
export function checkRequest(
  caller: string,
  dataset: Dataset,
  options: EnumerateOptions,
  more: Readonly<Record<string, OptionSpec>> = {},
): void {
  checkDataset(dataset, caller);
  checkOptions({ ...ENUMERATE_OPTIONS, ...more }, options, ["signal"]);
  if (options.maxDepth === undefined && options.maxSplits === undefined) {
    throw new InputError("a set of trees needs --max-depth or --max-splits");
  }
  const engine = chooseEngine(options);
  if (options.loss !== "squared") return;
  if (engine === "sat") {
    throw new InputError("the SAT engine cannot honour --loss squared; use --engine search");
  }
  if (options.classWeight !== undefined) {
    throw new InputError("--class-weight needs classes, and --loss squared has none");
  }
}

export function checkBounded(what: string, { epsilon, limit }: EnumerateOptions): void {
  if (epsilon === undefined && limit === undefined) {
    throw new InputError(`${what} needs --epsilon or --limit`);
  }
}
