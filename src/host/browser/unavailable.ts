import { InputError } from "../../support/errors.js";

/** Stands in for a function on files. Their first argument is the path. */
export function needsFiles(path?: unknown): never {
  const place = typeof path === "string" ? `${path}: ` : "";
  throw new InputError(`${place}a browser has no files to open by name; work with text or bytes`);
}

export function needsProcesses(): never {
  throw new InputError(
    "a browser cannot run other programs; use the solver auto, minisat or cadical",
  );
}
