import { readBytes, sourceName } from "../data/bytes.js";
import { writeFileAtomically } from "../host/atomic-file.js";
import { InputError } from "../support/errors.js";
import { checkTree, isFields } from "../tree/check.js";
import { parseSaved, savedText, writeTree } from "../tree/file.js";
import type { OpenedModel } from "../tree/model.js";
import { predictorOf } from "../tree/predict.js";
import { formatOfFile, type ShowOptions, showTree, showWarnings } from "../tree/show.js";
import { type Tree, testedCategories } from "../tree/tree.js";
import { printNotes } from "./terminal.js";

/** Opens a saved tree or any other saved model; "-" is standard input. */
export async function openSaved(path: string, options: ShowOptions = {}): Promise<OpenedModel> {
  const source = sourceName(path);
  const json = parseSaved(savedText(await readBytes(path), source), source);
  if (isFields(json) && typeof json.format === "string" && /^treesat-(?!tree$)/.test(json.format)) {
    if (options.maxDepth !== undefined)
      throw new InputError(
        `${source}: --max-depth folds decision trees, and this is a ${json.format}`,
      );
    const { openModel } = await import("../methods/models/open.js");
    return openModel(json, source);
  }
  const tree = checkTree(json, source);
  return { ...predictorOf(tree), show: (format) => showTree(tree, format, options) };
}

type Shown = Pick<OpenedModel, "show" | "categories">;

/** The model in a format of `show`. Any warnings about that format are printed. */
export function shown(model: Shown, format: string): string {
  const text = model.show(format);
  printNotes(showWarnings(text, format, model.categories));
  return text;
}

/** Refuses a name for `-o` before the work is done. */
export const checkSavedName = (path: string): void => void formatOfFile(path);

/** Writes the format that the file's name asks for, and otherwise JSON. */
export function saveTree(path: string, tree: Tree): void {
  const format = formatOfFile(path);
  const model: Shown = { show: (as) => showTree(tree, as), categories: testedCategories(tree) };
  if (format === undefined) writeTree(path, tree);
  else writeFileAtomically(path, shown(model, format));
}
