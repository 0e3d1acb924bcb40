import { statSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../support/errors.js";

/** These write the kind of file that they read, so doing it in place makes sense. */
const IN_PLACE = ["prune", "merge"];
const OUTPUT_OPTIONS = [
  "output",
  "plot",
  "report",
  "encode",
  "slurm",
  "certificate",
  "cnf",
  "lrat",
];

/** A slip such as `solve data.csv -o data.csv` must not cost the user their data. */
export function refuseOverwritingInput(command: Command): void {
  if (IN_PLACE.includes(command.name())) return;
  const inputs = command.args.map(identityOf);
  for (const output of OUTPUT_OPTIONS.flatMap((key) => command.getOptionValue(key) ?? [])) {
    const identity = identityOf(output);
    if (identity && inputs.includes(identity)) {
      throw new InputError(`${output}: it is also an input, and would be overwritten`);
    }
  }
}

function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    // Whoever opens the path reports what is wrong with it.
    return undefined;
  }
}
