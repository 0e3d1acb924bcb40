import fc from "fast-check";
import { expect, it } from "vitest";
import { foldSplits, holdOutSplit } from "../../../src/methods/evaluate/splits.js";
import { datasetOf } from "../../support/datasets.js";

const labelled = (labels) => datasetOf(labels.map((label, row) => [row, label]));
const datasets = fc.array(fc.nat(3), { minLength: 6, maxLength: 60, size: "max" }).map(labelled);
const ascending = (rows) => rows.toSorted((a, b) => a - b);

function expectStratified(dataset, { train, test }, share) {
  const all = [...dataset.labels.keys()];
  expect(ascending([...train, ...test])).toEqual(all);
  expect(Math.min(train.length, test.length)).toBeGreaterThan(0);
  for (const label of dataset.classes.keys()) {
    const count = (rows) => rows.filter((row) => dataset.labels[row] === label).length;
    expect(Math.abs(count(test) - share * count(all))).toBeLessThan(1);
  }
}

it("tests every row in one fold, and each class evenly", () => {
  const check = (dataset, folds, seed) => {
    const splits = foldSplits(dataset, folds, seed);
    expect(ascending(splits.flatMap(({ test }) => test))).toEqual([...dataset.labels.keys()]);
    for (const split of splits) expectStratified(dataset, split, 1 / folds);
  };
  fc.assert(fc.property(datasets, fc.integer({ min: 2, max: 6 }), fc.nat(), check));
});

it("holds out the share of the rows and of each class", () => {
  const check = (dataset, share, seed) => {
    const split = holdOutSplit(dataset, share, seed);
    expect(Math.abs(split.test.length - share * dataset.labels.length)).toBeLessThan(1);
    expectStratified(dataset, split, split.test.length / dataset.labels.length);
  };
  fc.assert(fc.property(datasets, fc.constantFrom(0.01, 0.2, 0.5, 0.99), fc.nat(), check));
});

it("depends on the seed alone", () => {
  const dataset = labelled(Array.from({ length: 40 }, (_, row) => row % 2));
  expect(foldSplits(dataset, 4, 7)).toEqual(foldSplits(dataset, 4, 7));
  expect(foldSplits(dataset, 4, 7)).not.toEqual(foldSplits(dataset, 4, 8));
});

it("refuses too few rows", () => {
  expect(() => foldSplits(labelled([0, 1]), 3)).toThrow(/2 rows cannot fill --folds 3/);
  expect(() => holdOutSplit(labelled([0]), 0.5)).toThrow(/too few/);
});
