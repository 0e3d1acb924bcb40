import { InputError } from "../support/errors.js";
import { sum } from "../support/numbers.js";
import { checkOptions, toggle } from "../support/option-table.js";
import type { Predictor } from "./apply.js";
import { requireTree } from "./check.js";
import type { Prediction } from "./model.js";
import { leafFor } from "./route.js";
import { predictionsOf, type Rows } from "./rows.js";
import { type Leaf, type Tree, testedCategories, testedColumns } from "./tree.js";
import { type TypedLabel, typedLabels } from "./typed-labels.js";

export { predictionsOf };

export interface PredictOptions {
  /** Give numbers or booleans, if that is what all the labels spell. */
  readonly typed?: boolean;
}

const PREDICT_OPTIONS = { typed: toggle("give labels as numbers or booleans") };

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
