import { readBytes, sourceName } from "../data/bytes.js";
import { checkTree, isFields } from "../tree/check.js";
import { parseSaved, savedText } from "../tree/file.js";
import type { OpenedModel } from "../tree/model.js";
import { predictorOf } from "../tree/predict.js";
import { showTree } from "../tree/show.js";

/** Opens a saved tree or any other saved model; "-" is standard input. */
export async function openSaved(path: string): Promise<OpenedModel> {
  const source = sourceName(path);
  const json = parseSaved(savedText(await readBytes(path), source), source);
  if (isFields(json) && typeof json.format === "string" && /^treesat-(?!tree$)/.test(json.format)) {
    const { openModel } = await import("../methods/models/open.js");
    return openModel(json, source);
  }
  const tree = checkTree(json, source);
  return { ...predictorOf(tree), show: (format) => showTree(tree, format) };
}
