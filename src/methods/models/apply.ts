// What a caller does with a fitted model: save, read, print and apply it.

import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { writeFileAtomically } from "../../host/atomic-file.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { InputError } from "../../support/errors.js";
import { parseSaved, readSaved } from "../../tree/file.js";
import { predictionsOf } from "../../tree/predict.js";
import type { DensityModel } from "./density/model.js";
import { densityReader, type RowDensity } from "./density/query.js";
import { type Model, openModel } from "./open.js";
import type { Row } from "./rows.js";
import { EFFECTS, type TreatmentModel } from "./treatment/model.js";
import type { StudyOptions } from "./treatment/options.js";
import { type Losses, lossesOf, studyOf } from "./treatment/study.js";

type Rows = Dataset | readonly object[];

/** Reads a saved model, or the object that a command prints with `--json`. */
export function readModel(path: string): Model {
  const json = parseSaved(readSaved(path), path);
  openModel(json, path);
  return json as Model;
}

export function writeModel(path: string, model: Model): void {
  openModel(model, `cannot save ${path}`);
  writeFileAtomically(path, `${JSON.stringify(model, null, 2)}\n`);
}

/** Throws an `InputError` that names the model's formats if `format` is not one. */
export const showModel = (model: Model, format = "text"): string =>
  openModel(model, "the model").show(format);

/** The label of each row; a density model's labels spell densities. Columns match by name. */
export const predictModel = (model: Model, rows: Rows): string[] =>
  predictionsOf(openModel(model, "the model"), rows).map(({ label }) => label);

/** Each row's density, and how rare that is. */
export function densities(model: DensityModel, rows: Rows): RowDensity[] {
  const opened = openModel(model, "the model");
  if (!("axes" in model)) throw new InputError("densities takes a density tree or list");
  const densityOf = densityReader(model);
  const found: RowDensity[] = [];
  const predict = (row: Row) => ({ label: String(found.push(densityOf(row)) - 1) });
  return predictionsOf({ ...opened, predict }, rows).map(({ label }) => found[Number(label)]);
}

/** The losses of a model's helpful, neutral and harmful labels on any study's rows. */
export function treatmentLosses(
  model: TreatmentModel,
  dataset: Dataset,
  options: StudyOptions,
): Losses {
  checkDataset(dataset, "treatmentLosses");
  const effects: readonly string[] = EFFECTS;
  const rows = withoutWeightlessRows(dataset);
  const labels = predictModel(model, rows);
  return lossesOf(studyOf(rows, options), (row) => effects.indexOf(labels[row]) - 1);
}
