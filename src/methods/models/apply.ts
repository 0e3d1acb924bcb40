// What a caller does with a fitted model: save, read, print and apply it.

import { checkDataset } from "../../data/check-dataset.js";
import type { Dataset } from "../../data/dataset.js";
import { writeFileAtomically } from "../../host/atomic-file.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { checkArgument, OBJECT, PATH, shaped, TEXT } from "../../support/arguments.js";
import { parseSaved, readSaved } from "../../tree/file.js";
import type { OpenedModel } from "../../tree/model.js";
import { labelsOf, type PredictOptions, predictionsOf } from "../../tree/predict.js";
import type { TypedLabel } from "../../tree/typed-labels.js";
import type { DensityModel } from "./density/model.js";
import { densityReader, type RowDensity } from "./density/query.js";
import { DENSITY_MODEL } from "./density/sample.js";
import { type Model, openModel } from "./open.js";
import type { Row } from "./rows.js";
import { EFFECTS, type TreatmentModel } from "./treatment/model.js";
import type { StudyOptions } from "./treatment/options.js";
import { type Losses, lossesOf, studyOf } from "./treatment/study.js";

type Rows = Dataset | readonly object[];

const MODEL = shaped("a fitted model, such as the `model` of a fit's outcome", { format: TEXT });

function opened(caller: string, model: Model): OpenedModel {
  checkArgument(caller, "model", model, MODEL);
  return openModel(model, "the model");
}

/** Reads a saved model, or the object that a command prints with `--json`. */
export function readModel(path: string): Model {
  checkArgument("readModel", "path", path, PATH);
  const json = parseSaved(readSaved(path), path);
  openModel(json, path);
  return json as Model;
}

export function writeModel(path: string, model: Model): void {
  checkArgument("writeModel", "path", path, PATH);
  checkArgument("writeModel", "model", model, MODEL);
  openModel(model, `cannot save ${path}`);
  writeFileAtomically(path, `${JSON.stringify(model, null, 2)}\n`);
}

/** Throws an `InputError` that names the model's formats if `format` is not one. */
export function showModel(model: Model, format = "text"): string {
  checkArgument("showModel", "format", format, TEXT);
  return opened("showModel", model).show(format);
}

/** The label of each row; a density model's labels spell densities. Columns match by name. */
export function predictModel(model: Model, rows: Rows, options: PredictOptions): TypedLabel[];
export function predictModel(model: Model, rows: Rows): string[];
export function predictModel(model: Model, rows: Rows, options?: PredictOptions): TypedLabel[] {
  return labelsOf("predictModel", opened("predictModel", model), rows, options);
}

/** Each row's density, and how rare that is. */
export function densities(model: DensityModel, rows: Rows): RowDensity[] {
  checkArgument("densities", "model", model, DENSITY_MODEL);
  const checked = opened("densities", model);
  const densityOf = densityReader(model);
  const found: RowDensity[] = [];
  const predict = (row: Row) => ({ label: String(found.push(densityOf(row)) - 1) });
  return predictionsOf({ ...checked, predict }, rows, "densities").map(
    ({ label }) => found[Number(label)],
  );
}

/** The losses of a model's helpful, neutral and harmful labels on any study's rows. */
export function treatmentLosses(
  model: TreatmentModel,
  dataset: Dataset,
  options: StudyOptions,
): Losses {
  checkDataset(dataset, "treatmentLosses");
  checkArgument("treatmentLosses", "options", options, OBJECT);
  opened("treatmentLosses", model);
  const effects: readonly string[] = EFFECTS;
  const rows = withoutWeightlessRows(dataset);
  const labels = predictModel(model, rows);
  return lossesOf(studyOf(rows, options), (row) => effects.indexOf(labels[row]) - 1);
}
