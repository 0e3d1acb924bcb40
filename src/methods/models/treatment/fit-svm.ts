import { cite } from "../../../data/cells.js";
import type { Column, Dataset } from "../../../data/dataset.js";
import { withoutWeightlessRows } from "../../../problem/weights.js";
import { InputError } from "../../../support/errors.js";
import { range, sum } from "../../../support/numbers.js";
import { headerOf } from "../header.js";
import { rowReader } from "../rows.js";
import { type ModelOutcome, ModelRun, refuseOptions } from "../run.js";
import { type CausalSvm, type Coordinate, svmScore, vectorOf } from "./model.js";
import { type CausalSvmOptions, STUDY_OPTIONS, SVM_OPTIONS } from "./options.js";
import { combined, type Losses, lossesOf, type Study, studyOf } from "./study.js";
import type { SvmSolution, SvmTask } from "./svm.js";

/** The losses are those of its real-valued scores. */
export interface SvmFigures extends Losses {
  readonly model: CausalSvm;
  readonly supportVectors: number;
}

const MOST_COORDINATES = 2000;

/** Minimises the loss plus a squared norm, numerically: `lowerBound` is the dual's value. */
export async function fitCausalSvm(
  dataset: Dataset,
  options: CausalSvmOptions,
): Promise<ModelOutcome<SvmFigures>> {
  const table = { ...STUDY_OPTIONS, ...SVM_OPTIONS };
  const run = ModelRun.checked<SvmSolution>("fitCausalSvm", dataset, table, options ?? {});
  const rows = withoutWeightlessRows(dataset, options);
  const study = studyOf(rows, options ?? {});
  const { loss = "minimax", regularization = 0.001, kernel = "rbf" } = options;
  if (kernel === "linear") refuseOptions(options, ["kernelWidth"], "--kernel linear");
  const { columns } = study.covariates;
  const kernelWidth =
    kernel === "rbf"
      ? (options.kernelWidth ?? Math.sqrt(Math.max(1, columns.length) / 2))
      : undefined;
  const coordinates = columns.flatMap((column) => coordinatesOf(column, rows.weights));
  if (coordinates.length > MOST_COORDINATES) {
    throw new InputError(
      `${rows.source}: the causal SVM takes ${MOST_COORDINATES} numeric columns and categories, ` +
        `not ${coordinates.length}; leave some out with --ignore`,
    );
  }
  const { pointOfRow, ...merged } = mergedRows(study, coordinates, run.memoryBytes);
  const task: SvmTask = { ...merged, kernelWidth, regularization, loss };

  const allNeutral = combined(
    lossesOf(study, () => 0),
    loss,
  );
  run.board.offer({ value: { weights: new Float64Array(0), offset: 0 }, score: [allNeutral, 0] });
  run.board.raise([0, 0]);
  await run.perform({ module: "src/methods/models/treatment/svm.js", input: task }, 1);

  const restate = ({ weights, offset }: SvmSolution) => {
    const terms = Array.from(weights, (weight, at) => ({
      weight,
      vector: merged.vectors[at],
    })).filter(({ weight }) => weight !== 0);
    const shape = kernelWidth
      ? { kernelWidth, support: terms }
      : { support: [summed(terms, coordinates.length)] };
    const model: CausalSvm = {
      ...headerOf("treesat-causal-svm", rows),
      coordinates,
      offset,
      ...shape,
    };
    const scores = merged.vectors.map((vector) => svmScore(model, vector));
    const losses = lossesOf(study, (row) => scores[pointOfRow[row]]);
    const squaredNorm = sum(weights.map((weight, at) => weight * (scores[at] - offset)));
    const cost = combined(losses, loss) + regularization * squaredNorm;
    return { model, supportVectors: terms.length, ...losses, cost, notes: study.notes };
  };
  return run.outcome({ objective: `causal-svm-${loss}`, scale: 1, restate }, true);
}

/** Under the linear kernel, one vector does the work of all. */
function summed(terms: CausalSvm["support"], width: number): CausalSvm["support"][number] {
  const vector = range(width).map((at) => sum(terms.map((term) => term.weight * term.vector[at])));
  return { weight: 1, vector };
}

function coordinatesOf(column: Column, weights: Float64Array): Coordinate[] {
  if (column.kind === "categorical")
    return column.values.map((category) => ({ column: column.name, category }));
  const { values, codes } = column;
  if (!values.every(Number.isFinite)) {
    throw new InputError(
      `the causal SVM cannot scale the infinite values in column ${cite(column.name)}; leave it out with --ignore`,
    );
  }
  const masses = new Float64Array(values.length + 1);
  codes.forEach((code, row) => {
    masses[code] += weights[row];
  });
  const total = sum(masses.subarray(0, values.length));
  const mean = sum(values.map((value, code) => (value * masses[code]) / total));
  const deviation = Math.sqrt(
    sum(values.map((value, code) => ((value - mean) ** 2 * masses[code]) / total)),
  );
  return values.length > 1 && deviation > 0 && deviation < Infinity
    ? [{ column: column.name, mean, deviation }]
    : [];
}

function mergedRows(
  { covariates, groups, signs, factors, unit }: Study,
  coordinates: readonly Coordinate[],
  memoryBytes: number,
): Pick<SvmTask, "vectors" | "points" | "groups" | "signs" | "shares"> & {
  pointOfRow: Int32Array;
} {
  const mostPoints = Math.floor(Math.sqrt(memoryBytes / 8));
  const rowAt = rowReader(covariates);
  const vectors: number[][] = [];
  const pointOf = new Map<string, number>();
  const merged = new Map<string, { row: number; share: number }>();
  const pointOfRow = groups.map((group, row) => {
    const vector = vectorOf(coordinates, rowAt(row));
    const point = pointOf.get(vector.join()) ?? vectors.push(vector) - 1;
    if (point >= mostPoints) {
      throw new InputError(
        `${covariates.source}: within --memory the causal SVM holds the kernel of ${mostPoints} ` +
          "distinct rows, and there are more",
      );
    }
    pointOf.set(vector.join(), point);
    const key = `${point} ${group} ${signs[row]}`;
    const share = (merged.get(key)?.share ?? 0) + (covariates.weights[row] * factors[row]) / unit;
    merged.set(key, { row, share });
    return point;
  });
  const kept = [...merged.values()];
  const pick = (values: Int32Array): Int32Array => Int32Array.from(kept, ({ row }) => values[row]);
  const shares = Float64Array.from(kept, ({ share }) => share);
  return {
    vectors,
    points: pick(pointOfRow),
    groups: pick(groups),
    signs: pick(signs),
    shares,
    pointOfRow,
  };
}
