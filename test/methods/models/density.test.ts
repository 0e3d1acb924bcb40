import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDataset } from "../../../src/data/read.js";
import { settingsOf } from "../../../src/methods/models/density/options.js";
import { restate } from "../../../src/methods/models/density/restate.js";
import {
  densities,
  fitDensity,
  readUnlabelled,
  sampleRows,
} from "../../../src/methods/models/index.js";
import { range, sum } from "../../../src/support/numbers.js";
import { instance } from "../../support/cli.js";
import { table } from "./support.js";

const pointsOf = (sizes) =>
  sizes.reduce(
    (points, size) => points.flatMap((point) => range(size).map((at) => [...point, at])),
    [[]],
  );

/** Every point of the domain with its count; a count of 0 only declares the values. */
function countsTable(sizes, counts, ordered = false) {
  const names = `${sizes.map((_, axis) => `x${axis}`)},n`;
  const rows = pointsOf(sizes).map((point, at) => [
    ...point.map((bin) => (ordered ? bin : `v${bin}`)),
    counts[at],
  ]);
  return readUnlabelled(table(names, rows), { weights: "n" });
}

const logRising = (base, count) => sum(range(count).map((step) => Math.log(base + step)));
const logPoisson = (count, mean) => count * Math.log(mean) - logRising(1, count);
const leafSum = (leaves, alpha) =>
  sum(leaves.map(({ n, volume }) => logRising(alpha, n) - n * Math.log(volume)));

function partitions([first, ...others], ordered) {
  if (first === undefined) return [[]];
  return partitions(others, ordered).flatMap((blocks) => [
    [[first], ...blocks],
    ...blocks
      .slice(0, ordered ? 1 : undefined)
      .map((block, at) => blocks.with(at, [first, ...block])),
  ]);
}

/** Every tree, as its leaves and its Model II score. */
function everyTree(points, depth, { lambda, alpha, ordered, binary }) {
  const n = sum(points.map((point) => point.n));
  const trees = [
    { leaves: [{ n, volume: points.length }], score: -lambda - n * Math.log(points.length) },
  ];
  for (const axis of depth > 0 ? points[0].bins.keys() : []) {
    for (const blocks of partitions([...new Set(points.map(({ bins }) => bins[axis]))], ordered)) {
      if (blocks.length < 2 || (binary && blocks.length > 2)) continue;
      const own = -lambda + logPoisson(blocks.length, lambda) - logRising(blocks.length * alpha, n);
      let partial = [{ leaves: [], score: own }];
      for (const block of blocks) {
        const held = points.filter(({ bins }) => block.includes(bins[axis]));
        const term = logRising(alpha, sum(held.map((point) => point.n)));
        const below = everyTree(held, depth - 1, { lambda, alpha, ordered, binary });
        partial = partial.flatMap((left) =>
          below.map(({ leaves, score }) => ({
            leaves: [...left.leaves, ...leaves],
            score: left.score + score + term,
          })),
        );
      }
      trees.push(...partial);
    }
  }
  return trees;
}

const tables = (...shapes) =>
  fc.constantFrom(...shapes).chain((sizes) => {
    const length = pointsOf(sizes).length;
    const counts = fc.array(fc.constantFrom(0, 0, 1, 3, 12, 40), {
      minLength: length,
      maxLength: length,
    });
    return counts
      .filter((drawn) => sum(drawn) > 0)
      .map((drawn) => ({
        sizes,
        counts: drawn,
        points: pointsOf(sizes).map((bins, at) => ({ bins, n: drawn[at] })),
      }));
  });
const priors = { lambda: fc.constantFrom(0.5, 2, 5, 40), alpha: fc.constantFrom(0.5, 1, 2) };

describe("density trees", () => {
  it.each(["leaves", "branches"])("with the prior on %s equal brute force", async (model) => {
    const limits = {
      maxDepth: fc.nat(3),
      ...(model === "leaves" && { maxLeaves: fc.integer({ min: 1, max: 4 }) }),
    };
    const settings = fc.record({ ...priors, ...limits }, { requiredKeys: ["lambda", "alpha"] });
    const shapes = tables([5], [3, 2], [2, 2, 2]);
    const property = fc.asyncProperty(
      shapes,
      settings,
      fc.boolean(),
      async ({ sizes, counts, points }, options, ordered) => {
        const { lambda, alpha, maxDepth = 9, maxLeaves = 9 } = options;
        const scores = everyTree(points, maxDepth, {
          lambda,
          alpha,
          ordered,
          binary: model === "leaves",
        })
          .filter(({ leaves }) => leaves.length <= maxLeaves)
          .map(({ leaves, score }) =>
            model === "branches"
              ? score
              : logPoisson(leaves.length, lambda) -
                logRising(leaves.length * alpha, sum(counts)) +
                leafSum(leaves, alpha),
          );
        const outcome = await fitDensity(await countsTable(sizes, counts, ordered), {
          model,
          ...options,
        });
        expect(outcome.status).toBe("optimal");
        expect(outcome.logPosterior).toBeCloseTo(Math.max(...scores), 8);
      },
    );
    await fc.assert(property, { numRuns: 50 });
  });

  it("score the tiny example", async () => {
    const tiny = await countsTable([2, 2], [6, 6, 0, 0]);
    const { model, logPosterior } = await fitDensity(tiny, { lambda: 2 });
    expect(logPosterior).toBeCloseTo(-11.18, 4);
    expect(densities(model, tiny).map(({ density }) => density)).toEqual([0.5, 0.5, 0, 0]);
    const split = (axis, first = {}, second = {}) => ({
      axis,
      branches: [first, second].map((to, bin) => ({ bins: [bin], to })),
    });
    const scores = [{}, split(0), split(0, split(1)), split(0, split(1), split(1))].map((root) =>
      restate(tiny, model.axes, settingsOf({ lambda: 2 }), { root }).logPosterior.toFixed(4),
    );
    expect(scores).toEqual(["-15.9424", "-11.1800", "-11.3796", "-14.1699"]);
    const branches = await fitDensity(tiny, { model: "branches" });
    expect([branches.leaves, branches.logPosterior.toFixed(4)]).toEqual([2, "-17.1800"]);
  });

  // R's datasets::Titanic (Dawson 1995): the dead, then the survivors, by age, sex and class.
  const TITANIC = [
    [0, 0, 35, 0, 0, 0, 17, 0, 118, 154, 387, 670, 4, 13, 89, 3],
    [5, 11, 13, 0, 1, 13, 14, 0, 57, 14, 75, 192, 140, 80, 76, 20],
  ];
  const titanic = () =>
    countsTable(
      [2, 2, 4],
      TITANIC[0].map((dead, at) => dead + TITANIC[1][at]),
    );
  const sparse = () => countsTable([2, 2, 2], [0, 0, 100, 100, 100, 400, 0, 300], true);
  const uniform = () => countsTable([100], range(100).fill(1), true);

  it.each([
    ["sparse data", "leaves", sparse, 6, "-1442.2316"],
    ["sparse data", "branches", sparse, 6, "-1463.4309"],
    ["the Titanic", "leaves", titanic, 9, "-4140.8143"],
    ["the Titanic", "branches", titanic, 9, "-4163.2315"],
  ])("on %s with the prior on %s", async (_, model, read, leaves, score) => {
    const outcome = await fitDensity(await read(), { model });
    expect([outcome.status, outcome.leaves, outcome.logPosterior.toFixed(4)]).toEqual([
      "optimal",
      leaves,
      score,
    ]);
  });

  it.each(["leaves", "branches"])("with the prior on %s leave 1…100 in one leaf", async (model) => {
    expect(await fitDensity(await uniform(), { model, bins: 100 })).toMatchObject({
      status: "optimal",
      leaves: 1,
    });
  });

  it("keep their best tree when the memory runs out", async () => {
    const outcome = await fitDensity(await readUnlabelled(instance("iris")), { memory: 2 });
    expect(outcome).toMatchObject({ status: "feasible", reason: "memory" });
    expect(outcome.leaves).toBeGreaterThan(3);
  });

  it("refuse a labelled data set and another model's options", async () => {
    await expect(fitDensity(await readDataset(instance("weather")))).rejects.toThrow(
      "readUnlabelled",
    );
    await expect(fitDensity(await sparse(), { eta: 2 })).rejects.toThrow("--eta does not apply");
  });
});

describe("density lists", () => {
  /** Model III from its definition, with volumes by counting points. */
  function listScore(points, pool, list, { lambda, alpha, eta }) {
    const first = ({ bins }) =>
      list.findIndex((rule) => rule.every(({ axis, bin }) => bins[axis] === bin));
    const leaves = [-1, ...list.keys()].map((leaf) => {
      const held = points.filter((point) => first(point) === leaf);
      return { n: sum(held.map(({ n }) => n)), volume: held.length };
    });
    if (leaves.some(({ volume }) => volume === 0)) return -Infinity;
    const chance = (count, mean) => Math.exp(logPoisson(count, mean));
    let prior =
      chance(list.length, lambda) / sum(range(pool.length + 1).map((m) => chance(m, lambda)));
    list.forEach((rule, at) => {
      const unused = (length) =>
        [pool, list.slice(0, at)]
          .map((rules) => rules.filter((each) => each.length === length).length)
          .reduce((a, b) => a - b);
      const available = sum(
        [1, 2].filter((length) => unused(length) > 0).map((length) => chance(length, eta)),
      );
      prior *= chance(rule.length, eta) / available / unused(rule.length);
    });
    return (
      Math.log(prior) -
      logRising(leaves.length * alpha, sum(points.map(({ n }) => n))) +
      leafSum(leaves, alpha)
    );
  }

  it("reach the best of all lists on a tiny domain, and claim no proof", async () => {
    const [firsts, seconds] = [0, 1].map((axis) => range(2).map((bin) => ({ axis, bin })));
    const pool = [
      ...[...firsts, ...seconds].map((one) => [one]),
      ...firsts.flatMap((a) => seconds.map((b) => [a, b])),
    ];
    const lists = range(4)
      .flatMap((length) => pointsOf(range(length).fill(8)))
      .map((picks) => picks.map((at) => pool[at]));
    const settings = fc.record({ ...priors, eta: fc.constantFrom(1, 3) });
    const property = fc.asyncProperty(
      tables([2, 2]),
      settings,
      async ({ sizes, counts, points }, options) => {
        const outcome = await fitDensity(await countsTable(sizes, counts), {
          model: "list",
          steps: 3000,
          ...options,
        });
        const own = outcome.model.rules.map(({ conditions }) => conditions);
        expect(outcome.status).toBe("feasible");
        expect(outcome.logPosterior).toBeCloseTo(listScore(points, pool, own, options), 8);
        expect(outcome.logPosterior).toBeCloseTo(
          Math.max(...lists.map((list) => listScore(points, pool, list, options))),
          8,
        );
      },
    );
    await fc.assert(property, { numRuns: 6, seed: 1 });
  });
});

describe.each(["leaves", "branches", "list"])("queries of a %s model", (model) => {
  it("give densities that add up to 1, tails to match, and samples that follow them", async () => {
    const dataset = await countsTable([3, 2, 2], [90, 0, 0, 0, 5, 5, 40, 40, 0, 0, 0, 20]);
    for (const smooth of [false, true]) {
      const fitted = (
        await fitDensity(dataset, { model, smooth, ...(model === "list" && { steps: 2000 }) })
      ).model;
      const found = densities(fitted, dataset);
      const values = found.map(({ density }) => density);
      expect(sum(values)).toBeCloseTo(1, 9);
      expect(values.includes(0)).toBe(!smooth);
      const drawn = [...sampleRows(fitted, 5000)].map((row) =>
        Object.values(row).join().replaceAll("v", ""),
      );
      pointsOf([3, 2, 2]).forEach((point, at) => {
        expect(found[at].tail).toBeCloseTo(sum(values.filter((value) => value <= values[at])), 9);
        expect(
          Math.abs(drawn.filter((row) => row === point.join()).length / 5000 - values[at]),
        ).toBeLessThan(0.025);
      });
      expect(densities(fitted, [{ x0: "new", x1: "v0", x2: "v0" }])).toEqual([
        { density: 0, tail: 0 },
      ]);
    }
  });
});

it("a continuum's density integrates to 1, and dates and missing values are sampled", async () => {
  const rows = range(60).map((at) => ({
    x: (at / 20) ** 3,
    day: at % 3 ? `2024-01-0${1 + (at % 2)}` : null,
  }));
  const { model } = await fitDensity(await readUnlabelled(rows), { bins: 5 });
  const step = rows[59].x / 2000;
  const grid = range(2000).flatMap((at) =>
    [null, "2024-01-01", "2024-01-02"].map((day) => ({ x: (at + 0.5) * step, day })),
  );
  expect(sum(densities(model, grid).map(({ density }) => density * step))).toBeCloseTo(1, 2);
  const drawn = [...sampleRows(model, 200)];
  expect(new Set(drawn.map(({ day }) => day))).toEqual(new Set([null, "2024-01-01", "2024-01-02"]));
  expect(densities(model, drawn).every(({ density }) => density > 0)).toBe(true);
});
