import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Command } from "commander";
import { writeFileAtomically } from "../../host/atomic-file.js";
import { builtPath } from "../../host/built.js";
import { print } from "../terminal.js";

export function configure(command: Command): void {
  command
    .requiredOption("-o, --output <PAGE.html>", "where to write the page")
    .action(({ output }: { output: string }) => {
      writeFileAtomically(output, readFileSync(builtPath("playground.html")));
      print(`Open ${pathToFileURL(output)} in a browser. It works offline.`);
    });
}
