import { extname } from "node:path";
import type { Command } from "commander";
import { writeFileAtomically } from "../../host/atomic-file.js";
import { InputError } from "../../support/errors.js";
import { TREE_FORMATS } from "../../tree/show.js";
import { openSaved } from "../saved-model.js";
import { print } from "../terminal.js";

const FORMAT_OF_EXTENSION: Readonly<Record<string, string>> = {
  ".svg": "svg",
  ".dot": "dot",
  ".gv": "dot",
  ".mmd": "mermaid",
  ".sql": "sql",
  ".js": "js",
  ".mjs": "js",
  ".py": "python",
};

/** Text under such a name would be a file that nothing opens. */
function formatOf(output = ""): string {
  const extension = extname(output).toLowerCase();
  if (/^\.(png|jpe?g|gif|webp|pdf)$/.test(extension)) {
    throw new InputError(`${output}: show cannot write ${extension}; for a picture, use .svg`);
  }
  return FORMAT_OF_EXTENSION[extension] ?? "text";
}

export function configure(command: Command): void {
  command
    .argument("<TREE.json>", "a saved tree or model, or - for standard input")
    .option(
      `--format <${TREE_FORMATS.join("|")}>`,
      "what to write (default: by the extension of -o, else text)",
    )
    .option("-o, --output <FILE>", "write to a file")
    .action(async (path: string, { format, output }: { format?: string; output?: string }) => {
      const model = await openSaved(path);
      const text = model.show(format ?? formatOf(output));
      if (output === undefined) print(text);
      else writeFileAtomically(output, text);
    });
}
