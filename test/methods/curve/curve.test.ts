import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import { curve } from "../../../src/methods/curve/curve.js";
import { bestByShape, nearly } from "../../problem/terms/reference.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { bitRows, smallDatasets } from "../../support/datasets.js";

const EXAMPLE = bitRows("000:0 001:0 010:0 011:1 011:1 100:0 101:1 110:1 110:1 111:1");

describe("curve", () => {
  it("holds the optima of the worked example", async () => {
    const { status, points } = await curve(EXAMPLE, { maxDepth: 3 });
    expect(status).toBe("optimal");
    expect(points.map(({ errors, nodes }) => `${errors}/${nodes}`)).toEqual([
      "4/1",
      "2/3",
      "1/7",
      "0/11",
    ]);
  });

  it("equals brute force", async () => {
    const problems = fc.record(
      {
        maxDepth: fc.constantFrom(2, 3),
        maxSplits: fc.nat(6),
        splitPenalty: fc.constantFrom(0, 0.25),
      },
      { requiredKeys: [], noNullPrototype: true },
    );
    const extras = fc.constantFrom(
      {},
      {},
      { minLeaf: 2 },
      { maxLeafErrors: 2 },
      { fees: { x0: 0.125 } },
    );
    const check = async (dataset, limits, extra) => {
      const problem = { ...limits, ...extra };
      const trees = bestByShape(dataset, problem, "cost");
      const front = [];
      for (const { splits, cost } of trees.sort((a, b) => a.splits - b.splits || a.cost - b.cost)) {
        if (!(front.at(-1)?.[1] <= nearly(cost))) front.push([splits, nearly(cost)]);
      }
      const { status, points } = await curve(dataset, { ...problem, memory: 1 });
      expect(status).toBe(front.length > 0 ? "optimal" : "infeasible");
      expect(points.map(({ splits, cost }) => [splits, nearly(cost)])).toEqual(front);
    };
    await fc.assert(fc.asyncProperty(smallDatasets({ rows: 16 }), problems, extras, check), {
      numRuns: 60,
    });
  });

  it("claims nothing when it is stopped", async () => {
    const dataset = await readDataset(instance("tic-tac-toe"));
    const aborted = await curve(dataset, { signal: AbortSignal.abort() });
    expect(aborted).toMatchObject({ status: "unknown", reason: "aborted", points: [] });
    const late = await curve(dataset, { minLeaf: 2, timeLimit: 0.3 });
    expect(late.reason).toBe("timeout");
    expect(late.status).toBe(late.points.length > 0 ? "feasible" : "unknown");
  });

  it("refuses options that make no curve", async () => {
    await expect(curve(EXAMPLE, { shiftBudget: 1 })).rejects.toThrow(
      /unknown option "shiftBudget"/,
    );
  });

  it("prints a table and draws a plot", () => {
    const plot = join(scratchFolder(), "curve.svg");
    const { status, stdout } = runCli(["curve", instance("weather"), "--plot", plot]);
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^splits +nodes +depth +errors\n +0 +1 +0 +5\n.* 4 +9 +\d +0\n\noptimal/s,
    );
    const svg = readFileSync(plot, "utf8");
    expect(svg).toMatch(/^<svg xmlns=/);
    expect(svg.match(/<circle/g)).toHaveLength(stdout.match(/^ +\d/gm).length);
  });
});
