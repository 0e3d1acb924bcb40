import { checkArgument, expecting, TEXT } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { checkTree, isFields } from "./check.js";
import type { Tree } from "./tree.js";

/** Takes a saved tree, or the object that `solve --json` prints. */
export function parseTree(text: string): Tree {
  checkArgument("parseTree", "text", text, expecting("a saved tree's JSON as text", TEXT.accepts));
  return checkTree(parseSaved(text, "the tree"), "the tree");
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
