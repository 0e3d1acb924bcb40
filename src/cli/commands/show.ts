import type { Command } from "commander";
import { writeFileAtomically } from "../../host/atomic-file.js";
import { pickOptions } from "../../support/option-table.js";
import { formatOfFile, SHOW_OPTIONS, TREE_FORMATS } from "../../tree/show.js";
import { addOptions } from "../options.js";
import { openSaved, shown } from "../saved-model.js";
import { print } from "../terminal.js";

export function configure(command: Command): void {
  command
    .argument("<TREE.json>", "a saved tree or model, or - for standard input")
    .option(
      "--format <FORMAT>",
      `one of ${TREE_FORMATS.join(", ")} (default: by the extension of -o, else text)`,
    )
    .option("-o, --output <FILE>", "write to a file");
  addOptions(command, "Options", SHOW_OPTIONS).action(
    async (path: string, flags: { format?: string; output?: string }) => {
      const { format, output } = flags;
      const model = await openSaved(path, pickOptions(SHOW_OPTIONS, flags));
      const text = shown(model, format ?? formatOfFile(output ?? "") ?? "text");
      if (output === undefined) print(text);
      else writeFileAtomically(output, text);
    },
  );
}
