import fc from "fast-check";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import {
  bestFairTree,
  columnImportance,
  countTrees,
  enumerateTrees,
} from "../../../src/methods/rashomon/index.js";
import { jsonLines } from "../../../src/methods/rashomon/lines.js";
import { embeddedSolver } from "../../../src/sat/solvers/embedded.js";
import { threadedSolvers } from "../../../src/sat/solvers/threaded.js";
import { checkTree } from "../../../src/tree/check.js";
import { leavesFor } from "../../../src/tree/route.js";
import { depthOf, leavesOf, splitsOf } from "../../../src/tree/tree.js";
import { instance } from "../../support/cli.js";
import { bitRows, datasetOf, smallDatasets } from "../../support/datasets.js";
import { benchmarkData, itNeeding } from "../../support/environment.js";
import { allTrees, structureOf } from "./brute-force.js";

vi.mock("../../../src/sat/solvers/threaded.js", { spy: true });

const EXAMPLE = bitRows("000:0 001:0 010:0 011:1 011:1 100:0 101:1 110:1 110:1 111:1");
const LIMITS = { maxDepth: 2, leafPenalty: 0.05 };

async function listed(dataset, options) {
  const trees = [];
  const stream = enumerateTrees(dataset, options);
  for await (const tree of stream) trees.push(tree);
  expect(stream.reason).toBeUndefined();
  return trees;
}

const requests = (deepest) =>
  fc.record(
    {
      maxDepth: fc.constantFrom(deepest, deepest, 2, 1, 0),
      maxSplits: fc.nat(5),
      leafPenalty: fc.constantFrom(0, 0.01, 0.1, 1 / 3),
      epsilon: fc.constantFrom(0, 0.1, 1 / 3, 1),
      minLeaf: fc.constantFrom(1, 2, 3),
      dropTrivial: fc.boolean(),
      forbid: fc.constantFrom([], [], ["x0"]),
    },
    { requiredKeys: ["maxDepth"], noNullPrototype: true },
  );

const twinLeaves = (node) =>
  node.kind === "split" &&
  (node.yes.kind === "leaf" && node.no.kind === "leaf"
    ? node.yes.label === node.no.label
    : twinLeaves(node.yes) || twinLeaves(node.no));

function lossOf(dataset, tree, { classWeight }) {
  return leavesFor(tree, dataset).reduce((loss, { label, value }, row) => {
    const truth = dataset.classes[dataset.labels[row]];
    const wrong = value === undefined ? label !== truth : (value - truth) ** 2;
    return loss + wrong * dataset.weights[row] * (classWeight?.[truth] ?? 1);
  }, 0);
}

async function expectBruteForce(dataset, options) {
  const all = allTrees(dataset, options);
  const costs = new Map(all.map(({ structure, cost }) => [structure, cost]));
  const trees = await listed(dataset, options);
  expect(trees.length).toBe(Math.min(all.length, options.limit ?? Infinity));
  const faults = trees.filter(({ rank, cost, errors, splits, depth, tree }, at) => {
    const structure = structureOf(dataset, tree.root);
    const gaps = [
      cost - all[at].cost,
      cost - costs.get(structure),
      errors - lossOf(dataset, tree, options),
    ];
    costs.delete(structure);
    gaps.push(rank - at - 1, splits - splitsOf(tree.root), depth - depthOf(tree.root));
    return (
      !gaps.every((gap) => Math.abs(gap) < 1e-8) || (options.dropTrivial && twinLeaves(tree.root))
    );
  });
  expect(faults).toEqual([]);
  return trees;
}

describe.each(["search", "sat"])("the worked example on the %s engine", (engine) => {
  it.each([
    [false, [1, 8, 14, 5]],
    [true, [1, 6, 6, 3]],
  ])("has the known trees at each cost (dropTrivial: %s)", async (dropTrivial, counts) => {
    const trees = await listed(EXAMPLE, { ...LIMITS, epsilon: 0.5, dropTrivial, engine });
    const at = (cost) => trees.filter((tree) => tree.cost === cost).length;
    expect([0.3, 0.35, 0.4, 0.45].map(at)).toEqual(counts);
    expect(trees[0]).toMatchObject({ splits: 1, tree: { root: { test: { column: "x1" } } } });
    expect(leavesOf(trees[0].tree.root).map((leaf) => leaf.counts)).toEqual([
      [3, 1],
      [1, 5],
    ]);
  });

  it("has 9 trees within a fifth", async () => {
    expect((await countTrees(EXAMPLE, { ...LIMITS, epsilon: 0.2, engine })).count).toBe(9n);
  });
});

describe("the set equals brute force", () => {
  const limits = fc.constantFrom(undefined, undefined, 1, 7, 40);

  it.each([
    { rows: 10, columns: 3, deepest: 2 },
    { rows: 8, columns: 2, deepest: 3 },
    { rows: 6, columns: 2, deepest: 4 },
  ])("by search, to depth $deepest", async ({ deepest, ...shape }) => {
    const check = async (dataset, request, limit, kind) => {
      const extra = {
        weighed: { classWeight: { [dataset.classes[0]]: 2.5 } },
        squared: { loss: kind },
      };
      const options = { ...request, limit, ...extra[kind] };
      const { length } = await expectBruteForce(dataset, options);
      const { count } = await countTrees(dataset, { ...options, limit: limit ?? 1e9 });
      expect(count).toBe(BigInt(length));
    };
    const kinds = fc.constantFrom("plain", "weighed", "squared");
    const property = fc.asyncProperty(
      smallDatasets(shape),
      requests(deepest),
      limits,
      kinds,
      check,
    );
    await fc.assert(property, { numRuns: 150 });
  });

  it.each([{ solver: "minisat" }, { solver: "cadical", maxsat: "oll" }])(
    "by MaxSAT with $solver",
    async (engine) => {
      // A thread for each tiny formula would take most of the time.
      threadedSolvers.mockImplementation((name) => () => embeddedSolver(name));
      onTestFinished(() => threadedSolvers.mockReset());
      const check = async (dataset, request) => {
        await expectBruteForce(dataset, { ...request, ...engine, limit: 25 });
      };
      const datasets = smallDatasets({ rows: 8, columns: 2 });
      await fc.assert(fc.asyncProperty(datasets, requests(3), check), { numRuns: 35 });
    },
  );
});

describe("set sizes", () => {
  itNeeding({ data: true }, "match the published ones on MONK's 1", async () => {
    const monk1 = await readDataset(benchmarkData("rashomon/monk1.csv"));
    const sizes = [];
    for (const epsilon of [0, 1 / 7, 0.285714285, 0.4285714286, 4 / 7]) {
      sizes.push((await countTrees(monk1, { maxDepth: 4, leafPenalty: 0.01, epsilon })).count);
    }
    expect(sizes).toEqual([12n, 432n, 8240n, 147580n, 2263746n]);
  });

  it("are exact beyond 2^53", async () => {
    const cube = Array.from({ length: 64 }, (_, row) => [
      ...[0, 1, 2, 3, 4, 5].map((bit) => (row >> bit) & 1),
      0,
    ]);
    let expected = 1n;
    for (let bits = 1n; bits <= 6n; bits++) expected = 1n + bits * expected * expected;
    expect(expected > 2n ** 53n).toBe(true);
    expect((await countTrees(datasetOf(cube), { maxDepth: 6, epsilon: 0 })).count).toBe(expected);
  });
});

describe("regression trees", () => {
  it("predict exact means of large labels, and can be saved", async () => {
    const dataset = datasetOf([
      [1, 1e9 + 0.25],
      [2, 1e9 + 0.75],
      [3, 1e9 + 10],
      [4, 1e9 + 10],
    ]);
    const [best] = await listed(dataset, { loss: "squared", maxDepth: 1, limit: 1 });
    expect(best).toMatchObject({ cost: 0.03125, errors: 0.125, tree: { classes: [] } });
    const values = leavesOf(checkTree(best.tree, "test").root).map((leaf) => leaf.value);
    expect(values).toEqual([1e9 + 0.5, 1e9 + 10]);
  });
});

describe("analyses equal brute force", () => {
  const datasets = smallDatasets({ rows: 10, classes: 2 });

  it("for column importance", async () => {
    const check = async (dataset, request) => {
      const options = { ...request, limit: 12 };
      const set = allTrees(dataset, options).slice(0, 12);
      const { columns } = await columnImportance(dataset, options);
      expect(columns.length).toBe(dataset.columns.length);
      for (const { column, importance } of columns) {
        const forbid = [...(options.forbid ?? []), column];
        const other = allTrees(dataset, { ...options, forbid, epsilon: undefined });
        const rises = set.map(({ cost }, at) =>
          Math.max(0, (other[at] ?? other.at(-1)).cost - cost),
        );
        expect(importance).toBeCloseTo(
          rises.reduce((mean, rise) => mean + rise / set.length, 0),
          9,
        );
      }
    };
    await fc.assert(fc.asyncProperty(datasets, requests(2), check), { numRuns: 60 });
  });

  it("for the best tree within a fairness gap", async () => {
    const check = async (dataset, request, maxGap) => {
      const options = { ...request, dropTrivial: false };
      const { codes } = dataset.columns[0];
      const positives = [...codes.keys()].filter((row) => dataset.labels[row] === 0);
      const groups = [...new Set(positives.map((row) => codes[row]))];
      fc.pre(groups.length > 1);
      const positive = dataset.classes[0];
      const weightIn = (group, rows) =>
        rows.reduce((sum, row) => sum + (codes[row] === group ? dataset.weights[row] : 0), 0);
      const gapOf = (labelOf) => {
        const hits = positives.filter((row) => labelOf(row) === positive);
        const rates = groups.map((group) => weightIn(group, hits) / weightIn(group, positives));
        return Math.max(...rates) - Math.min(...rates);
      };
      const expected = allTrees(dataset, options).find(
        ({ leaves }) =>
          gapOf((row) => leaves.find(({ rows }) => rows.includes(row)).label) <= maxGap + 1e-9,
      );
      const found = await bestFairTree(dataset, { ...options, fairColumn: "x0", positive, maxGap });
      expect(found.status).toBe(expected ? "optimal" : "infeasible");
      if (!expected) return;
      expect(found.cost).toBeCloseTo(expected.cost, 9);
      expect(found.gap).toBeLessThanOrEqual(maxGap + 1e-9);
      expect(found.gap).toBeCloseTo(
        gapOf((row) => leavesFor(found.tree, dataset)[row].label),
        9,
      );
    };
    const gaps = fc.constantFrom(0, 0.25, 0.5);
    await fc.assert(fc.asyncProperty(datasets, requests(2), gaps, check), { numRuns: 80 });
  });
});

describe("limits", () => {
  const huge = { maxDepth: 7, leafPenalty: 0.001, epsilon: 5 };

  it.each([
    [{ timeLimit: 0.05 }, "timeout"],
    [{ signal: AbortSignal.abort() }, "aborted"],
    [{ memory: 1, maxDepth: 3 }, "memory"],
    [{ timeLimit: 0.3, maxDepth: 3, engine: "sat" }, "timeout"],
  ])("never let a count pass for exact: %o", async (limit, reason) => {
    const result = await countTrees(await readDataset(instance("tic-tac-toe")), {
      ...huge,
      ...limit,
    });
    expect(result).toMatchObject({ status: "unknown", reason });
    expect(result).not.toHaveProperty("count");
  });

  it("end a stream at the next tree, and say why", async () => {
    const controller = new AbortController();
    const stream = enumerateTrees(EXAMPLE, { ...LIMITS, signal: controller.signal });
    const ranks = [];
    for await (const { rank } of stream) if (ranks.push(rank) === 3) controller.abort();
    expect([ranks, stream.reason]).toEqual([[1, 2, 3], "aborted"]);
  });
});

it.each([
  [{ maxDepth: undefined }, /needs --max-depth/],
  [{ costMatrix: {} }, /unknown option "costMatrix"/],
  [{ loss: "squared", engine: "sat" }, /cannot honour --loss squared/],
  [{ loss: "squared", classWeight: "balanced" }, /--class-weight/],
  [{ engine: "search", solver: "cadical" }, /--solver belongs to the SAT engine/],
  [{ forbid: ["x9"] }, /--forbid.*"x9"/],
  [{ epsilon: undefined }, /needs --epsilon or --limit/],
  [{ engine: "sat", maxDepth: 7, memory: 1, dataset: "mux6" }, /more than --memory/],
])("refuses %o by name", async ({ dataset, ...options }, message) => {
  const data = dataset ? await readDataset(instance(dataset)) : EXAMPLE;
  await expect(countTrees(data, { ...LIMITS, epsilon: 0, ...options })).rejects.toThrow(message);
});

it("writes JSON lines that equal JSON.stringify, whatever the names", async () => {
  const dataset = datasetOf([
    ['"root":', 1, "}\n"],
    ["b", 2, "__proto__"],
    ["c", null, "}\n"],
  ]);
  const trees = await listed(dataset, { maxDepth: 2 });
  const lines = trees.map(jsonLines(trees[0].tree));
  expect(lines.length).toBeGreaterThan(5);
  expect(lines).toEqual(trees.map((tree) => `${JSON.stringify(tree)}\n`));
});
