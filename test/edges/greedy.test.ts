import fc from "fast-check";
import { expect, it } from "vitest";
import { greedyBaseline } from "../../src/methods/evaluate/baseline.js";
import { greedyTree } from "../../src/problem/greedy.js";
import { misclassifiedRows, splitCount } from "../../src/problem/rank-tree.js";
import { prepareTask } from "../../src/problem/task.js";
import { sum } from "../../src/support/numbers.js";
import { datasetOf } from "../support/datasets.js";

const UNLIMITED = { maxDepth: Infinity, maxSplits: Infinity };
const category = fc.option(fc.nat(11).map((at) => `c${at}`));
const tables = fc
  .array(fc.tuple(category, fc.nat(3), category, fc.nat(2)), { minLength: 20, maxLength: 80 })
  .map((rows) =>
    datasetOf(
      rows,
      rows.map((_, at) => 1 + (at % 3)),
    ),
  );
const instanceOf = (dataset) => prepareTask(dataset, { objective: "errors" }).instance;

it("grows the same tree from a column's categories together as one by one", () => {
  fc.assert(
    fc.property(tables, (dataset) => {
      const instance = instanceOf(dataset);
      const apart = instance.features.map((each, column) => ({
        ...each,
        spec: { ...each.spec, column },
      }));
      expect(greedyTree(instance, UNLIMITED)).toEqual(
        greedyTree({ ...instance, features: apart }, UNLIMITED),
      );
    }),
  );
});

it("cuts the tree back to the cheapest of its prunings", () => {
  fc.assert(
    fc.property(tables, fc.integer({ min: 1, max: 6 }), (dataset, splitCost) => {
      const instance = instanceOf(dataset);
      const costOf = (tree) =>
        splitCost * splitCount(tree) +
        sum(misclassifiedRows(instance, tree).map((row) => instance.weights[row]));
      const prunings = (tree) => [
        ...[0, 1, 2].map((label) => ({ label })),
        ...("label" in tree
          ? []
          : prunings(tree.yes).flatMap((yes) =>
              prunings(tree.no).map((no) => ({ ...tree, yes, no })),
            )),
      ];
      const limits = { ...UNLIMITED, maxDepth: 2 };
      expect(costOf(greedyTree(instance, { ...limits, splitCost }))).toBe(
        Math.min(...prunings(greedyTree(instance, limits)).map(costOf)),
      );
    }),
    { numRuns: 40 },
  );
});

it("takes the best cut that the constraints allow, where the best of all is barred", async () => {
  const rows = datasetOf([..."aabbbbbb"].map((label, at) => [at, label]));
  const { tree } = await greedyBaseline(rows, { objective: "errors", minLeaf: 3 }, () => false);
  expect(tree.root).toMatchObject({ test: { threshold: 2.5 }, yes: { label: "a" } });
});
