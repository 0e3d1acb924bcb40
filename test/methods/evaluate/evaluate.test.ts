import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import { evaluate } from "../../../src/methods/evaluate/index.js";
import { accuracyOf, balancedAccuracyOf, tallyOf } from "../../../src/methods/evaluate/results.js";
import { foldSplits } from "../../../src/methods/evaluate/splits.js";
import { evaluationText } from "../../../src/methods/evaluate/text.js";
import { readUnlabelled } from "../../../src/methods/models/index.js";
import { instance, runCli } from "../../support/cli.js";
import { datasetOf } from "../../support/datasets.js";

const rowsOf = (count, rowAt) => datasetOf(Array.from({ length: count }, (_, at) => rowAt(at)));
const byMethod = ({ summary }) => Object.fromEntries(summary.map((each) => [each.method, each]));
const untimed = (evaluation) =>
  JSON.stringify(evaluation, (key, value) => (key === "seconds" ? 0 : value));
const accuracies = (dataset, predicted) => {
  const tally = tallyOf(dataset, predicted);
  return { accuracy: accuracyOf(tally), balancedAccuracy: balancedAccuracyOf([tally]) };
};
const STUMP = { objective: "errors", maxDepth: 1 };

/** The label is x0 xor x1. Three times in four x2 gives it away, which lures a greedy tree. */
const XOR = rowsOf(64, (at) => {
  const label = (at ^ (at >> 1)) & 1;
  return [at & 1, (at >> 1) & 1, (at >> 2) % 4 === 0 ? 1 - label : label, label];
});

it("scores the optimal and the greedy tree under the same limits", async () => {
  const evaluation = await evaluate(XOR, {
    objective: "errors",
    maxDepth: 2,
    folds: 4,
    repeats: 2,
  });
  const { tree, greedy } = byMethod(evaluation);
  expect(evaluation.status).toBe("complete");
  expect(evaluation.runs.map(({ trainRows, testRows }) => [trainRows, testRows])).toEqual(
    Array(8).fill([48, 16]),
  );
  expect(tree).toMatchObject({ runs: 8, optimalRuns: 8, accuracy: 1, deviation: 0, size: 3 });
  expect(greedy.accuracy).toBeLessThan(0.85);
  expect(greedy.size).toBeLessThanOrEqual(3);
});

it("gives the same figures for the same seed", async () => {
  const run = async (seed) =>
    untimed(await evaluate(XOR, { ...STUMP, holdOut: 0.3, repeats: 3, seed, threads: 1 }));
  expect(await run(1)).toEqual(await run(1));
  expect(await run(1)).not.toEqual(await run(9));
});

it("fits bins on the training rows alone", async () => {
  // With the outlier among them, all other rows share one bin.
  const dataset = rowsOf(20, (at) => [
    at === 19 ? 1e6 : at + (at < 10 ? 0 : 100),
    at < 10 ? "low" : "high",
  ]);
  const { runs } = await evaluate(dataset, { ...STUMP, folds: 4, binarize: "uniform", bins: 2 });
  const outlierIsHeldOut = foldSplits(dataset, 4).map(({ test }) => test.includes(19));
  for (const method of [0, 1]) {
    expect(runs.map(({ results }) => results[method].accuracy === 1)).toEqual(outlierIsHeldOut);
  }
});

it("weighs rows, and balances over the classes that are present", () => {
  const dataset = datasetOf(
    [
      [0, "a"],
      [0, "a"],
      [0, "b"],
      [0, "c"],
    ],
    [3, 1, 4, 0],
  );
  expect(accuracies(dataset, ["a", "b", "a", "c"])).toEqual({
    accuracy: 3 / 8,
    balancedAccuracy: 3 / 8,
  });
  expect(
    accuracies(
      datasetOf([
        [0, "a"],
        [0, "a"],
        [0, "a"],
        [0, "b"],
      ]),
      [..."aaaa"],
    ),
  ).toEqual({ accuracy: 0.75, balancedAccuracy: 0.5 });
});

it("reports the mean cost under a cost matrix", async () => {
  const dataset = rowsOf(20, (at) => [0, at < 4 ? "ill" : "well"]);
  const { tree } = byMethod(
    await evaluate(dataset, { costMatrix: { ill: { well: 20 }, well: { ill: 2 } }, folds: 2 }),
  );
  expect(tree).toMatchObject({ accuracy: 0.2, meanCost: 1.6 });
});

it("cuts the greedy tree back to the constraints and penalties", async () => {
  const dataset = rowsOf(40, (at) => [at, at % 7 === 0 ? "a" : "b"]);
  const greedySize = async (options) =>
    byMethod(await evaluate(dataset, { objective: "errors", maxDepth: 3, folds: 2, ...options }))
      .greedy.size;
  expect(await greedySize({})).toBeGreaterThan(0);
  expect(await greedySize({ minLeaf: 11 })).toBe(0);
  expect(await greedySize({ leafPenalty: 0.2 })).toBe(0);
  expect(await greedySize({ splitPenalty: 0.01 })).toBe(await greedySize({}));
});

it("scores pruned trees beside whole ones", async () => {
  const dataset = rowsOf(120, (at) => [at, at < 60 !== (at % 30 === 15) ? "a" : "b"]);
  const methods = byMethod(await evaluate(dataset, { prune: true, norm: 3, folds: 2 }));
  expect(Object.keys(methods)).toEqual(["tree", "tree+prune", "greedy", "greedy+prune"]);
  expect(methods.tree.trainAccuracy).toBe(1);
  expect(methods["tree+prune"].size).toBeLessThan(methods.tree.size);
});

describe("other models", () => {
  const band = rowsOf(60, (at) => [at % 6, ["x", "x", "rare", "y", "y", "y"][at % 6]]);

  it.each([
    [{ model: "diverse", count: 3 }, 2],
    [{ model: "rules", rulePenalty: 0.01, maxDepth: 2 }, 2],
  ])("%o", async (options, size) => {
    const methods = byMethod(await evaluate(band, { ...options, folds: 2 }));
    expect(methods[options.model]).toMatchObject({ accuracy: 1, size, optimalRuns: 2 });
    expect(methods.greedy.accuracy).toBe(1);
  });

  it("boxes, as the rarest class against the rest, with the ROC hull", async () => {
    const { boxes, greedy } = byMethod(
      await evaluate(band, { model: "boxes", maxDepth: 1, holdOut: 0.5 }),
    );
    expect(boxes).toMatchObject({ accuracy: 1, size: 1, rocArea: 1 });
    expect(greedy.rocArea).toBeCloseTo(0.8, 9);
  });
});

it("leaves out runs without a tree, and says so", async () => {
  const dataset = rowsOf(12, (at) => (at === 11 ? [0, "b"] : [at, at < 6 ? "a" : "b"]));
  const { status, runs, summary, notes } = await evaluate(dataset, { folds: 3 });
  const failed = runs.filter((run) => run.status === "infeasible").length;
  expect([status, summary[0].runs, failed > 0]).toEqual(["partial", 3 - failed, true]);
  expect(notes.join()).toMatch(/different labels.*runs gave no model/);
});

it("keeps the finished runs when aborted", async () => {
  const controller = new AbortController();
  const evaluation = await evaluate(XOR, {
    ...STUMP,
    signal: controller.signal,
    onRun: () => controller.abort(),
  });
  expect(evaluation).toMatchObject({ status: "partial", reason: "aborted", runs: [{ fold: 1 }] });
});

it.each([
  [{ folds: 3, holdOut: 0.2 }, /either --folds or --hold-out/],
  [{ holdOut: 20 }, /--hold-out must be a fraction/],
  [{ maxDepth: [1, -1] }, /--max-depth must be a whole number, 0 or more, not -1/],
  [{ maxDepth: [] }, /--max-depth is an empty list/],
  [{ folds: [2, 3] }, /--folds must be/],
  [{ model: "fit", objective: "size" }, /--objective does not apply to --model fit/],
  [{ lambda: 2 }, /--lambda needs --model density/],
  [{ norm: 3 }, /--norm needs --prune/],
  [{ maxBoxes: 2 }, /--max-boxes needs --model boxes/],
  [{ model: "rules", minLeaf: 2 }, /--min-leaf does not apply to --model rules/],
  [{ model: "boxes", classWeight: "balanced" }, /--class-weight does not apply to --model boxes/],
])("refuses %o", (options, message) => expect(evaluate(XOR, options)).rejects.toThrow(message));

it("takes one thread for rule lists, as for trees", async () => {
  const { status } = await evaluate(XOR, { model: "rules", threads: 1, holdOut: 0.25 });
  expect(status).toBe("complete");
});

it("says one thing when it is aborted in the first run", async () => {
  const evaluation = await evaluate(XOR, { ...STUMP, signal: AbortSignal.abort() });
  expect(evaluation).toMatchObject({ status: "unknown", reason: "aborted", notes: [] });
  expect(evaluationText(evaluation)).toBe("unknown: interrupted before any run gave a model");
});

it("tries every combination of lists on the same splits, on any number of threads", async () => {
  const options = { objective: "errors", folds: 2, maxDepth: [1, 2], splitPenalty: [0, 100] };
  const seen = [];
  const { summary, runs } = await evaluate(XOR, {
    ...options,
    threads: 3,
    onRun: (run) => seen.push(run),
  });
  expect(seen).toEqual(runs);
  const trees = summary.filter(({ method }) => method === "tree");
  expect(
    trees.map(({ settings, size }) => [settings.maxDepth, settings.splitPenalty, size]),
  ).toEqual([
    [1, 0, 1],
    [1, 100, 0],
    [2, 0, 3],
    [2, 100, 0],
  ]);
  const alone = await evaluate(XOR, { ...options, ...trees[2].settings, threads: 1 });
  expect(untimed(trees[2])).toBe(untimed({ settings: trees[2].settings, ...alone.summary[0] }));
});

it("scores fit beside a greedy tree with the settings that it chose", async () => {
  const { fit, greedy } = byMethod(await evaluate(XOR, { model: "fit", maxDepth: 2, folds: 2 }));
  expect(fit).toMatchObject({ accuracy: 1, size: 3 });
  expect(greedy.accuracy).toBeLessThan(1);
});

it("scores regression trees by their squared error", async () => {
  const rows = rowsOf(8, (at) => [at % 2, at < 4 ? 0 : 1, 10 * (at % 2)]);
  const { summary } = await evaluate(rows, { loss: "squared", maxDepth: [0, 1], folds: 2 });
  expect(summary.map(({ meanSquaredError }) => meanSquaredError)).toEqual([25, 25, 0, 0]);
});

it("scores densities by held-out likelihood, beside the uniform one", async () => {
  const rows = await readUnlabelled(
    Array.from({ length: 101 }, (_, at) => ({ k: at === 100 ? "lone" : at < 90 ? "a" : "b" })),
  );
  const { density, uniform } = byMethod(await evaluate(rows, { model: "density", folds: 2 }));
  // One fold trains on three categories. The other trains on two, and meets the third.
  expect(uniform.logLikelihood).toBeCloseTo(-Math.log(6) / 2, 9);
  expect(density.logLikelihood).toBeGreaterThan(-0.45);
  expect(density.logLikelihood).toBeLessThan(-0.2);
  expect(density.outside).toBeCloseTo(0.01, 3);
});

describe("the command", () => {
  const args = [
    "evaluate",
    instance("iris"),
    "--objective",
    "errors",
    "--max-depth",
    "2",
    "--folds",
    "3",
  ];

  it("prints a table, or the library's figures as JSON", async () => {
    expect(runCli(args).stdout).toMatch(/^method +accuracy.*\ntree +9\d\.\d%.* 3\/3 .*\ngreedy +9/);
    const expected = await evaluate(await readDataset(instance("iris")), {
      objective: "errors",
      maxDepth: 2,
      folds: 3,
      threads: 1,
    });
    expect(untimed(runCli([...args, "--json", "--threads", "1"]).json())).toEqual(
      untimed(expected),
    );
  });

  it("reads lists, and rows without a label for a density", () => {
    const flags = ["--model", "density", "--max-leaves", "2,3", "--hold-out", "0.3"];
    expect(runCli(["evaluate", instance("weather"), ...flags]).stdout).toMatch(
      /^method +max-leaves +log-likelihood.*\ndensity +2 .*\nuniform +2 .*\ndensity +3 /,
    );
  });

  it("exits with 3 if no fold has a tree", () => {
    expect(runCli(["evaluate", instance("iris"), "--max-depth", "1"]).status).toBe(3);
  });
});
