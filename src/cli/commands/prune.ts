import type { Command } from "commander";
import { readBytes, sourceName } from "../../data/bytes.js";
import { PRUNE_OPTIONS, type PruneOptions } from "../../methods/prune/options.js";
import { type Pruning, prune } from "../../methods/prune/prune.js";
import { pickOptions } from "../../support/option-table.js";
import { checkTree } from "../../tree/check.js";
import { parseSaved, savedText } from "../../tree/file.js";
import { showTree } from "../../tree/show.js";
import { amountText } from "../../tree/wording.js";
import { addOptions } from "../options.js";
import { addOutputFlags, type OutputFlags } from "../outcome.js";
import { saveTree } from "../saved-model.js";
import { print } from "../terminal.js";

export function configure(command: Command): void {
  command.argument("<TREE.json>", "a saved tree, or - for standard input");
  addOptions(command, "Pruning", PRUNE_OPTIONS);
  addOutputFlags(command).action(async (path: string, flags: OutputFlags) => {
    const source = sourceName(path);
    const tree = checkTree(parseSaved(savedText(await readBytes(path), source), source), source);
    const pruning = prune(tree, pickOptions<PruneOptions>(PRUNE_OPTIONS, flags));
    if (flags.output !== undefined) saveTree(flags.output, pruning.tree);
    print(flags.json ? JSON.stringify(pruning) : textOf(pruning));
  });
}

function textOf({ tree, splits, removedSplits, errors, estimate }: Pruning): string {
  const [mean, deviation, norm] = [estimate.mean, estimate.deviation, estimate.norm].map(
    amountText,
  );
  return (
    `${showTree(tree)}\nsplits kept: ${splits} of ${splits + removedSplits}; ` +
    `training errors: ${errors}; estimated error ${mean} ± ${deviation}, norm ${norm}`
  );
}
