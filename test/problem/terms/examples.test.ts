import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import { stress } from "../../../src/methods/stress/stress.js";
import { shiftModel, stepCost } from "../../../src/problem/shifts/shift-model.js";
import { prepareTask } from "../../../src/problem/task.js";
import { treeOf } from "../../../src/tree/tree.js";
import { instance } from "../../support/cli.js";
import { bitRows, datasetOf } from "../../support/datasets.js";
import { optimumBy } from "./engines.js";

const PRICED = bitRows("000:0 000:0 001:0 101:1 101:1 101:1 110:0 110:0");
const MATRIX = { costMatrix: { 0: { 1: 10 }, 1: { 0: 20 } }, leafPenalty: 1 / 8, maxDepth: 2 };
const CONSTRAINED = bitRows("000:0 001:0 010:0 011:1 011:1 100:0 101:1 110:1 110:1 111:1");
const SHIFTING = bitRows("00:A 00:A 00:A 04:A 14:B 14:B 14:B 14:B");
const BALANCE_COSTS = { left_weight: 1, left_distance: 2, right_weight: 3, right_distance: 4 };

const stump = (dataset, test, yes, no) => {
  const leaf = (label) => ({ kind: "leaf", label, counts: dataset.classes.map(() => 0) });
  return treeOf(dataset, { kind: "split", test, yes: leaf(yes), no: leaf(no) });
};

describe.each(["search", "sat"])("worked examples on the %s engine", (engine) => {
  it.each([
    [{ fees: { both: 2, x2: 3 }, feeGroups: { both: ["x0", "x1"] } }, 19, 2],
    [{ fees: { x0: 2, x1: 2, x2: 3 } }, 29, 2],
    [{ fees: { both: 9, x2: 9 }, feeGroups: { both: ["x0", "x1"] } }, 51, 0],
  ])("pays %j once a path", async (fees, total, splits) => {
    const found = await optimumBy(engine, PRICED, { ...MATRIX, ...fees });
    expect(found).toMatchObject({ cost: total / 8, splits, breakdown: { total, weight: 8 } });
  });

  it("splits on the first column, then the second where the first is 1", async () => {
    const { tree, breakdown } = await optimumBy(engine, PRICED, {
      ...MATRIX,
      fees: { x0: 2, x1: 2, x2: 3 },
    });
    expect(tree.root).toMatchObject({ test: { column: "x0" }, no: { test: { column: "x1" } } });
    expect(breakdown).toMatchObject({ loss: 0, fees: 26, penalty: 3 });
  });

  it("gives a lone leaf the cheapest label, not the commonest", async () => {
    const found = await optimumBy(engine, PRICED, { ...MATRIX, maxDepth: 0 });
    expect(found).toMatchObject({
      errors: 5,
      breakdown: { total: 51 },
      tree: { root: { label: "1" } },
    });
  });

  it("tells apart equal row sets that have paid for different groups", async () => {
    const found = await optimumBy(engine, bitRows("101:0 011:1 100:1"), {
      costMatrix: { 0: { 1: 20 }, 1: { 0: 20 } },
      fees: { outer: 2, x1: 1 },
      feeGroups: { outer: ["x0", "x2"] },
      maxDepth: 2,
    });
    expect(found.cost).toBe(6);
  });

  it.each([
    [{ minLeaf: 1 }, [0, 11]],
    [{ minLeaf: 1, maxSplits: 3 }, [1, 7]],
    [{ minLeaf: 2 }, [2, 3]],
    [{ minLeaf: 5 }, [3, 3]],
    [{ minLeaf: 6 }, [4, 1]],
    [{ minLeaf: 5, maxLeafErrors: 1 }, undefined],
  ])("meets %j with errors and nodes %j", async (limits, expected) => {
    const found = await optimumBy(engine, CONSTRAINED, {
      objective: "errors",
      maxDepth: 3,
      ...limits,
    });
    expect(found && [found.errors, found.nodes]).toEqual(expected);
  });

  it.each([
    [0, 0, "x0"],
    [3, 2, "x1"],
    [4, 3, "x1"],
    [6, 4, undefined],
  ])("withstands a budget of %d with %d errors", async (shiftBudget, cost, column) => {
    const { tree, ...found } = await optimumBy(engine, SHIFTING, { shiftBudget, maxDepth: 1 });
    expect([found.cost, tree.root.test?.column]).toEqual([cost, column]);
    if (column === "x1") expect([1, 2]).toContain(tree.root.test.threshold);
  });
});

describe("robust trees", () => {
  it.each([
    [0, 0],
    [3, 3],
    [4, 4],
    [6, 6],
  ])("a budget of %d costs the pure stump %d errors", (shiftBudget, worstErrors) => {
    const tree = stump(SHIFTING, { column: "x0", kind: "atMost", threshold: 0 }, "A", "B");
    expect(stress(tree, SHIFTING, { shiftBudget })).toMatchObject({ errors: 0, worstErrors });
  });

  it.each([
    [1, [228, 243, 278]],
    [2, [177, 207, 258]],
  ])("has the exhaustive optima of balance-scale at depth %d", async (maxDepth, optima) => {
    const dataset = await readDataset(instance("balance-scale"));
    for (const [at, shiftBudget] of [0, 60, 200].entries()) {
      const problem = { maxDepth, shiftBudget, shiftCosts: BALANCE_COSTS };
      expect((await optimumBy("search", dataset, problem)).cost).toBe(optima[at]);
    }
  });

  it("calibrates each kind of column, and the budget", () => {
    const dataset = datasetOf([
      [0, 0, "a", 0, "p"],
      [7, 1, "b", 1, "q"],
      [9, 1, "c", 4, "q"],
    ]);
    const options = { robustness: 0.9, stability: 0.8, shiftBounds: { x3: [0, 4] } };
    const { budget, columns } = shiftModel(dataset, options, () => true);
    const expected = [1 / 0.2, 0.8 / 0.2, (0.8 * 2) / 0.2, 1 / 0.117312].map(Math.log);
    for (const [at, { prices }] of columns.entries()) {
      expect(prices[1] / 1e6).toBeCloseTo(expected[at], 4);
    }
    expect(budget).toBe(Math.round(-3e6 * Math.log(0.9)));
  });

  it("does not reach the unbounded cost as the bounds widen", () => {
    expect(Math.exp(-stepCost(0.8, Infinity, Infinity))).toBeCloseTo(0.2, 9);
    expect(Math.exp(-stepCost(0.8, 1000, 1000))).toBeCloseTo(1 / 9, 9);
    expect(Math.exp(-stepCost(0.8, 0, Infinity))).toBeCloseTo(0.2, 9);
  });

  it("shifts decimals in steps as it shifts whole numbers", async () => {
    const scaled = (factor) =>
      datasetOf([-3, -3, -2, 0, 4, 5, 5].map((x, row) => [x / factor, row < 4 ? "low" : "high"]));
    const problem = { shiftBudget: 4, maxDepth: 1 };
    const whole = await optimumBy("search", scaled(1), problem);
    const tenths = await optimumBy("search", scaled(10), { ...problem, shiftSteps: 0.1 });
    expect([whole.cost, tenths.cost]).toEqual([1, 1]);
    expect(tenths.tree.root.test.threshold).toBe(whole.tree.root.test.threshold / 10);
  });
});

describe("what folds into the plain objectives", () => {
  it.each([
    { leafPenalty: 0.01 },
    { costMatrix: { 0: { 0: 1, 1: 3 }, 1: { 0: 7.5 } } },
    { forbid: ["x0"], minLeaf: 1, objective: "errors" },
  ])("%j needs no refined engine", (problem) => {
    expect(prepareTask(PRICED, problem).demands).toEqual([]);
  });

  it("keeps a repeated column whose fee is lower", async () => {
    const found = await optimumBy("search", bitRows("00:0 11:1"), { fees: { x0: 0.4, x1: 0.1 } });
    expect(found).toMatchObject({ cost: 0.2, tree: { root: { test: { column: "x1" } } } });
  });

  it("breaks ties by size when the costs leave no room to pack it", async () => {
    const costMatrix = { 0: { 1: 9e13 }, 1: { 0: 9e13 } };
    const found = await optimumBy("search", CONSTRAINED, { costMatrix, minLeaf: 2, fees: {} });
    expect(found).toMatchObject({ cost: 18e13, splits: 1 });
  });
});
