import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { decode } from "../../../src/run/export/decode.js";
import { encode } from "../../../src/run/export/encode.js";
import { scratchFolder } from "../../support/cli.js";
import { bitRows } from "../../support/datasets.js";
import { itNeeding } from "../../support/environment.js";

const PRICED = bitRows("000:0 000:0 001:0 101:1 101:1 101:1 110:0 110:0");
const CONSTRAINED = bitRows("000:0 001:0 010:0 011:1 011:1 100:0 101:1 110:1 110:1 111:1");
const SHIFTING = bitRows("00:A 00:A 00:A 04:A 14:B 14:B 14:B 14:B");

async function throughClasp(dataset, options) {
  const path = join(scratchFolder(), "tree.wcnf");
  await encode(dataset, path, { presolve: false, ...options });
  const { stdout } = spawnSync("clasp", [path, "--quiet=1"], { encoding: "utf8" });
  return decode(path, { text: stdout });
}

const itWithClasp = (name, body) => itNeeding({ programs: ["clasp"] }, name, body);

describe("WCNF through an outside solver", () => {
  itWithClasp("decodes costs to the optimum", async () => {
    const outcome = await throughClasp(PRICED, {
      costMatrix: { 0: { 1: 10 }, 1: { 0: 20 } },
      fees: { both: 2, x2: 3 },
      feeGroups: { both: ["x0", "x1"] },
      leafPenalty: 1 / 8,
      maxDepth: 2,
    });
    expect(outcome).toMatchObject({ status: "optimal", breakdown: { total: 19 } });
  });

  itWithClasp("decodes constraints to the optimum, or to no tree", async () => {
    const solved = (options) => throughClasp(CONSTRAINED, { maxDepth: 3, ...options });
    const errors = { objective: "errors", minLeaf: 5 };
    expect(await solved(errors)).toMatchObject({ status: "optimal", errors: 3, nodes: 3 });
    expect(await solved({ ...errors, maxLeafErrors: 1 })).toMatchObject({ status: "infeasible" });
    expect(await solved({ maxErrors: 1 })).toMatchObject({ status: "optimal", nodes: 7 });
  });

  itWithClasp("calls a robust tree optimal only if the adversary confirms its cost", async () => {
    // With no presolve the formula knows one scenario, and underrates the other trees.
    const loose = await throughClasp(SHIFTING, { shiftBudget: 3, maxDepth: 1 });
    expect(loose).toMatchObject({ status: "feasible", reason: "incomplete" });
    expect(loose.lowerBound).toBeLessThanOrEqual(2);
    expect(loose.cost).toBeGreaterThanOrEqual(2);
    const exact = await throughClasp(SHIFTING, { shiftBudget: 0, maxDepth: 1 });
    expect(exact).toMatchObject({ status: "optimal", cost: 0, splits: 1 });
  });
});
