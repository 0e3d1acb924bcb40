import { checkDataset } from "../../../data/check-dataset.js";
import type { Dataset } from "../../../data/dataset.js";
import { checkArgument, expecting, listOf, OBJECT, shaped } from "../../../support/arguments.js";
import { range } from "../../../support/numbers.js";
import { firstMatch } from "../lists/model.js";
import { rowReader } from "../rows.js";
import { refuseOptions } from "../run.js";
import { NEGATIVE, POSITIVE } from "./bounds.js";
import { fitBoxes } from "./fit.js";
import type { BoxOptions } from "./options.js";
import { oneAgainstRest, rarestClass } from "./sides.js";

export interface RocPoint {
  readonly falsePositiveRate: number;
  readonly truePositiveRate: number;
}

/** The thesis trains once at each. */
export const NEGATIVE_WEIGHTS = range(10).map((step) => (step + 1) / 10);

/** The rates are NaN if `dataset` lacks positive or negative rows. */
export function rocPoint(
  dataset: Dataset,
  positive: string,
  isFlagged: (row: number) => boolean,
): RocPoint {
  const [flagged, totals] = [
    [0, 0],
    [0, 0],
  ];
  oneAgainstRest(dataset, positive).labels.forEach((side, row) => {
    totals[side] += dataset.weights[row];
    if (isFlagged(row)) flagged[side] += dataset.weights[row];
  });
  return {
    falsePositiveRate: flagged[NEGATIVE] / totals[NEGATIVE],
    truePositiveRate: flagged[POSITIVE] / totals[POSITIVE],
  };
}

const RATE = expecting("a number", (value) => typeof value === "number");
const ROC_POINT = shaped("{ falsePositiveRate, truePositiveRate }", {
  falsePositiveRate: RATE,
  truePositiveRate: RATE,
});

/** The area under the upper convex hull of the points, (0, 0) and (1, 1). */
export function rocHullArea(points: readonly RocPoint[]): number {
  checkArgument("rocHullArea", "points", points, listOf(ROC_POINT));
  const given = points.map((point) => [point.falsePositiveRate, point.truePositiveRate]);
  if (given.flat().some(Number.isNaN)) return Number.NaN;
  const hull = [[0, 0]];
  for (const [x, y] of [...given, [1, 1]].sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    while (hull.length > 1) {
      const [[x0, y0], [x1, y1]] = hull.slice(-2);
      if ((y1 - y0) * (x - x0) > (y - y0) * (x1 - x0)) break;
      hull.pop();
    }
    hull.push([x, y]);
  }
  return hull
    .slice(1)
    .reduce((area, [x, y], at) => area + ((x - hull[at][0]) * (y + hull[at][1])) / 2, 0);
}

/** Trains at each negative weight, within `timeLimit` in all, and measures the hull on `test`. */
export async function boxesHullArea(
  train: Dataset,
  test: Dataset,
  options: Omit<BoxOptions, "negativeWeight"> = {},
): Promise<number> {
  checkDataset(train, "boxesHullArea", "train");
  checkDataset(test, "boxesHullArea", "test");
  checkArgument("boxesHullArea", "options", options, OBJECT);
  refuseOptions(options, ["negativeWeight"], "the ROC hull, which sweeps it");
  const { positive = rarestClass(train), timeLimit } = options;
  const share = timeLimit && timeLimit / NEGATIVE_WEIGHTS.length;
  const rowAt = rowReader(test);
  const points: RocPoint[] = [];
  for (const negativeWeight of NEGATIVE_WEIGHTS) {
    const { model } = await fitBoxes(train, {
      ...options,
      positive,
      negativeWeight,
      timeLimit: share,
    });
    if (options.signal?.aborted) return Number.NaN;
    const isInside = (row: number): boolean =>
      firstMatch(model.boxes, rowAt(row)) < model.boxes.length;
    points.push(rocPoint(test, positive, isInside));
  }
  return rocHullArea(points);
}
