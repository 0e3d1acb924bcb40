import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { valueAt } from "../../../src/data/dataset.js";
import { readDataset } from "../../../src/data/read.js";
import { fitRuleList, predictModel, showModel } from "../../../src/methods/models/index.js";
import { tidied } from "../../../src/methods/models/lists/task.js";
import { Pool } from "../../../src/methods/models/rules/pool.js";
import { prepareRules } from "../../../src/methods/models/rules/problem.js";
import { ListSearch } from "../../../src/methods/models/rules/search.js";
import { indexOfMax, range, sum } from "../../../src/support/numbers.js";
import { Scoreboard } from "../../../src/support/scoreboard.js";
import { instance } from "../../support/cli.js";
import { bitRows, smallDatasets } from "../../support/datasets.js";
import { benchmarkData, itNeeding } from "../../support/environment.js";
import { bestRuleList, ruleProblems, SOLVERS } from "./support.js";

/** The search alone: hill climbing would hand it most of these optima. */
function searched(dataset, options, cacheBytes, keep = () => true) {
  const problem = prepareRules(dataset, options);
  const task = { ...problem.task, literals: problem.task.literals.filter(keep) };
  const board = new Scoreboard();
  const fallback = indexOfMax(task.points.regrets.map((regrets) => -sum(regrets)));
  board.offer(tidied(task, { rules: [], fallback }));
  new ListSearch(new Pool(task), board, cacheBytes).run();
  return problem.restate(board.best.value);
}

describe("rule lists", () => {
  it("by branch and bound equal brute force, with and without room for a cache", () => {
    const datasets = smallDatasets({ rows: 11, columns: 4 });
    const property = fc.property(
      datasets,
      ruleProblems,
      fc.constantFrom(0, 1e7),
      (dataset, options, bytes) => {
        expect(searched(dataset, options, bytes).cost).toBeCloseTo(
          bestRuleList(dataset, options),
          9,
        );
      },
    );
    fc.assert(property, { numRuns: 250 });
  });

  it.each([{ engine: "search" }, ...SOLVERS])("equal brute force with %o", async (engine) => {
    const property = fc.asyncProperty(
      smallDatasets({ rows: 9 }),
      ruleProblems,
      async (dataset, options) => {
        const { status, cost, lowerBound } = await fitRuleList(dataset, { ...options, ...engine });
        expect([status, lowerBound]).toEqual(["optimal", cost]);
        expect(cost).toBeCloseTo(bestRuleList(dataset, options), 9);
      },
    );
    await fc.assert(property, { numRuns: 20 });
  });

  it("as code predict what they do as lists", async () => {
    const property = fc.asyncProperty(smallDatasets({ rows: 12 }), async (dataset) => {
      const { model } = await fitRuleList(dataset, { rulePenalty: 0.001 });
      const predict = new Function(
        `${showModel(model, "js").replace("export ", "")}; return predict`,
      )();
      const rows = Array.from(dataset.labels, (_, row) =>
        Object.fromEntries(
          dataset.columns.map((column, at) => [
            column.name,
            valueAt(column, (row * (at + 1)) % dataset.labels.length),
          ]),
        ),
      );
      expect(rows.map(predict)).toEqual(predictModel(model, rows));
    });
    await fc.assert(property, { numRuns: 40 });
  });

  const example = bitRows("100:1 110:1 110:1 010:0 010:0 011:0 001:1 001:1 000:1 000:0");
  it.each([
    [0.05, 0.2, ["x0 1", "x1 0", "1"]],
    [0.14, 0.38, ["x0 1", "x1 0", "1"]],
    [0.15, 0.4, ["1"]],
    [0.2, 0.4, ["1"]],
  ])("on the pool {a, b, c} at penalty %d cost %d", (rulePenalty, expected, list) => {
    const { cost, model } = searched(
      example,
      { rulePenalty, maxConditions: 1 },
      1e6,
      ({ holds }) => !holds,
    );
    expect(cost).toBeCloseTo(expected, 9);
    const rules = model.rules.map(
      ({ conditions, label }) => `${conditions[0].test.column} ${label}`,
    );
    expect([...rules, model.otherwise.label]).toEqual(list);
  });

  it("make 3 errors on that example in the order b, a", () => {
    const rule = (feature, label) => ({ literals: [{ feature, cut: 0, holds: false }], label });
    const list = { rules: [rule(1, 0), rule(0, 1)], fallback: 1 };
    expect(prepareRules(example, {}).restate(list).errors).toBe(3);
  });

  it("exclude no category without negations, and weigh classes", async () => {
    const rows = [..."abcd"].map((x) => ({ x, y: x === "a" ? "no" : "yes", z: "z" }));
    const dataset = await readDataset(
      range(2).flatMap(() => rows),
      { target: "y" },
    );
    const { model } = await fitRuleList(dataset, { negations: false });
    expect(model.rules).toMatchObject([
      { conditions: [{ test: { value: "a" }, holds: true }], label: "no" },
    ]);
    const weighed = await fitRuleList(dataset, { maxRules: 0, classWeight: { no: 5 } });
    expect([weighed.cost, predictModel(weighed.model, rows)[1]]).toEqual([3 / 8, "no"]);
  });

  it("stop on a signal with a list and a bound, never a proof", async () => {
    const controller = new AbortController();
    const outcome = await fitRuleList(await readDataset(instance("tic-tac-toe")), {
      rulePenalty: 0.001,
      signal: controller.signal,
      onProgress: ({ lowerBound }) => lowerBound > 0 && controller.abort(),
    });
    expect(outcome).toMatchObject({ status: "feasible", reason: "aborted" });
    expect(outcome.lowerBound).toBeLessThan(outcome.cost);
  });

  it("refuse a pool past the memory, and options of the other engine", async () => {
    const iris = await readDataset(instance("iris"));
    await expect(fitRuleList(iris, { memory: 1 })).rejects.toThrow(/pool of \d+ rules.*--binarize/);
    await expect(fitRuleList(iris, { engine: "search", solver: "minisat" })).rejects.toThrow(
      "--solver",
    );
  });

  itNeeding({ programs: ["clasp"] }, "are proven by an external MaxSAT solver", async () => {
    const outcome = await fitRuleList(example, { rulePenalty: 0.05, solver: "clasp" });
    expect(outcome).toMatchObject({ status: "optimal", statistics: { solver: "clasp", calls: 1 } });
    expect(outcome.cost).toBeCloseTo(
      bestRuleList(example, { rulePenalty: 0.05, maxConditions: 2 }),
      9,
    );
  });

  itNeeding({ data: true }, "reach the optimum that CORELS finds on COMPAS", async () => {
    const compas = await readDataset(benchmarkData("as-published/compas_train.csv"));
    const { status, cost } = await fitRuleList(compas, { rulePenalty: 0.015 });
    expect([status, cost.toFixed(5)]).toEqual(["optimal", "0.36467"]);
  });
});
