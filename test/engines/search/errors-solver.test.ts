import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { EXACT } from "../../../src/engines/search/errors/kernel.js";
import { Prices } from "../../../src/engines/search/errors/prices.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { candidateOf } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { range } from "../../../src/support/numbers.js";
import { isBelow } from "../../../src/support/scoreboard.js";
import { smallDatasets } from "../../support/datasets.js";
import {
  cacheSizes,
  methods,
  noisyDataset,
  reweighed,
  runOf,
  tinyDatasets,
} from "./errors-support.js";

const penalties = fc.constantFrom(0, 0, 0.5, 2);

/** Limits, and how far from their optimum the cost limit lies, in errors and in splits. */
const questions = (depths) =>
  fc.record({
    maxDepth: depths,
    maxSplits: fc.option(fc.nat(6), { nil: undefined, freq: 2 }),
    errors: fc.constantFrom(-3, -1, 0, 0, 0, 1, Infinity),
    splits: fc.integer({ min: -1, max: 1 }),
  });

/** No incumbent stands between a wrong bound and the check, and the cache lasts between questions. */
function checkAnswers(dataset, splitPenalty, asked, method, cacheBytes) {
  const open = { objective: "errors", splitPenalty };
  const task = prepareTask(dataset, open);
  const { solver } = runOf(task, { cacheBytes }, { method });
  const { root, prices } = solver;
  for (const { maxDepth, maxSplits, errors, splits } of asked) {
    const limited = prepareTask(dataset, { ...open, maxDepth, maxSplits });
    const optimum = prices.costOf(bruteForceScore(limited));
    const limit = Math.max(1, optimum + errors * prices.errorCost + splits);
    const depth = maxDepth ?? Infinity;
    const cost = solver.solve(root, depth, maxSplits ?? Infinity, limit, 0, EXACT);
    expect(cost).toBeLessThanOrEqual(optimum);
    expect(cost).toBeGreaterThanOrEqual(Math.min(limit, optimum));
    if (cost >= limit) continue;
    const tree = solver.reoriented(solver.chosenTree(root, depth, cost, EXACT).tree);
    expect(prices.costOf(candidateOf(limited, tree).score)).toBe(optimum);
  }
}

describe("a subproblem's answer is its optimum, or a true bound past the limit", () => {
  it("on tiny data, under any limits", () => {
    const asked = fc.array(questions(fc.option(fc.nat(5), { nil: undefined })), {
      minLength: 3,
      maxLength: 5,
    });
    fc.assert(fc.property(tinyDatasets, penalties, asked, methods, cacheSizes, checkAnswers), {
      numRuns: 150,
    });
  });

  const larger = (rows, widths) =>
    reweighed(
      fc
        .record({
          seed: fc.nat(),
          rows: fc.constant(rows),
          widths,
          classes: fc.constantFrom(2, 2, 4),
        })
        .map(noisyDataset),
    );

  it("on several words of rows and several vectors of tests", () => {
    const datasets = larger(140, fc.constantFrom([2, 2, 2, 2, 2, 2, 2, 2, 2], [7, 4, 2, 2]));
    const asked = fc.array(questions(fc.constantFrom(2, 3, 3)), { minLength: 2, maxLength: 2 });
    fc.assert(fc.property(datasets, penalties, asked, methods, cacheSizes, checkAnswers), {
      numRuns: 25,
    });
  });

  it("on many thresholds, most of which are skipped", () => {
    const asked = fc.array(questions(fc.constant(2)), { minLength: 2, maxLength: 2 });
    const datasets = larger(70, fc.constant([40, 25]));
    fc.assert(fc.property(datasets, penalties, asked, methods, cacheSizes, checkAnswers), {
      numRuns: 30,
    });
  });

  it("is the same by pairs and by sweeps where brute force cannot follow", () => {
    const datasets = larger(200, fc.constantFrom([30, 20, 12], [9, 9, 5, 3, 2, 2]));
    fc.assert(
      fc.property(datasets, fc.constantFrom(4, 5, Infinity), (dataset, splits) => {
        const task = prepareTask(dataset, { objective: "errors" });
        const [byPairs, bySweeps] = ["pairs", "sweeps"].map((method) => {
          const { solver } = runOf(task, {}, { method });
          return solver.bestTree(solver.root, 3, splits, Infinity).cost;
        });
        expect(byPairs).toBe(bySweeps);
      }),
      { numRuns: 40 },
    );
  });
});

describe("the bounds that one cut passes to the others", () => {
  it("never exceed a side's optimum, however the splits are divided", () => {
    const datasets = fc
      .record({ seed: fc.nat(), rows: fc.constantFrom(25, 90), widths: fc.constant([30, 5, 2, 2]) })
      .map(noisyDataset);
    // The splits, and each way to share them between the sides, in the order that they are tried.
    const budgets = fc.constantFrom(
      { depth: 3, splits: Infinity, divisions: [[Infinity, Infinity]] },
      {
        depth: 3,
        splits: 4,
        divisions: [
          [1, 2],
          [2, 1],
          [0, 3],
          [3, 0],
        ],
      },
      { depth: 2, splits: Infinity, divisions: [[1, 1]] },
      {
        depth: 2,
        splits: 2,
        divisions: [
          [0, 1],
          [1, 0],
        ],
      },
    );
    const terms = fc.constantFrom({}, {}, { minLeaf: 5 }, { fees: { x0: 0.03, x1: 0.02 } });
    function check(dataset, method, { depth, splits, divisions }, given) {
      const task = prepareTask(dataset, { objective: "errors", ...given });
      const { solver } = runOf(task, {}, { method: depth > 2 ? method : "sweeps" });
      const { kernel, root } = solver;
      const cuts = task.instance.features.flatMap(({ rankCount }, feature) =>
        range(rankCount - 1).map((rank) => [feature, rank]),
      );
      const node = kernel.createRoot(false);
      let limit = kernel.leafCost(root, EXACT);
      kernel.begin(node, root, depth, splits, EXACT);
      for (const [done, division] of divisions.entries()) {
        while (kernel.divisionsLeft(node) === divisions.length - done) {
          limit = Math.min(limit, kernel.advance(node, limit, 0));
        }
        for (const [cut, [feature, rank]] of cuts.entries()) {
          const [yes, no] = division.map((most, side) => {
            const child = kernel.descend(root, feature, rank, side === 0);
            return solver.solve(child, depth - 1, most, Infinity, 0, EXACT);
          });
          // The table may mark either side of a cut that the constraints rule out.
          if (yes + no === Infinity) continue;
          expect(kernel.sideBound(node, cut, true)).toBeLessThanOrEqual(yes);
          expect(kernel.sideBound(node, cut, false)).toBeLessThanOrEqual(no);
        }
      }
      expect(kernel.divisionsLeft(node)).toBe(0);
      expect(kernel.boundOf(node)).toBeGreaterThanOrEqual(limit);
    }
    fc.assert(fc.property(datasets, methods, budgets, terms, check), { numRuns: 200 });
  });
});

describe("prices", () => {
  it("order scores as the scoreboard does, and turn a bound back without raising it", () => {
    const scores = fc.tuple(fc.nat(40), fc.nat(4));
    fc.assert(
      fc.property(smallDatasets(), penalties, scores, scores, (dataset, splitPenalty, a, b) => {
        const prices = new Prices(prepareTask(dataset, { objective: "errors", splitPenalty }));
        const [costA, costB] = [prices.costOf(a), prices.costOf(b)];
        if (costA < costB) expect(isBelow(a, b)).toBe(true);
        expect(prices.costOf(prices.scoreOf(costA))).toBe(costA);
      }),
    );
  });
});
