// Rows of weight 0 change nothing at all, and the order of the rows never changes an optimum.
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { countTrees, curve, decode, diverse, evaluate, solve, stress } from "../../src/index.js";
import * as models from "../../src/methods/models/index.js";
import { runCli, scratchFolder } from "../support/cli.js";
import { datasetOf } from "../support/datasets.js";

const ERRORS = { objective: "errors", maxDepth: 2, threads: 1 };
const STUDY = { treatment: "x2", success: "b" };
const unlabelled = (dataset) => ({
  ...dataset,
  classes: [""],
  labels: dataset.labels.map(() => 0),
});

/** Each gives a result whose `cost`, if it has one, is an optimum. */
const FITS = {
  "solve by search": (rows) => solve(rows, { ...ERRORS, engine: "search" }),
  "solve by SAT": (rows) => solve(rows, { ...ERRORS, engine: "sat" }),
  "majority by search": (rows) => solve(rows, { conflicts: "majority", threads: 1 }),
  "majority by SAT": (rows) => solve(rows, { conflicts: "majority", engine: "sat", threads: 1 }),
  "uniform bins": (rows) => solve(rows, { ...ERRORS, binarize: "uniform", bins: 2 }),
  "quantile bits": (rows) => solve(rows, { ...ERRORS, binarize: "quantile", coding: "binary" }),
  "balanced leaves": (rows) => solve(rows, { ...ERRORS, classWeight: "balanced", minLeaf: 2 }),
  curve: (rows) => curve(rows, { maxDepth: 2 }),
  rules: (rows) => models.fitRuleList(rows),
  boxes: (rows) => models.fitBoxes(rows),
  density: (rows) => models.fitDensity(unlabelled(rows), { bins: 3, maxLeaves: 3 }),
  treatment: (rows) => models.fitTreatmentTree(rows, STUDY),
};

/** These split the rows at random or converge numerically, so they have no optimum to compare. */
const OTHER_USES = {
  "causal SVM": (rows) => models.fitCausalSvm(rows, STUDY),
  diverse: (rows) => diverse(rows, { ...ERRORS, count: 2 }),
  evaluate: (rows) => evaluate(rows, { ...ERRORS, folds: 2 }),
  countTrees: (rows) => countTrees(rows, { maxDepth: 2, epsilon: 0.2 }),
  async stress(rows) {
    const counted = { ...rows, weights: rows.weights.map(Math.sign) };
    return stress((await solve(counted, ERRORS)).tree, counted, {
      robustness: 0.6,
      stability: 0.7,
    });
  },
};

const rowOf = (numbers, categories, labels, weights) =>
  fc.tuple(
    ...[numbers, categories, [0, 1], labels, weights].map((each) => fc.constantFrom(...each)),
  );

/** Both groups and both outcomes are always there, as a study needs. The weight comes last. */
const tables = fc
  .array(rowOf([0, 2, 4, 10], ["p", "q", "r"], ["a", "b"], [1, 1, 2]), {
    minLength: 3,
    maxLength: 9,
  })
  .map((rows) => [[0, "p", 0, "a", 1], [0, "p", 1, "b", 1], ...rows]);

const weightless = fc.array(
  rowOf([-50, 1, 3, 9, 999, null], ["p", "new", null], ["0", "a", "c"], [0]),
  {
    minLength: 1,
    maxLength: 3,
  },
);

/** Lines are those of `rows`, so that results which cite lines can be compared. */
const tableOf = (rows, lines = rows) => ({
  ...datasetOf(
    rows.map((row) => row.slice(0, -1)),
    rows.map((row) => row.at(-1)),
  ),
  lines: Int32Array.from(rows, (row) => lines.indexOf(row) + 2),
});

const untimed = (result) =>
  JSON.stringify(result, (key, value) =>
    /seconds|statistics/.test(key) ? undefined : typeof value === "bigint" ? String(value) : value,
  );

// For a density, such rows declare the domain.
const USES = Object.entries({ ...FITS, ...OTHER_USES }).filter(([name]) => name !== "density");

it.each(USES)("%s ignores rows of weight 0", (_, fit) =>
  fc.assert(
    fc.asyncProperty(tables, weightless, fc.nat(5), async (rows, extra, at) => {
      const padded = tableOf(rows.toSpliced(at, 0, ...extra), rows);
      expect(untimed(await fit(padded))).toBe(untimed(await fit(tableOf(rows))));
    }),
    { numRuns: 8 },
  ),
);

it.each(Object.entries(FITS))("%s finds one optimum in any order", (_, fit) => {
  const orders = tables.chain((rows) =>
    fc.tuple(fc.constant(rows), fc.shuffledSubarray(rows, { minLength: rows.length })),
  );
  const optimumOf = async (rows) => {
    const { status, cost, points = [{ cost }] } = await fit(tableOf(rows));
    return [status, ...points.map((point) => point.cost.toFixed(9))];
  };
  return fc.assert(
    fc.asyncProperty(orders, async ([rows, shuffled]) => {
      const optimum = await optimumOf(rows);
      expect(optimum[0]).toBe("optimal");
      expect(await optimumOf(shuffled)).toEqual(optimum);
    }),
    { numRuns: 8 },
  );
});

describe("in the command", () => {
  const run = (lines, command, ...flags) => {
    const cwd = scratchFolder({ "d.csv": `${lines.replaceAll(" / ", "\n")}\n` });
    return runCli([command, "d.csv", ...flags], { cwd });
  };

  it.each(["solve", "rules"])("%s puts no threshold beside a row of weight 0", (command) => {
    const { stdout } = run("x,w,y / 1,1,a / 2,0,a / 9,1,b", command, "--weights", "w");
    expect(stdout).toMatch(/x (<=|>) 5\b/);
  });

  it("such a row stretches no bin", () => {
    const flags = "--weights w --binarize uniform --bins 2 --objective errors --max-depth 1 --json";
    const lines = "x,w,y / 1,1,a / 2,1,a / 8,1,b / 9,1,b / 1000,0,b";
    expect(run(lines, "solve", ...flags.split(" ")).json()).toMatchObject({ cost: 0 });
  });

  it.each(["x,y / 0,a / 0,b / 1,a", "x,y / 0,b / 0,a / 1,a"])("a tie in %s goes to a", (lines) => {
    const { splits, tree } = run(lines, "solve", "--conflicts", "majority", "--json").json();
    expect([splits, tree.root.label]).toEqual([0, "a"]);
  });
});

it("lets options name a class that only rows of weight 0 hold", async () => {
  const rows = tableOf([
    [0, "a", 1],
    [1, "b", 1],
    [2, "c", 0],
  ]);
  expect(await solve(rows, { ...ERRORS, classWeight: { c: 5 } })).toMatchObject({ cost: 0 });
});

it("decodes a formula of version 1 to its tree, with its ties and its rows of weight 0", async () => {
  const path = join(import.meta.dirname, "fixtures/ties.wcnf");
  const { status, tree } = await decode(path, `${path}.answer`);
  expect(status).toBe("optimal");
  expect(tree.root).toMatchObject({
    test: { threshold: 1 },
    yes: { label: "b" },
    no: { label: "a" },
  });
});

it.each([2, 3, 5, 10])(
  "a rare class counts for half the balanced accuracy in %i folds",
  async (folds) => {
    const rows = datasetOf(Array.from({ length: 10 }, (_, at) => [0, at < 8 ? "ok" : "rare"]));
    const { summary } = await evaluate(rows, { objective: "errors", maxDepth: 1, folds });
    expect(summary.map(({ balancedAccuracy }) => balancedAccuracy)).toEqual([0.5, 0.5]);
  },
);
