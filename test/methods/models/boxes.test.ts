import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { clusterFaces, expandedBox, placeFace } from "../../../src/methods/models/boxes/fast.js";
import {
  boxesHullArea,
  fitBoxes,
  predictModel,
  rocHullArea,
} from "../../../src/methods/models/index.js";
import { seededRandom } from "../../../src/support/random.js";
import { datasetOf, smallDatasets } from "../../support/datasets.js";
import { bestBoxes, boxProblems, SOLVERS } from "./support.js";

const POSITIVES = [
  [1, 1],
  [2, 2],
  [4, 4],
  [5, 5],
];
const NEGATIVES = [
  [3, 3],
  [1, 5],
  [5, 1],
  [0, 3],
  [6, 3],
  [3, 0],
];
const rows = [...POSITIVES.map((row) => [...row, "+"]), ...NEGATIVES.map((row) => [...row, "-"])];
const example = datasetOf(
  rows,
  rows.map(() => 4),
);

describe("Exact Boxes", () => {
  it.each(SOLVERS)("equals brute force with %o, and Fast Boxes is no better", async (solver) => {
    const property = fc.asyncProperty(smallDatasets(), boxProblems, async (dataset, given) => {
      const options = { ...given, positive: dataset.classes[0] };
      const exact = await fitBoxes(dataset, { ...options, ...solver });
      expect(exact.status).toBe("optimal");
      expect(exact.cost).toBeCloseTo(bestBoxes(dataset, options), 9);
      const fast = await fitBoxes(dataset, { ...options, method: "fast" });
      expect(fast.status).toBe("feasible");
      expect(fast.cost).toBeGreaterThanOrEqual(exact.cost);
    });
    await fc.assert(property, { numRuns: 12 });
  });

  it.each([
    [3, 6, 2],
    [7, 13, 1],
    [20, 16, 0],
  ])("at %d a box costs %d with %d boxes", async (boxPenalty, cost, boxes) => {
    const outcome = await fitBoxes(example, { negativeWeight: 0.5, boxPenalty });
    expect(outcome).toMatchObject({ status: "optimal", cost, boxes, model: { positive: "+" } });
  });

  it("names the rest when it joins several classes", async () => {
    const { model } = await fitBoxes(
      datasetOf([
        [1, "a"],
        [1, "a"],
        [2, "b"],
        [3, "c"],
        [3, "c"],
      ]),
    );
    expect(predictModel(model, [{ x0: 1 }, { x0: 2 }, { x0: 9 }])).toEqual(["not b", "b", "not b"]);
    expect(model.target).toBeUndefined();
  });

  it("refuses an unknown class, and a solver for the heuristic", async () => {
    await expect(fitBoxes(example, { positive: "?" })).rejects.toThrow(
      '--positive: there is no "?"',
    );
    await expect(fitBoxes(example, { method: "fast", solver: "minisat" })).rejects.toThrow(
      "--solver",
    );
  });
});

describe("Fast Boxes", () => {
  const places = Float64Array.of(-1, -0.6, -0.2, 0, 0.2, 0.5, 1);
  const cloud = {
    labels: Int32Array.of(0, 0, 1, 1, 1, 0, 0),
    masses: new Float64Array(7).fill(1),
    axes: [{ ranks: [...places.keys()], places }],
  };
  const [faces] = clusterFaces(cloud, 1, seededRandom(0));

  it.each([
    [0, -0.78914, 0.7586],
    [1, -1.26634, 1.22241],
  ])("at expansion %d puts faces at %d and %d", (expansion, lower, upper) => {
    expect(placeFace(faces[0][0], 0.5, expansion)).toBeCloseTo(lower, 5);
    expect(placeFace(faces[0][1], 0.5, expansion)).toBeCloseTo(upper, 5);
  });

  it("moves faces out to the next negative, or removes them", () => {
    expect(expandedBox(cloud, faces, 0.5, 0)).toEqual({ low: [1], high: [5] });
    expect(expandedBox(cloud, faces, 0.5, 1)).toEqual({ low: [0], high: [6] });
  });

  it("gives separate clusters separate boxes", () => {
    const apart = { ...cloud, labels: Int32Array.of(1, 1, 0, 0, 0, 1, 1) };
    const spans = clusterFaces(apart, 2, seededRandom(0)).map(([axis]) =>
      axis.map(({ start }) => start),
    );
    expect(spans.sort((a, b) => a[0] - b[0])).toEqual([
      [-1, -0.6],
      [0.5, 1],
    ]);
  });
});

describe("the area under the ROC hull", () => {
  const area = (...points) =>
    rocHullArea(
      points.map(([falsePositiveRate, truePositiveRate]) => ({
        falsePositiveRate,
        truePositiveRate,
      })),
    );

  it("ignores points under the hull", () => {
    expect([area(), area([0.9, 0.1]), area([0, 1]), area([0, 0.5], [0, 0.2])]).toEqual([
      0.5, 0.5, 1, 0.75,
    ]);
    expect(area([0.5, 0.9], [0.3, 0.5], [0.1, 0.6])).toBeCloseTo(0.03 + 0.3 + 0.475, 12);
  });

  it("is 1 for boxes that separate the test rows", async () => {
    expect(await boxesHullArea(example, example)).toBe(1);
  });
});
