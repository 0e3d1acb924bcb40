import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { hittingSetBound } from "../../../src/engines/search/pure/hitting-set.js";
import { Kernel, Outgrown } from "../../../src/engines/search/pure/kernel.js";
import { shrinkTop } from "../../../src/engines/search/pure/resolve-top.js";
import { penalisedSize } from "../../../src/engines/search/pure/sites.js";
import { sampledLeafBound, Workbench } from "../../../src/engines/search/pure/workbench.js";
import { greedyTree } from "../../../src/problem/greedy.js";
import {
  allRows,
  misclassifiedRows,
  splitCount,
  treeDepth,
} from "../../../src/problem/rank-tree.js";
import { prepareTask } from "../../../src/problem/task.js";
import { seededRandom } from "../../../src/support/random.js";
import { datasetOf } from "../../support/datasets.js";
import { fewestSplitsOracle, noisyDataset, noisyInstances, rowsOf } from "./pure-support.js";

const UNLIMITED = { maxSplits: Infinity, maxDepth: Infinity };
const ignore = () => {};
const cacheSizes = fc.constantFrom(0, 4000, 2 ** 22);

/** Limits on either side of what is just possible, where a wrong bound would show. */
const nearMisses = fc.array(
  fc.tuple(fc.constantFrom(0, 1, 2, 3, 4, 5, 6, Infinity), fc.constantFrom(-3, -1, 0, 2, Infinity)),
  { minLength: 6, maxLength: 12 },
);

function expectExact(instance, solve, questions, afterFailure = ignore) {
  const fewest = fewestSplitsOracle(instance);
  for (const [maxDepth, slack] of questions) {
    const needed = fewest(rowsOf(instance), maxDepth);
    const maxSplits = Math.max(0, Math.min(needed, 20) + slack);
    const tree = solve({ maxSplits, maxDepth });
    expect(tree !== undefined).toBe(needed < Infinity && needed <= maxSplits);
    if (tree) {
      expect(misclassifiedRows(instance, tree)).toEqual([]);
      expect(splitCount(tree)).toBeLessThanOrEqual(maxSplits);
      expect(treeDepth(tree)).toBeLessThanOrEqual(maxDepth);
    } else afterFailure((rows) => fewest(rows, maxDepth) >= maxSplits + 1);
  }
}

const boxAround = (instance, corners) =>
  rowsOf(instance).filter((row) =>
    instance.features.every(
      ({ ranks }) =>
        corners.some((corner) => ranks[corner] <= ranks[row]) &&
        corners.some((corner) => ranks[corner] >= ranks[row]),
    ),
  );

const resourcesFor = (instance, eagerRows) => ({
  instance,
  cacheBytes: 2 ** 20,
  random: seededRandom(1),
  pause: ignore,
  eagerRows,
});

const benchFor = (instance, eagerRows) => new Workbench(resourcesFor(instance, eagerRows));

describe("the exact search", () => {
  it("answers any series of questions, with witnesses that hold", () => {
    // Repeated rows make sets of many words without making the oracle slow.
    const copies = fc.constantFrom(1, 1, 4, 12);
    fc.assert(
      fc.property(
        noisyInstances,
        cacheSizes,
        copies,
        fc.boolean(),
        nearMisses,
        (instance, bytes, times, loners, questions) => {
          const kernel = new Kernel(instance, ignore);
          kernel.load(
            rowsOf(instance).flatMap((row) => Array(times).fill(row)),
            bytes,
          );
          if (loners) kernel.wasm.findLoners();
          expectExact(
            instance,
            (limits) => kernel.solve(limits),
            questions,
            (fails) => expect(fails(boxAround(instance, kernel.witness()))).toBe(true),
          );
        },
      ),
      { numRuns: 120 },
    );
  });

  it("is exact when it loads only the rows that its trees get wrong", () => {
    fc.assert(
      fc.property(noisyInstances, nearMisses, (instance, questions) => {
        const bench = benchFor(instance, 0);
        bench.focus({ rows: allRows(instance), labels: instance.labels });
        expectExact(instance, (limits) => bench.solve(limits), questions);
      }),
      { numRuns: 25 },
    );
  });

  it("finds the same optimum when interrupted, and when its cache overflows", () => {
    const { instance } = prepareTask(noisyDataset(3, 66, [12, 12, 12, 2, 2], 2), {});
    const optimumWith = (cacheBytes, interruptEvery) => {
      let pauses = 0;
      const kernel = new Kernel(instance, () => {
        if (++pauses % interruptEvery === 0) throw new Error("interrupted");
      });
      kernel.load(rowsOf(instance), cacheBytes);
      for (let maxSplits = 0; ; ) {
        try {
          if (kernel.solve({ maxSplits, maxDepth: Infinity })) return [maxSplits, pauses];
          maxSplits++;
        } catch (error) {
          expect(error.message).toBe("interrupted");
        }
      }
    };
    const [optimum, pauses] = optimumWith(2 ** 24, Infinity);
    expect(pauses).toBeGreaterThan(20);
    expect(optimumWith(2 ** 24, 7)[0]).toBe(optimum);
    expect(optimumWith(50_000, Infinity)[0]).toBe(optimum);
  });
});

describe("a question that nests too deeply", () => {
  it("is given up, and leaves the kernel usable", () => {
    const rows = Array.from({ length: 600 }, (_, at) => [at, at % 2]);
    const { instance } = prepareTask(datasetOf(rows), {});
    const kernel = new Kernel(instance, ignore);
    kernel.load(rowsOf(instance), 2 ** 20);
    expect(() => kernel.solve(UNLIMITED)).toThrow(Outgrown);
    expect(treeDepth(kernel.solve({ maxSplits: Infinity, maxDepth: 10 }))).toBe(10);
  });
});

describe("annealing", () => {
  it("turns any start into a pure tree, and never makes a pure one worse", () => {
    const depths = fc.constantFrom(-1, 2, 4, Infinity);
    fc.assert(
      fc.property(noisyInstances, depths, fc.nat(), (instance, maxDepth, seed) => {
        const kernel = new Kernel(instance, ignore);
        kernel.load(rowsOf(instance), 2 ** 16);
        kernel.wasm.seedRandom(seed);
        const annealing = { maxDepth, effort: 2e5, heat: 0.5 };
        const first = kernel.improve(
          greedyTree(instance, { maxDepth: 2, maxSplits: 2 }),
          annealing,
        );
        const second = kernel.improve(first, annealing);
        expect(misclassifiedRows(instance, first)).toEqual([]);
        expect(misclassifiedRows(instance, second)).toEqual([]);
        expect(penalisedSize(second, maxDepth)).toBeLessThanOrEqual(penalisedSize(first, maxDepth));
      }),
      { numRuns: 60 },
    );
  });
});

describe("solving the top of a tree again", () => {
  it("keeps the tree pure, and shrinks it whenever the top is all of it and can shrink", () => {
    fc.assert(
      fc.property(
        noisyInstances,
        fc.constantFrom(0, 100),
        fc.nat(8),
        (instance, eagerRows, top) => {
          const tree = greedyTree(instance, UNLIMITED);
          const site = { tree, splits: splitCount(tree), rows: allRows(instance), depth: Infinity };
          fc.pre(site.splits >= 2);
          const bench = new Workbench({
            ...resourcesFor(instance, eagerRows),
            random: seededRandom(top),
          });
          expect(misclassifiedRows(instance, shrinkTop(bench, site, 2 + top) ?? tree)).toEqual([]);
          const shrinks = fewestSplitsOracle(instance)(rowsOf(instance)) < site.splits;
          expect(splitCount(shrinkTop(bench, site, site.splits) ?? tree) < site.splits).toBe(
            shrinks,
          );
        },
      ),
      { numRuns: 30 },
    );
  });
});

describe("the bounds that need no search", () => {
  it("never exceed the optimum", () => {
    fc.assert(
      fc.property(noisyInstances, fc.constantFrom(10, 100), (instance, sampleSize) => {
        const optimum = fewestSplitsOracle(instance)(rowsOf(instance));
        expect(hittingSetBound(instance, seededRandom(1), ignore)).toBeLessThanOrEqual(optimum);
        expect(sampledLeafBound(resourcesFor(instance, sampleSize))).toBeLessThanOrEqual(optimum);
      }),
      { numRuns: 100 },
    );
  });

  it("count the lines and the squares of a chessboard", () => {
    const squares = Array.from({ length: 64 }, (_, at) => [at >> 3, at & 7, ((at >> 3) + at) % 2]);
    const { instance } = prepareTask(datasetOf(squares), {});
    expect(hittingSetBound(instance, seededRandom(1), ignore)).toBe(14);
    expect(sampledLeafBound(resourcesFor(instance, 64))).toBe(63);
  });
});
