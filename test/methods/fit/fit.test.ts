import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readTree, solve } from "../../../src/index.js";
import { choose, unflatteredError } from "../../../src/methods/fit/choose.js";
import { BLOCKS, Fold } from "../../../src/methods/fit/fold.js";
import { fit } from "../../../src/methods/fit/index.js";
import { classPricing } from "../../../src/methods/fit/pricing.js";
import { range, sum } from "../../../src/support/numbers.js";
import { seededRandom } from "../../../src/support/random.js";
import { leavesOf, testsOf } from "../../../src/tree/tree.js";
import { runCli, scratchFolder } from "../../support/cli.js";
import { csvOf, datasetOf, noiseRows, smallDatasets } from "../../support/datasets.js";

/** The label is x0 xor x1, which no greedy tree sees, flipped in one row of ten. */
function noisyXor(count = 300) {
  const random = seededRandom(3);
  return range(count).map(() => {
    const bits = range(5).map(() => Number(random() < 0.5));
    return [...bits, (bits[0] ^ bits[1] ^ (random() < 0.1)) === 1 ? "yes" : "no"];
  });
}

const XOR = datasetOf(noisyXor());
/** Shallow enough that every search ends in a proof, so no result depends on the clock. */
const QUICK = { maxDepth: 3, threads: 2, timeLimit: 600 };

it("finds the structure, leaves the noise, and can be repeated with solve", async () => {
  const stages = new Set();
  const outcome = await fit(XOR, { ...QUICK, onProgress: ({ stage }) => stages.add(stage) });
  expect(outcome).toMatchObject({ status: "optimal", splits: 3, depth: 2 });
  expect(outcome.estimate.rows).toBe(300);
  expect(Math.abs(outcome.estimate.accuracy - 0.9)).toBeLessThan(
    2 * outcome.estimate.standardError,
  );
  expect([...stages]).toEqual(["tuning", "solving"]);
  const again = await solve(XOR, { objective: "errors", ...outcome.settings, threads: 1 });
  expect(again.tree).toEqual(outcome.tree);
});

it("gives a lone leaf for one class, and refuses one row", async () => {
  const rows = range(3).map((at) => [at, "a"]);
  expect(await fit(datasetOf(rows))).toMatchObject({ splits: 0, estimate: { accuracy: 1 } });
  await expect(fit(datasetOf(rows.slice(2)))).rejects.toThrow("one row is too few");
});

it("takes a continuous label for numbers, and finds its steps", async () => {
  const random = seededRandom(2);
  const rows = range(200).map((at) => [
    at % 4,
    random(),
    (10 * (at % 4 > 1) + random()).toFixed(2),
  ]);
  const { loss, tree, estimate, notes } = await fit(datasetOf(rows), { ...QUICK, maxDepth: 2 });
  expect([loss, notes.join()]).toEqual(["squared", expect.stringMatching(/continuous/)]);
  expect(tree.root.test).toMatchObject({ column: "x0", threshold: 1.5 });
  // The noise is uniform between 0 and 1.
  expect(Math.abs(estimate.meanSquaredError - 1 / 12)).toBeLessThan(3 * estimate.standardError);
  const cwd = scratchFolder({ "d.csv": csvOf(rows) });
  const run = runCli(["fit", "d.csv", "--max-depth", "1"], { cwd });
  expect(run.stdout).toMatch(/mean squared error on new rows.*solve d.csv --loss squared/s);
  expect(run.stderr).not.toContain("Warning");
});

describe("costs and constraints", () => {
  it("lets costs and weights decide the labels", async () => {
    const always = async (dataset, options) =>
      (await fit(dataset, { ...QUICK, ...options })).tree.root.label;
    expect(await always(XOR, { costMatrix: { yes: { no: 1000 } } })).toBe("yes");
    expect(await always(XOR, { classWeight: { no: 1000 } })).toBe("no");
    const weights = XOR.weights.map((_, row) => (XOR.labels[row] === 1 ? 1000 : 1));
    expect(await always({ ...XOR, weights })).toBe("yes");
  });

  it("estimates what a row costs", async () => {
    const costMatrix = { yes: { no: 3 }, no: { yes: 3 } };
    const { estimate } = await fit(XOR, { ...QUICK, maxDepth: 2, costMatrix });
    expect(estimate.meanCost).toBeCloseTo(3 * (1 - estimate.accuracy), 9);
  });

  it.each([{ forbid: ["x0"] }, { fees: { x0: 0.5 } }])(
    "does without a column under %o",
    async (options) => {
      const { tree } = await fit(XOR, { ...QUICK, ...options });
      expect(testsOf(tree.root).map(({ column }) => column)).not.toContain("x0");
    },
  );

  it("rates only trees that meet a constraint which pruning would break", async () => {
    const { tree, sizes } = await fit(XOR, { ...QUICK, maxDepth: 2, maxLeafErrors: 20 });
    for (const { counts } of leavesOf(tree.root))
      expect(Math.min(...counts)).toBeLessThanOrEqual(20);
    expect(Math.min(...sizes.map(({ splits }) => splits))).toBe(3);
  });

  it("is infeasible only for the limits that were given", async () => {
    const outcome = await fit(XOR, { ...QUICK, maxDepth: 2, maxLeafErrors: 0 });
    expect(outcome).toMatchObject({ status: "infeasible", settings: { maxDepth: 2 }, sizes: [] });
  });
});

it.each([{ timeLimit: 0 }, { signal: AbortSignal.abort() }])(
  "has a tree under %o",
  async (options) => {
    const outcome = await fit(datasetOf(noiseRows()), options);
    expect(outcome).toMatchObject({
      statistics: { searches: 0 },
      interrupted: "signal" in options,
    });
    expect(outcome.tree.format).toBe("treesat-tree");
  },
);

it("rates a tree on a fold at the cost that solve gives it", () =>
  fc.assert(
    fc.asyncProperty(
      smallDatasets({ rows: 14 }),
      fc.constantFrom(0.5, 1),
      async (dataset, splitPenalty) => {
        const problem = { fees: { x0: 0.25 }, classWeight: { [dataset.classes[0]]: 2 } };
        const settings = { maxDepth: 2, splitPenalty };
        const rows = range(dataset.labels.length);
        const fold = new Fold(
          dataset,
          { train: rows, test: rows },
          problem,
          classPricing(dataset, problem),
        );
        const { tree, cost, splits } = await solve(dataset, {
          ...problem,
          ...settings,
          threads: 1,
        });
        fold.offer(tree.root, [settings]);
        const result = fold.cheapest.get(settings);
        expect(result.cost).toBeCloseTo(cost, 9);
        expect(sum(result.losses)).toBeCloseTo(cost - splitPenalty * splits, 9);
      },
    ),
    { numRuns: 25 },
  ));

describe("choosing", () => {
  const trial = (splits, lossOf) => {
    const losses = range(BLOCKS).map(lossOf);
    return { settings: { maxDepth: 9, splitPenalty: 1 }, splits, losses, errors: losses };
  };

  it("prefers the smaller tree where the difference is noise, and not where it is steady", () => {
    const large = trial(9, () => 5);
    const noisy = trial(2, (block) => 5.1 + (block % 2 ? 3 : -3));
    expect(choose([large, noisy])).toBe(noisy);
    expect(choose([large, trial(2, () => 5.1)])).toBe(large);
  });

  it("is not flattered by the luckiest of many settings that are all guesses", () => {
    const random = seededRandom(1);
    const guesses = () => range(40).map((splits) => trial(splits, () => Number(random() < 0.5)));
    const rounds = range(60).map(guesses);
    const meanOf = (error) => sum(rounds.map(error)) / rounds.length;
    const weights = range(BLOCKS).map(() => 1);
    expect(meanOf((trials) => sum(choose(trials).errors) / BLOCKS)).toBeLessThan(0.42);
    expect(meanOf((trials) => unflatteredError(trials, weights).mean)).toBeGreaterThan(0.46);
  });
});

describe("the command", () => {
  it("prints the tree, the proof, the estimate and a command that repeats it", () => {
    const cwd = scratchFolder({ "my rows.csv": csvOf(noisyXor()) });
    const args = [
      "fit",
      "my rows.csv",
      "--time-limit=600",
      "--max-depth",
      "2",
      "--ignore",
      "x4",
      "--min-leaf=2",
    ];
    const { stdout, status } = runCli([...args, "-o", "tree.json", "--plot", "sizes.svg"], { cwd });
    expect(status).toBe(0);
    expect(stdout).toMatch(/chose depth 2 .* proven optimal.*\nExpected accuracy on new rows: \d/);
    const [, flags] = stdout.match(/treesat solve 'my rows.csv' (--ignore x4 --min-leaf 2 .*)/);
    const again = runCli(["solve", "my rows.csv", ...flags.split(" "), "--json"], { cwd }).json();
    expect(again.tree).toEqual(readTree(join(cwd, "tree.json")));
    expect(readFileSync(join(cwd, "sizes.svg"), "utf8")).toContain(">chosen<");
    expect(Object.keys(runCli([...args, "--json"], { cwd }).json())).toEqual(
      expect.arrayContaining([...Object.keys(again), "settings", "estimate", "command"]),
    );
  });
});
