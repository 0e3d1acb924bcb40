import { cite } from "../../data/cells.js";
import { InputError } from "../../support/errors.js";
import { isFields } from "../../tree/check.js";
import type { OpenedModel } from "../../tree/model.js";
import type { BoxDrawing } from "./boxes/model.js";
import type { DensityModel } from "./density/model.js";
import { openDensity } from "./density/open.js";
import { openBoxes, openRuleList } from "./lists/open.js";
import type { RuleList } from "./rules/model.js";
import type { Fields } from "./saved.js";
import type { TreatmentModel } from "./treatment/model.js";
import { openCausalSvm, openTreatmentTree } from "./treatment/open.js";

export type Model = RuleList | BoxDrawing | DensityModel | TreatmentModel;

const OPENERS: Readonly<Record<Model["format"], (json: Fields, source: string) => OpenedModel>> = {
  "treesat-rule-list": openRuleList,
  "treesat-boxes": openBoxes,
  "treesat-density-tree": openDensity,
  "treesat-density-list": openDensity,
  "treesat-treatment-tree": openTreatmentTree,
  "treesat-causal-svm": openCausalSvm,
};

/** Checks everything that predicting and showing rely on. */
export function openModel(json: unknown, source: string): OpenedModel {
  if (!isFields(json) || typeof json.format !== "string" || !Object.hasOwn(OPENERS, json.format)) {
    const found =
      isFields(json) && typeof json.format === "string" ? `, but ${cite(json.format)}` : "";
    throw new InputError(
      `${source}: this is not a saved model: its "format" is none of ${Object.keys(OPENERS).join(", ")}${found}`,
    );
  }
  if (Number.isInteger(json.version) && Number(json.version) > 1) {
    throw new InputError(
      `${source}: the model has format version ${json.version}, and this treesat reads 1; upgrade treesat`,
    );
  }
  return OPENERS[json.format as Model["format"]](json, source);
}
