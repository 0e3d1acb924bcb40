import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { valueAt } from "../../../src/data/dataset.js";
import { passes } from "../../../src/data/test.js";
import { candidateFeatures } from "../../../src/problem/binarize.js";
import { solve } from "../../../src/run/solve.js";
import { predict } from "../../../src/tree/predict.js";
import { datasetOf, smallDatasets } from "../../support/datasets.js";

const CODINGS = ["thresholds", "one-hot", "binary"];

const column = (cells, weights) =>
  datasetOf(
    cells.map((cell) => [cell, "a"]),
    weights,
  );
const upTo = (count) => Array.from({ length: count }, (_, at) => at);

const testsOf = (dataset, options) =>
  candidateFeatures(dataset, options).flatMap(
    (spec) =>
      spec.test ??
      spec.thresholds.map((threshold) => ({
        column: `x${spec.column}`,
        kind: "atMost",
        threshold,
      })),
  );

/** The rows that no test tells apart, in order of first appearance. */
function binsOf(dataset, options) {
  const [tests, bins] = [testsOf(dataset, options), new Map()];
  for (const row of dataset.labels.keys()) {
    const cell = (name) =>
      valueAt(
        dataset.columns.find((each) => each.name === name),
        row,
      );
    const key = tests.map((test) => passes(test, cell(test.column))).join();
    bins.set(key, [...(bins.get(key) ?? []), row]);
  }
  return [...bins.values()];
}

const sizesOf = (dataset, options) => binsOf(dataset, options).map(({ length }) => length);

describe("bins", () => {
  const skewed = column([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 60, 100]);

  it("are of equal width, and empty ones go", () => {
    expect(sizesOf(skewed, { binarize: "uniform", bins: 4 })).toEqual([10, 1, 1]);
    expect(testsOf(skewed, { binarize: "uniform", bins: 4 })).toHaveLength(2);
  });

  it("put a value on an edge into the upper one", () => {
    const tenths = column(upTo(9).map((at) => (at + 1) / 10));
    expect(sizesOf(tenths, { binarize: "uniform", bins: 4 })).toEqual([2, 2, 2, 3]);
  });

  it("are of equal weight", () => {
    expect(sizesOf(skewed, { binarize: "quantile", bins: 4 })).toEqual([3, 3, 3, 3]);
    expect(sizesOf(column(upTo(5), [4, 1, 1, 1, 1]), { binarize: "quantile", bins: 2 })).toEqual([
      1, 4,
    ]);
  });

  it("are 8 by default, or one a value", () => {
    expect(sizesOf(column(upTo(80)), { binarize: "quantile" })).toEqual(Array(8).fill(10));
    expect(sizesOf(column([0, 1, 1000]), { binarize: "uniform" })).toEqual([1, 1, 1]);
  });
});

describe("codings", () => {
  it.each([
    ["thresholds", 7],
    ["one-hot", 8],
    ["binary", 3],
  ])("%s has %i tests for 8 bins", (coding, count) => {
    expect(testsOf(column(upTo(80)), { binarize: "uniform", coding })).toHaveLength(count);
  });

  it("spell bits in the user's values", () => {
    const binary = { binarize: "uniform", coding: "binary" };
    expect(testsOf(column([10, 20, 30, 40]), binary).map(({ intervals }) => intervals)).toEqual([
      [{ above: 15, atMost: 25 }, { above: 35 }],
      [{ above: 25 }],
    ]);
    expect(testsOf(column([..."abcd"]), binary).map(({ values }) => values)).toEqual([
      ["b", "d"],
      ["c", "d"],
    ]);
  });

  it("all tell the same rows apart, missing values included", () => {
    const check = (dataset, binarize, bins) => {
      const [first, ...others] = CODINGS.map((coding) =>
        binsOf(dataset, { binarize, bins, coding }),
      );
      expect(others).toEqual([first, first]);
    };
    const strategies = fc.constantFrom("uniform", "quantile");
    fc.assert(
      fc.property(smallDatasets({ rows: 14 }), strategies, fc.constantFrom(2, 3, 8), check),
    );
  });

  it.each([
    ["thresholds", 2],
    ["one-hot", 1],
    ["binary", 2],
  ])("%s gives a tree that predicts raw values", async (coding, splits) => {
    const dataset = datasetOf(upTo(40).map((x) => [x, x >= 10 && x < 20 ? "in" : "out"]));
    const outcome = await solve(dataset, { binarize: "uniform", bins: 4, coding });
    expect(outcome).toMatchObject({ status: "optimal", splits });
    expect(predict(outcome.tree, [{ x0: -5 }, { x0: 12.5 }, { x0: 1e6 }])).toEqual([
      "out",
      "in",
      "out",
    ]);
  });
});

it("explains a conflict that only the bins create", async () => {
  const dataset = datasetOf([
    [0, "a"],
    [1, "b"],
    [10, "b"],
  ]);
  const { status, notes } = await solve(dataset, { binarize: "uniform", bins: 2 });
  expect([status, notes[0]]).toEqual([
    "infeasible",
    expect.stringMatching(/lines 2 and 3.*same bins.*--bins/),
  ]);
});

it("refuses --bins and --coding alone", () => {
  expect(() => candidateFeatures(column([1]), { bins: 4 })).toThrow(/--bins needs --binarize/);
  expect(() => candidateFeatures(column([1]), { coding: "binary" })).toThrow(/--coding needs/);
});
