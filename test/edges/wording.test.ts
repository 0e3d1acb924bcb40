import { afterEach, beforeEach, expect, it } from "vitest";
import { curveSvg, evaluate, solve } from "../../src/index.js";
import { fitDensity, fitRuleList, readUnlabelled } from "../../src/methods/models/index.js";
import { keepFlagsInErrors, withOptionNames } from "../../src/support/wording.js";
import { instance, runCli } from "../support/cli.js";
import { bitRows, datasetOf, noiseRows } from "../support/datasets.js";

beforeEach(() => keepFlagsInErrors(false));
afterEach(() => keepFlagsInErrors());

const ROWS = bitRows("00:0 01:1 10:1");

it.each([
  ["--max-depth must be a whole number", "maxDepth must be a whole number"],
  ["--split-penalty needs --objective errors", 'splitPenalty needs objective: "errors"'],
  ["use --objective depth-size, not depth", 'use objective: "depth-size", not depth'],
  ["--solver must be one of a, b", "solver must be one of a, b"],
  ["leave it out (--ignore).", "leave it out (`ignore`)."],
  ["--no-charge-fees needs --max-path-cost", "chargeFees: false needs maxPathCost"],
  ['use --header no, --missing "" or --folds 3', "use header: false, missing: [] or folds: 3"],
  ['--forbid: no column "a \\" --max-depth b"', 'forbid: no column "a \\" --max-depth b"'],
  ["--data.csv: my--file and a/--b: no such file", "--data.csv: my--file and a/--b: no such file"],
])("respells %s", (message, respelled) => expect(withOptionNames(message)).toBe(respelled));

it("names options in the library and flags in the command", async () => {
  await expect(solve(ROWS, { maxDepth: -1 })).rejects.toThrow(/^maxDepth must be/);
  await expect(evaluate(ROWS, { maxBoxes: 1 })).rejects.toThrow('maxBoxes needs model: "boxes"');
  await expect(solve(ROWS, { forbid: ["--max-depth"] })).rejects.toThrow('no column "--max-depth"');
  expect(runCli(["solve", instance("iris"), "--max-depth", "-1"]).stderr).toContain(
    "--max-depth must be",
  );
});

it("does so for an error that comes from a thread", async () => {
  await expect(fitRuleList(datasetOf(noiseRows()), { memory: 1 })).rejects.toThrow(
    "more than `memory` allows; use `binarize` or maxConditions: 1",
  );
  expect(runCli(["rules", instance("iris"), "--memory", "1"]).stderr).toContain(
    "more than --memory allows; use --binarize or --max-conditions 1",
  );
});

it("tells curveSvg's caller what it needs", async () => {
  await expect(curveSvg({ points: [{}] })).rejects.toThrow("curve must be the result of");
});

it("gives a density bound of 0 as 0", async () => {
  const bounds = [];
  const outcome = await fitDensity(await readUnlabelled([{ k: "a" }, { k: "a" }]), {
    model: "list",
    onProgress: ({ lowerBound }) => bounds.push(lowerBound),
  });
  expect(new Set([...bounds, outcome.lowerBound])).toEqual(new Set([0]));
});
