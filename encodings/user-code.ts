// Loading the user's own code, and telling its faults from ours.
import { importFile } from "../src/host/files.js";
import { InputError } from "../src/support/errors.js";

export async function importDefault(path: string, what: string): Promise<unknown> {
  try {
    return (await importFile(path)).default;
  } catch (error) {
    const message = error instanceof Error ? error.message : String(error);
    throw new InputError(`${path}: cannot load ${what}: ${message.split(" imported")[0]}`);
  }
}

/** What was thrown, on one line, with the first place in the stack that is outside treesat. */
export function causeOf(thrown: unknown): string {
  if (!(thrown instanceof Error)) return String(thrown);
  const place = thrown.stack
    ?.split("\n")
    .filter((line) => /^\s+at /.test(line) && !/[/\\](dist|node_modules)[/\\]|node:/.test(line))
    .map((line) => /([^/\\(\s]+:\d+):\d+\)?$/.exec(line)?.[1])
    .find(Boolean);
  const kind = thrown instanceof InputError ? "" : `${thrown.name}: `;
  return `${kind}${thrown.message}${place ? ` (${place})` : ""}`;
}
