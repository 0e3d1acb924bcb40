import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import { prepareBoxes } from "../../../src/methods/models/boxes/problem.js";
import {
  decodeAnswer,
  encodeBoxes,
  encodeRuleList,
  fitBoxes,
  fitRuleList,
} from "../../../src/methods/models/index.js";
import { loadForm } from "../../../src/methods/models/lists/problem.js";
import { listCost, longestList } from "../../../src/methods/models/lists/task.js";
import { prepareRules } from "../../../src/methods/models/rules/problem.js";
import { Assignment } from "../../../src/sat/cnf/assignment.js";
import { weightOf } from "../../../src/sat/cnf/literal.js";
import { embeddedSolver } from "../../../src/sat/solvers/embedded.js";
import { LiveFormula } from "../../../src/sat/solvers/live-formula.js";
import { GrowingSum, minimiser } from "../../../src/sat/solvers/maxsat.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { smallDatasets } from "../../support/datasets.js";
import { itNeeding } from "../../support/environment.js";
import { bestBoxes, bestRuleList, boxProblems, ruleProblems } from "./support.js";

/** The formula's own optimum, with no heuristic to hide a model that it lacks. */
async function optimumOf(problem) {
  const { task, subject, scale } = problem;
  const form = await loadForm(subject);
  const live = new LiveFormula(await embeddedSolver("cadical"));
  const positions = longestList(task, listCost(task, { rules: [], fallback: 0 }));
  Array.from(form.encode(live.formula, task, positions));
  const search = minimiser(new GrowingSum(live, live.penalties), "linear");
  let [cost, best] = [Infinity, undefined];
  for (let values = await search.next(cost); values; values = await search.next(cost)) {
    [cost, best] = [weightOf(values, live.penalties), values];
  }
  live.solver.dispose();
  const decoded = problem.restate(form.decode(new Assignment(live.formula.names, best), task));
  expect(decoded.cost).toBeCloseTo((cost + task.points.unavoidable) / scale, 9);
  return decoded.cost;
}

describe("the MaxSAT forms", () => {
  it("of rule lists have the optimum of brute force", async () => {
    const property = fc.asyncProperty(
      smallDatasets({ rows: 7 }),
      ruleProblems,
      async (dataset, options) => {
        expect(await optimumOf(prepareRules(dataset, options))).toBeCloseTo(
          bestRuleList(dataset, options),
          9,
        );
      },
    );
    await fc.assert(property, { numRuns: 40 });
  });

  it("of boxes have the optimum of brute force", async () => {
    const property = fc.asyncProperty(smallDatasets(), boxProblems, async (dataset, given) => {
      const options = { ...given, positive: dataset.classes[0] };
      expect(await optimumOf(prepareBoxes(dataset, options))).toBeCloseTo(
        bestBoxes(dataset, options),
        9,
      );
    });
    await fc.assert(property, { numRuns: 80 });
  });
});

describe("an exported formula", () => {
  const clasp = (path) => spawnSync("clasp", ["--quiet=1", path], { encoding: "utf8" }).stdout;

  for (const [command, encode, fit, options, flags] of [
    ["rules", encodeRuleList, fitRuleList, { rulePenalty: 0.1 }, ["--rule-penalty", "0.1"]],
    ["boxes", encodeBoxes, fitBoxes, { boxPenalty: 0.5 }, ["--box-penalty", "0.5"]],
  ]) {
    itNeeding({ programs: ["clasp"] }, `for ${command} decodes to the optimum`, async () => {
      const weather = await readDataset(instance("weather"));
      const folder = scratchFolder();
      const [path, other] = ["library.wcnf", "command.wcnf"].map((name) => join(folder, name));
      const { scale } = await encode(weather, path, options);
      const { cost } = await fit(weather, options);
      const text = clasp(path);
      expect(Number([...text.matchAll(/^o (\d+)/gm)].at(-1)[1]) / scale).toBeCloseTo(cost, 9);
      expect(await decodeAnswer(path, { text })).toMatchObject({ status: "optimal", cost });
      const unproven = await decodeAnswer(path, {
        text: text.replace("s OPTIMUM FOUND", "s SATISFIABLE"),
      });
      expect(unproven).toMatchObject({ status: "feasible", cost });
      await expect(decodeAnswer(path, { text: "s UNSATISFIABLE\n" })).rejects.toThrow(
        "always has one",
      );

      expect(runCli([command, instance("weather"), ...flags, "--encode", other]).status).toBe(0);
      expect(readFileSync(other, "utf8")).toBe(readFileSync(path, "utf8"));
      const decoded = runCli(["decode", other, "-", "--json"], { input: text });
      expect(decoded.json()).toMatchObject({ status: "optimal", cost });
    });
  }

  it("refuses a claimed optimum that a known model beats", async () => {
    const path = join(scratchFolder(), "boxes.wcnf");
    await encodeBoxes(await readDataset(instance("weather")), path, { wcnf: "2022" });
    // With every variable false there is no box, which breaks no hard clause.
    const { variables } = JSON.parse(readFileSync(`${path}.decoding.json`, "utf8")).decoding
      .formula;
    const text = `s OPTIMUM FOUND\nv ${"0".repeat(variables)}\n`;
    await expect(decodeAnswer(path, { text })).rejects.toThrow(/claims the optimum/);
  });
});
