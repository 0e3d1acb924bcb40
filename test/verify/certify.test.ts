// Whatever `solve` proves, its certificate proves too.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { listEncodings } from "../../encodings/registry.js";
import { readDataset } from "../../src/data/read.js";
import { bruteForceScore } from "../../src/problem/brute-force.js";
import { prepareTask } from "../../src/problem/task.js";
import { solve } from "../../src/run/solve.js";
import { verify } from "../../src/run/verify.js";
import { solveWithProof } from "../../src/sat/proof/logging.js";
import { range } from "../../src/support/numbers.js";
import { IMPOSSIBLE } from "../../src/support/scoreboard.js";
import { betterTreeFormula, encodingFor } from "../../src/verify/formula.js";
import { noisyDataset, noisyDatasets, plantedDataset } from "../engines/search/pure-support.js";
import { instance, scratchFolder } from "../support/cli.js";
import { datasetOf, noiseRows, smallDatasets, smallProblems } from "../support/datasets.js";
import { itNeeding } from "../support/environment.js";
import { certified } from "./support.js";

const RUNS = Number(process.env.TREESAT_TEST_RUNS ?? 1);
const PURE = ["size", "depth", "depth-size"];
const oneOf = fc.constantFrom;

describe("lemmas", () => {
  it("prove every outcome on small data of all kinds", async () => {
    const statuses = new Set();
    const extras = oneOf(
      {},
      { conflicts: "majority" },
      { conflicts: "majority", forbid: ["x0"] },
      { conflicts: "majority", binarize: "uniform", bins: 3 },
      { binarize: "quantile", bins: 4, coding: "binary" },
      { classWeight: "balanced" },
    );
    const problems = oneOf(...PURE).chain(smallProblems);
    const datasets = fc
      .boolean()
      .chain((conflicts) => smallDatasets({ rows: 14, columns: 4, conflicts }));
    const property = fc.asyncProperty(
      datasets,
      problems,
      extras,
      fc.nat(40),
      async (dataset, problem, extra, idle) => {
        const weights = dataset.weights.map((weight, row) =>
          row > 0 && row === idle ? 0 : weight / 10,
        );
        const { verified } = await certified({ ...dataset, weights }, { ...problem, ...extra });
        expect(verified.proof).toBe("lemmas");
        statuses.add(verified.status);
      },
    );
    await fc.assert(property, { numRuns: 200 * RUNS });
    expect([...statuses].sort()).toEqual(["infeasible", "optimal"]);
  });

  it("prove larger trees, with limits that bind", async () => {
    const limits = fc.record(
      { objective: oneOf(...PURE), maxDepth: oneOf(3, 4, 5, 6), maxSplits: oneOf(5, 8, 11, 14) },
      { requiredKeys: ["objective"], noNullPrototype: true },
    );
    const property = fc.asyncProperty(noisyDatasets, limits, async (dataset, problem) => {
      await certified(dataset, problem);
    });
    await fc.assert(property, { numRuns: 100 * RUNS });
  });

  it.each([
    ["iris", 7],
    ["mux11", 15],
    ["parity5", 31],
    ["balance-scale", 152],
  ])("prove that %s takes %i splits", async (name, splits) => {
    const { verified } = await certified(await readDataset(instance(name)));
    expect(verified).toMatchObject({ status: "optimal", lowerBound: splits });
  });

  it("follow the order of categories", async () => {
    const rows = ["b", "c", "a", "d", "e"].map((level, at) => ({ level, y: at < 3 ? "p" : "q" }));
    const ordered = await readDataset(rows, { order: { level: ["b", "c", "a", "d", "e"] } });
    expect((await certified(ordered)).verified.lowerBound).toBe(1);
    expect((await certified(await readDataset(rows))).verified.lowerBound).toBe(2);
  });

  it("come from a sample of large data", async () => {
    const { outcome } = await certified(plantedDataset(1, 20_000, 4, 3));
    expect(outcome).toMatchObject({ status: "optimal", cost: 7 });
    expect(outcome.statistics.rowsUsed).toBeLessThan(2000);
  });

  it("count the pairs along a single column", async () => {
    const dataset = datasetOf(range(2100).map((row) => [row, Math.floor(row / 7) % 2]));
    expect((await certified(dataset)).verified).toMatchObject({
      status: "optimal",
      lowerBound: 299,
    });
  });

  it.each(PURE)("bound %s at a time limit, from several threads", async (objective) => {
    const dataset = datasetOf(noiseRows(500));
    const { outcome } = await certified(dataset, {
      objective,
      threads: 3,
      timeLimit: 0.7,
      memory: 256,
    });
    expect(outcome.status).toBe("feasible");
  });

  it("prove a bound when there is no time at all, or no room for more", async () => {
    const dataset = noisyDataset(1, 200, Array(10).fill(9), 3);
    expect((await certified(dataset, { timeLimit: 0 })).verified.lowerBound).toBe(2);
    const { outcome } = await certified(dataset, { memory: 1 });
    expect(outcome).toMatchObject({ status: "feasible", reason: "memory" });
    expect(outcome.notes).toEqual([expect.stringContaining("lemmas outgrew")]);
    expect(outcome.lowerBound).toBeGreaterThan(3);
  });
});

describe("refutations", () => {
  const isSatisfiable = async (task, score, encoding) =>
    (await solveWithProof(await betterTreeFormula(task, score, { encoding }))).satisfiable;

  /** The formula must have no model at the optimum, and one just above it. */
  async function expectSharp(task, optimum, encoding) {
    expect(await isSatisfiable(task, optimum, encoding)).toBe(false);
    if (optimum[0] === Infinity) return;
    const [first, second] = optimum;
    const worse =
      task.objective === "depth-size"
        ? [
            [first, second + 1],
            [first + 1, first + 1],
          ]
        : [[first + 1, 0]];
    for (const score of [...worse, IMPOSSIBLE]) {
      expect(await isSatisfiable(task, score, encoding), `below ${score}`).toBe(true);
    }
  }

  it("are of a formula that holds exactly the better trees, in every encoding", async () => {
    for (const { name, objectives } of await listEncodings()) {
      const problems = oneOf(...objectives).chain(smallProblems);
      const datasets = smallDatasets({ rows: 7, classes: 2, conflicts: false });
      const property = fc.asyncProperty(datasets, problems, async (dataset, problem) => {
        const task = prepareTask(dataset, problem);
        fc.pre(await encodingFor(task, { encoding: name }).then(Boolean, () => false));
        await expectSharp(task, bruteForceScore(task) ?? IMPOSSIBLE, name);
      });
      await fc.assert(property, { numRuns: (name === "ordered" ? 30 : 6) * RUNS });
    }
  });

  it("prove optima under costs and constraints, and no cost above them", async () => {
    const terms = oneOf(
      { minLeaf: 2 },
      { minLeaf: 2, objective: "size", maxErrors: 3 },
      { objective: "depth-size", maxErrors: 2 },
      { costMatrix: { 0: { 1: 3, 2: 1 }, 1: { 0: 2, 2: 0.5 } } },
      { fees: { x0: 0.25 }, leafPenalty: 0.01 },
      { fees: { x0: 1 }, maxPathCost: 0.5, chargeFees: false },
      { maxLeafErrors: 1, splitPenalty: 0.5 },
      { minBalance: 0.25, classWeight: { 0: 2 } },
      { maxColumnTests: 1, maxImbalance: 4 },
      { minClassSupport: 0.5 },
    );
    const datasets = smallDatasets({ rows: 12 }).filter(({ classes }) => classes.length === 3);
    const property = fc.asyncProperty(
      datasets,
      terms,
      oneOf(1, 2, 3),
      async (dataset, term, maxDepth) => {
        const problem = { objective: "errors", maxDepth, ...term };
        const { outcome, verified } = await certified(dataset, problem);
        expect(verified.proof).toBe("refutation");
        if (outcome.status !== "optimal" || problem.objective !== "errors") return;
        const task = prepareTask(dataset, problem);
        const score = Math.round(outcome.cost * task.cost.divisor) - task.cost.offset;
        expect(await isSatisfiable(task, [score + 1, 0], "ordered")).toBe(true);
      },
    );
    await fc.assert(property, { numRuns: 50 * RUNS });
  });

  it("prove the SAT engine's results, infeasible ones too", async () => {
    const dataset = await readDataset(instance("mux6"));
    for (const problem of [{ objective: "depth-size" }, { maxDepth: 2 }]) {
      expect((await certified(dataset, { ...problem, engine: "sat" })).verified.proof).toBe(
        "refutation",
      );
    }
    const conflicting = datasetOf([
      [1, "a"],
      [1, "b"],
    ]);
    expect((await certified(conflicting, { engine: "sat" })).verified.status).toBe("infeasible");
  });

  itNeeding({ programs: ["cadical"] }, "come from an external solver", async () => {
    const dataset = await readDataset(instance("mux6"));
    await certified(dataset, { objective: "depth", solver: "cadical-native" });
    await certified(dataset, {
      objective: "depth",
      solverCommand: "cadical --no-binary {cnf} {proof}",
    });
  });

  it("leave no file if they are not finished", async () => {
    const folder = scratchFolder();
    const options = {
      objective: "errors",
      maxDepth: 2,
      timeLimit: 1,
      certificate: join(folder, "c"),
    };
    const outcome = await solve(datasetOf(noiseRows()), options);
    expect(outcome.certificate).toBeUndefined();
    expect(outcome.notes).toEqual([expect.stringContaining("No certificate was written")]);
    expect(readdirSync(folder)).toEqual([]);
  });

  it.each([
    [{ shiftBudget: 1, maxDepth: 1 }, "--shift-budget"],
    [{ score: "pessimistic" }, "--score"],
    [{ maxColumns: 2 }, "--max-columns"],
    [{ objective: "errors", gap: 0.1 }, "--gap"],
    [{ solver: "minisat" }, "minisat"],
    [{ encoding: join(import.meta.dirname, "../../examples/reach-encoding.js") }, "built in"],
  ])("refuse %j before the run", async (options, name) => {
    const onProgress = () => expect.unreachable();
    const run = solve(await readDataset(instance("weather")), {
      ...options,
      certificate: true,
      onProgress,
    });
    await expect(run).rejects.toThrow(new RegExp(`^--certificate: .*${name}`));
  });
});

it("verify names an argument of the wrong type", async () => {
  await expect(verify(5, datasetOf([[1, "a"]]))).rejects.toThrow("verify: certificate must be");
  await expect(verify("file", "data.csv")).rejects.toThrow("dataset");
});
