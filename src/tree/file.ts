import { writeFileAtomically } from "../host/atomic-file.js";
import { readFileSync, statSync } from "../host/files.js";
import { checkArgument, PATH } from "../support/arguments.js";
import { fileError, InputError } from "../support/errors.js";
import { checkTree, requireTree } from "./check.js";
import { parseSaved } from "./parse.js";
import type { Tree } from "./tree.js";

export { parseSaved };

const LARGEST_FILE = 2 ** 28;

export const readTree = (path: string): Tree =>
  checkTree(parseSaved(readSaved(path, "readTree"), path), path);

export function writeTree(path: string, tree: Tree): void {
  checkArgument("writeTree", "path", path, PATH);
  requireTree(tree, "writeTree");
  const text = JSON.stringify(checkTree(tree, `cannot save ${path}`), null, 2);
  // Indentation grows with the square of the depth, and nobody reads a file of this size.
  writeFileAtomically(path, `${text.length > 2 ** 22 ? JSON.stringify(tree) : text}\n`);
}

export function readSaved(path: string, caller = "readModel"): string {
  checkArgument(caller, "path", path, { ...PATH, expects: "text, the path of a saved file" });
  try {
    const status = statSync(path);
    if (status.isCharacterDevice())
      throw new InputError(`${path}: this is a device, not a saved tree`);
    checkSize(status.size, path);
    return savedText(readFileSync(path), path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

function checkSize(bytes: number, source: string): void {
  if (bytes > LARGEST_FILE)
    throw new InputError(`${source}: over the limit of 256 MiB for a saved tree`);
}

/** PowerShell redirects output as UTF-16. */
export function savedText(bytes: Uint8Array, source: string): string {
  checkSize(bytes.length, source);
  return new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8").decode(
    bytes,
  );
}
