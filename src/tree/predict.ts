import { cite } from "../data/cells.js";
import { DATASET } from "../data/check-dataset.js";
import {
  type Column,
  type ColumnReading,
  columnReadings,
  type Dataset,
  type Value,
  valueAt,
} from "../data/dataset.js";
import { fullDateText } from "../data/date-text.js";
import { objectTable } from "../data/objects.js";
import { synonymsOf } from "../data/synonyms.js";
import { ARRAY, checkArgument, expecting } from "../support/arguments.js";
import { InputError } from "../support/errors.js";
import { range, sum } from "../support/numbers.js";
import { checkOptions, toggle } from "../support/option-table.js";
import { applyModel, type Predictor, predictRows } from "./apply.js";
import { requireTree } from "./check.js";
import type { Prediction } from "./model.js";
import { leafFor } from "./route.js";
import { type Leaf, type Tree, testedCategories, testedColumns } from "./tree.js";
import { type TypedLabel, typedLabels } from "./typed-labels.js";

type Rows = Dataset | readonly object[];

export interface PredictOptions {
  /** Give numbers or booleans, if that is what all the labels spell. */
  readonly typed?: boolean;
}

const PREDICT_OPTIONS = { typed: toggle("give labels as numbers or booleans") };
const ROWS = expecting(
  "a data set or an array of objects",
  (rows) => ARRAY.accepts(rows) || DATASET.accepts(rows),
);

/** The label of each row. Columns are matched by name. */
export function predict(tree: Tree, rows: Rows, options: PredictOptions): TypedLabel[];
export function predict(tree: Tree, rows: Rows): string[];
export function predict(tree: Tree, rows: Rows, options?: PredictOptions): TypedLabel[] {
  requireTree(tree, "predict");
  return labelsOf("predict", predictorOf(tree), rows, options);
}

export function labelsOf(
  caller: string,
  model: Predictor,
  rows: Rows,
  options: PredictOptions = {},
): TypedLabel[] {
  checkOptions(PREDICT_OPTIONS, options);
  const predictions = predictionsOf(model, rows, caller);
  return options.typed
    ? typedPredictions(predictions, model.classes)
    : predictions.map(({ label }) => label);
}

export function typedPredictions(
  predictions: readonly Prediction[],
  classes: readonly string[],
): TypedLabel[] {
  const typed = typedLabels(classes);
  return predictions.map(({ label, value }) => value ?? typed.get(label) ?? label);
}

/** For each row, its leaf's share of each class in training, in the order of `tree.classes`. */
export function predictShares(tree: Tree, rows: Rows): number[][] {
  requireTree(tree, "predictShares");
  if (tree.classes.length === 0) throw new InputError("a regression tree has no class shares");
  return predictionsOf(predictorOf(tree), rows, "predictShares").map(({ shares = [] }) => [
    ...shares,
  ]);
}

export function predictorOf(tree: Tree): Predictor {
  const predictionAt = leafPredictions(tree);
  return {
    ...tree,
    usedColumns: testedColumns(tree).map(({ name }) => name),
    categories: testedCategories(tree),
    predict: (cell) => predictionAt(leafFor(tree.root, cell)),
  };
}

/** Rows that reach one leaf share one prediction. */
function leafPredictions({ classes }: Tree): (leaf: Leaf) => Prediction {
  const known = new Map<Leaf, Prediction>();
  const describe = ({ label, counts, value }: Leaf): Prediction => {
    if (value !== undefined) return { label, value };
    const total = sum(counts);
    return {
      label,
      shares: counts.map((count, at) =>
        total > 0 ? count / total : Number(classes[at] === label),
      ),
    };
  };
  return (leaf) => {
    const prediction = known.get(leaf) ?? describe(leaf);
    known.set(leaf, prediction);
    return prediction;
  };
}

export function predictionsOf(model: Predictor, rows: Rows, caller = "predict"): Prediction[] {
  checkArgument(caller, "rows", rows, ROWS);
  if (Array.isArray(rows)) {
    if (rows.length === 0) return [];
    return applyModel(model, { ...objectTable(rows, []), missing: model.reading?.missing }, {}, [])
      .predictions;
  }
  const dataset = rows as Dataset;
  const byName = new Map(dataset.columns.map((column) => [column.name, column]));
  const used = model.usedColumns.map((name) => {
    const column = byName.get(name);
    if (!column) throw new InputError(`${dataset.source}: predicting needs a column ${cite(name)}`);
    return column;
  });
  const kinds = new Map(model.columns.map(({ name, kind }) => [name, kind]));
  const [trainedAs, readAs] = [columnReadings(model.reading), columnReadings(dataset.reading)];
  for (const { name } of used) checkSameScale(dataset, readAs(name), trainedAs(name));
  const readAlike = ({ name, kind, values }: Column): boolean => {
    const trained = trainedAs(name);
    if (kinds.get(name) !== kind) return false;
    if (kind !== "categorical") return !readAs(name).microseconds || trained.microseconds === true;
    const synonyms = synonymsOf(model.categories?.get(name) ?? [], trained);
    const meant = new Map(synonyms.map(({ text, category }) => [text, category]));
    const levels = trained.order && new Set(trained.order);
    return values.every(
      (value) =>
        (meant.get(value.toLowerCase()) ?? value) === value && levels?.has(value) !== false,
    );
  };
  const sameMarkers = String(dataset.reading?.missing) === String(model.reading?.missing);
  if (sameMarkers && used.every(readAlike))
    return predictRows(model, byName, dataset.labels.length);
  // Read on its own, a file can get other kinds and spellings than the training data had.
  const objectAt = (row: number): object =>
    Object.fromEntries(used.map((column) => [column.name, cellAt(column, row)]));
  return predictionsOf(model, range(dataset.labels.length).map(objectAt));
}

/** A data set has lost its text, so numbers that were read on another scale cannot be mended. */
function checkSameScale(dataset: Dataset, read: ColumnReading, trained: ColumnReading): void {
  const place = `${dataset.source}: column ${cite(read.name)}`;
  if (read.unit && trained.unit && read.unit !== trained.unit) {
    throw new InputError(
      `${place} is in ${cite(read.unit)}, but training was in ${cite(trained.unit)}; convert it`,
    );
  }
  if (trained.decimal === "comma" && dataset.pointAssumed?.includes(read.name)) {
    throw new InputError(
      `${place} was read with a decimal point, but training had a decimal comma; say which it has with --decimal`,
    );
  }
}

function cellAt(column: Column, row: number): Value {
  const value = valueAt(column, row);
  return column.kind === "date" && value !== null ? `${fullDateText(Number(value))}Z` : value;
}
