import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError, predict, readDataset, solve } from "../../src/index.js";
import { bruteForceScore } from "../../src/problem/brute-force.js";
import { OBJECTIVES } from "../../src/problem/problem.js";
import { costOf } from "../../src/problem/score.js";
import { prepareTask } from "../../src/problem/task.js";
import { instance } from "../support/cli.js";
import {
  bitRows,
  datasetOf,
  noiseRows,
  smallDatasets,
  smallProblems,
} from "../support/datasets.js";
import { benchmarkData, itNeeding } from "../support/environment.js";

const weather = await readDataset(instance("weather"));
const hard = datasetOf(noiseRows());

describe.each(["sat", "search"])("the %s engine", (engine) => {
  it.each(OBJECTIVES)("equals brute force for %s", async (objective) => {
    const datasets = smallDatasets({ conflicts: objective === "errors" });
    await fc.assert(
      fc.asyncProperty(datasets, smallProblems(objective), async (dataset, problem) => {
        const task = prepareTask(dataset, problem);
        const score = bruteForceScore(task);
        const cost = score && costOf(task, score);
        expect(await solve(dataset, { ...problem, engine })).toMatchObject(
          score ? { status: "optimal", cost, lowerBound: cost } : { status: "infeasible" },
        );
      }),
      { numRuns: 40 },
    );
  });

  it.each([
    ["weather", 9],
    ["mux6", 15],
    ["monk1", 13],
  ])("gives %s %i nodes", async (name, nodes) => {
    const dataset = await readDataset(instance(name));
    const outcome = await solve(dataset, { engine });
    expect(outcome).toMatchObject({ status: "optimal", nodes, errors: 0 });
    expect(predict(outcome.tree, dataset)).toEqual(
      [...dataset.labels].map((label) => dataset.classes[label]),
    );
  });

  itNeeding({ data: true }, "matches the published depths and sizes", async () => {
    const optima = {
      mouse: [4, 7],
      iris: [4, 7],
      monk1: [5, 7],
      monk2: [6, 33],
      monk3: [6, 19],
      wine: [3, 7],
    };
    for (const [name, [depth, splits]] of Object.entries(optima)) {
      const dataset = await readDataset(benchmarkData(`inferdt/${name}.csv`));
      const outcome = await solve(dataset, { engine, objective: "depth-size" });
      expect(outcome).toMatchObject({ status: "optimal", depth, splits });
    }
  });

  it.each([0, 0.3])("returns its best tree, unproven, at a limit of %d s", async (timeLimit) => {
    const outcome = await solve(hard, { engine, timeLimit });
    expect(outcome).toMatchObject({ status: "feasible", reason: "timeout", errors: 0 });
    expect(outcome.lowerBound).toBeLessThan(outcome.cost);
  });

  it("says unknown, never infeasible, when stopped without a tree", async () => {
    const outcome = await solve(hard, { engine, maxSplits: 60, signal: AbortSignal.abort() });
    expect(outcome).toMatchObject({ status: "unknown", reason: "aborted" });
  });

  it("reports progress that only improves, and can be aborted from it", async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = (progress) => {
      seen.push(progress);
      if (progress.lowerBound >= 4) controller.abort();
    };
    const outcome = await solve(hard, { engine, onProgress, signal: controller.signal });
    expect(outcome).toMatchObject({ status: "feasible", reason: "aborted" });
    expect(seen.at(-1).tree).toEqual(outcome.tree);
    for (const [at, { cost, lowerBound }] of seen.slice(1).entries()) {
      expect(cost <= seen[at].cost && lowerBound >= seen[at].lowerBound).toBe(true);
    }
  });

  it("stops at the gap", async () => {
    const { status, reason, cost, lowerBound } = await solve(hard, { engine, gap: 0.98 });
    expect([status, reason]).toEqual(["feasible", "gap"]);
    expect(cost - lowerBound).toBeLessThanOrEqual(0.98 * cost);
  });

  it("repeats itself with one thread and one seed", async () => {
    const iris = await readDataset(instance("iris"));
    const once = async () => (await solve(iris, { engine, threads: 1, seed: 5 })).tree;
    expect(await once()).toEqual(await once());
  });

  it("weighs classes", async () => {
    const dataset = datasetOf([...Array(3).fill([0, "no"]), [1, "no"], [1, "no"], [1, "yes"]]);
    const problem = { engine, objective: "errors", maxDepth: 1 };
    expect(await solve(dataset, problem)).toMatchObject({ splits: 0, cost: 1 });
    expect(await solve(dataset, { ...problem, classWeight: { yes: 5 } })).toMatchObject({
      splits: 1,
      cost: 2,
    });
    expect(await solve(dataset, { ...problem, classWeight: "balanced" })).toMatchObject({
      splits: 1,
      cost: 1.2,
    });
  });

  it("mixes numbers, categories and classes", async () => {
    const dataset = datasetOf([
      [1.5, "red", "cat"],
      [2.5, "red", "dog"],
      [1.5, "blue", "fox"],
      [2.5, "blue", "fox"],
    ]);
    expect(await solve(dataset, { engine, objective: "errors", maxDepth: 1 })).toMatchObject({
      cost: 1,
    });
    expect(await solve(dataset, { engine })).toMatchObject({ splits: 2 });
  });

  it("says why one leaf is best", async () => {
    const { notes } = await solve(bitRows("00:0 01:1 10:1 11:0"), {
      engine,
      objective: "errors",
      maxDepth: 1,
    });
    expect(notes.join()).toContain("no tree within --max-depth 1 beats the majority");
  });
});

it("needs few rows with counterexamples, and all without", async () => {
  const monk = await readDataset(instance("monk1"));
  const rowsUsed = async (incremental) =>
    (await solve(monk, { objective: "depth", incremental })).statistics.rowsUsed;
  expect(await rowsUsed(true)).toBeLessThan(100);
  expect(await rowsUsed(false)).toBe(432);
});

it("refuses encoding options in a Map, whose entries would go unread", () =>
  expect(
    solve(weather, { encoding: "alos", encodingOptions: new Map([["weights", "index"]]) }),
  ).rejects.toThrow("--encoding-options must be"));

it("needs no formula as deep as a generous limit", async () => {
  const iris = await readDataset(instance("iris"));
  const outcome = await solve(iris, { engine: "sat", objective: "errors", maxDepth: 40 });
  expect(outcome).toMatchObject({ status: "optimal", cost: 0, splits: 7 });
});

it("settles conflicts by majority on request, and counts the losers as errors", async () => {
  const dataset = bitRows("0:a 0:b 0:b 1:a");
  expect(await solve(dataset, { conflicts: "majority" })).toMatchObject({
    status: "optimal",
    splits: 1,
    errors: 1,
  });
});

it("refuses a formula that would not fit, and keeps its bounds when a later one would not", async () => {
  await expect(
    solve(hard, { engine: "sat", objective: "errors", maxDepth: 25, incremental: false }),
  ).rejects.toThrow(/about [\d,]+ literals/);
  const outcome = await solve(hard, { engine: "sat", objective: "depth", memory: 1 });
  expect(outcome).toMatchObject({ status: "feasible", reason: "memory" });
  expect(outcome.notes.join()).toContain("--memory");
});

it.each([
  [{ maxDepth: -1 }, "--max-depth must be a whole number"],
  [{ maxDeth: 2 }, 'unknown option "maxDeth"'],
  [{ engine: "search", encoding: "ordered" }, "--encoding belongs to the SAT engine"],
  [{ encoding: "alos", objective: "errors" }, "cannot minimise errors"],
  [{ encoding: "alos", maxDepth: 3 }, "--max-depth"],
  [{ encoding: "nonesuch" }, "must be one of ordered"],
  [{ encodingOptions: { colour: "red" } }, 'no option "colour"'],
  [{ splitPenalty: 1 }, "needs --objective errors"],
  [{ classWeight: { maybe: 2 } }, 'no class "maybe"'],
  [{ branching: "gini" }, "--branching"],
])("refuses %j", async (options, cause) => {
  await expect(solve(weather, options)).rejects.toThrow(InputError);
  await expect(solve(weather, options)).rejects.toThrow(cause);
});
