import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { showTree, solve } from "../../src/index.js";
import { leafScore } from "../../src/problem/objectives/scores.js";
import { floorOfProduct } from "../../src/support/numbers.js";
import { noisyDataset } from "../engines/search/errors-support.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { bitRows, datasetOf } from "../support/datasets.js";

it("a score keeps the promise of the search: a row adds from 0 up to its stake", () => {
  const scores = fc.oneof(
    fc.record({
      score: fc.constant("pessimistic"),
      confidenceFactor: fc.constantFrom(1e-9, 0.01, 0.1, 0.25, 0.4, 0.5),
    }),
    fc.record({ score: fc.constant("bayesian"), classPrior: fc.constantFrom(0.01, 1, 30) }),
  );
  const counts = fc.array(fc.oneof(fc.nat(4), fc.nat(60), fc.nat(3000)), {
    minLength: 2,
    maxLength: 4,
  });
  fc.assert(
    fc.property(scores, counts, (options, before) => {
      const rows = 1 + before.reduce((a, b) => a + b);
      const { leaf, stake, leastLeaf } = leafScore(options, before.length, rows);
      for (const label of before.keys()) {
        const after = before.with(label, before[label] + 1);
        expect(leaf(after) - leaf(before)).toBeGreaterThanOrEqual(-2);
        expect(leaf(after) - leaf(before)).toBeLessThanOrEqual(stake);
        expect(leaf(after)).toBeGreaterThanOrEqual(leastLeaf);
      }
    }),
    { numRuns: 3000 },
  );
});

it("a tree's Bayesian score does not depend on forbidding a column that it leaves unused", async () => {
  const dataset = bitRows("00:0 01:0 00:0 01:0 10:1 11:1 10:1 11:1");
  const free = await solve(dataset, { score: "bayesian" });
  expect(free.tree.root.test.column).toBe("x0");
  expect(await solve(dataset, { score: "bayesian", forbid: ["x1"] })).toMatchObject({
    cost: free.cost,
  });
  const other = await solve(dataset, { score: "bayesian", forbid: ["x0"] });
  expect(other.tree.root.test.column).toBe("x1");
});

describe("limits are exact", () => {
  const dataset = datasetOf(
    [0, 1, 2, 3, 4].map((at) => [at, at]),
    Array(5).fill(2.2e14),
  );

  it.each(["search", "sat"])("on errors, with the %s engine", async (engine) => {
    expect(await solve(dataset, { engine, maxErrors: 879999999999999 })).toMatchObject({
      splits: 1,
    });
    expect(await solve(dataset, { engine, maxErrors: 880000000000000 })).toMatchObject({
      splits: 0,
    });
  });

  it.each([
    [0.29, 100, 29],
    [1 / 3, 3, 1],
    [0.9999999999999999, 10, 9],
    [1.2345678901234e-7, 1e12, 123456],
    [Infinity, 10, Infinity],
  ])("%d times %d rounds down to %d", (value, whole, product) => {
    expect(floorOfProduct(value, whole)).toBe(product);
  });
});

describe("regression", () => {
  const steps = datasetOf(
    [
      [1, 0.1],
      [2, 0.3],
      [3, 7],
      [4, 9],
      [5, 8],
    ],
    [1, 1, 1, 1, 2],
  );

  it("gives the weighted means, and the sum of squared errors", async () => {
    const outcome = await solve(steps, { loss: "squared", maxDepth: 1 });
    expect(outcome).toMatchObject({
      status: "optimal",
      errors: 2.02,
      cost: 2.02,
      lowerBound: 2.02,
    });
    expect([outcome.tree.root.yes.value, outcome.tree.root.no.value]).toEqual([0.2, 8]);
    expect(showTree(outcome.tree, "python")).toContain("0.2");
  });

  it("stops at the fewest splits that fit, whatever the labels' size", async () => {
    for (const scale of [1e-9, 1, 1e12]) {
      const rows = [0, 1, 2, 3, 4, 5].map((at) => [at, at % 2, scale * (at < 3 ? 3 : 7)]);
      const outcome = await solve(datasetOf(rows), { loss: "squared" });
      expect(outcome).toMatchObject({ status: "optimal", splits: 1, errors: 0 });
    }
  });

  it.each([
    [{ engine: "sat" }, "cannot honour --loss squared"],
    [{ objective: "size" }, "--loss needs --objective errors"],
    [{ classWeight: "balanced" }, "--class-weight cannot be combined with --loss squared"],
    [{ maxColumns: 1 }, "cannot be combined"],
  ])("refuses %o", async (options, message) => {
    await expect(solve(steps, { loss: "squared", ...options })).rejects.toThrow(message);
  });

  it("has the fields of solve in the command, and names a label that is no number", () => {
    const cwd = scratchFolder({
      "a.csv": "x,y\n1,1.5\n2,2.5\n3,10\n",
      "b.csv": "x,y\n1,2\n2,high\n",
    });
    const flags = ["--loss", "squared", "--max-splits", "1"];
    const result = runCli(["solve", "a.csv", ...flags, "--json"], { cwd }).json();
    expect(result).toMatchObject({ status: "optimal", errors: 0.5, splits: 1, nodes: 3 });
    const refusal = runCli(["solve", "b.csv", ...flags], { cwd });
    expect([refusal.status, refusal.stderr]).toEqual([2, expect.stringContaining("high")]);
  });
});

it("with no time at all, a tree keeps the constraints and beats the lone leaf", async () => {
  const dataset = noisyDataset({ rows: 400, widths: [50, 50, 50], noise: 0.2 });
  for (const terms of [{ minLeaf: 30 }, { loss: "squared", minLeaf: 30 }]) {
    const problem = { objective: "errors", ...terms };
    const leaf = await solve(dataset, { ...problem, maxDepth: 0 });
    const rushed = await solve(dataset, { ...problem, maxDepth: 5, timeLimit: 0 });
    expect(rushed.status).toBe("feasible");
    expect(rushed.cost).toBeLessThan(0.7 * leaf.cost);
  }
});
