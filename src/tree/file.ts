import { writeFileAtomically } from "../host/atomic-file.js";
import { readFileSync, statSync } from "../host/files.js";
import { fileError, InputError } from "../support/errors.js";
import { checkTree, isFields } from "./check.js";
import type { Tree } from "./tree.js";

const LARGEST_FILE = 2 ** 28;

/** Takes a saved tree, or the object that `solve --json` prints. */
export function parseTree(text: string): Tree {
  if (typeof text !== "string") throw new InputError("parseTree takes a saved tree's JSON as text");
  return checkTree(parseSaved(text, "the tree"), "the tree");
}

export const readTree = (path: string): Tree => checkTree(parseSaved(readSaved(path), path), path);

export function writeTree(path: string, tree: Tree): void {
  const text = JSON.stringify(checkTree(tree, `cannot save ${path}`), null, 2);
  // Indentation grows with the square of the depth, and nobody reads a file of this size.
  writeFileAtomically(path, `${text.length > 2 ** 22 ? JSON.stringify(tree) : text}\n`);
}

export function readSaved(path: string): string {
  if (typeof path !== "string") throw new InputError("the path of the saved file must be text");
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

/** The saved tree or model in `text`, taken out of a command's `--json` result if need be. */
export function parseSaved(text: string, source: string): unknown {
  const json = parseJson(text.replace(/^\ufeff/, ""), source);
  if (!isFields(json)) return json;
  const inner = [json.tree, json.model].find((each) => isFields(each) && "format" in each);
  if (inner && !("format" in json && "columns" in json)) return inner;
  if (typeof json.status === "string" && !("format" in json)) {
    throw new InputError(
      `${source}: this result holds no tree (its status is ${JSON.stringify(json.status)})`,
    );
  }
  return json;
}

function parseJson(text: string, source: string): unknown {
  if (text.trim() === "") throw new InputError(`${source}: the file is empty`);
  try {
    return JSON.parse(text);
  } catch (error) {
    if (!text.trimStart().startsWith("{"))
      throw new InputError(
        `${source}: this is not a saved tree, which is JSON that solve -o writes`,
      );
    const { message } = error as SyntaxError;
    const position = /end of JSON/.test(message)
      ? text.length
      : Number(/position (\d+)/.exec(message)?.[1]);
    const place = Number.isNaN(position)
      ? ""
      : `line ${text.slice(0, position).split("\n").length}: `;
    throw new InputError(`${source}: ${place}the JSON is damaged or cut short`);
  }
}
