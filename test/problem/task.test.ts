import fc from "fast-check";
import { expect, it } from "vitest";
import { shortestBetween } from "../../src/data/features.js";
import { bruteForceScore } from "../../src/problem/brute-force.js";
import { greedyTree } from "../../src/problem/greedy.js";
import { OBJECTIVES } from "../../src/problem/problem.js";
import { treeDepth } from "../../src/problem/rank-tree.js";
import { candidateOf, countingBound } from "../../src/problem/score.js";
import { prepareTask } from "../../src/problem/task.js";
import { verifiedFigures } from "../../src/problem/verify.js";
import { VerificationError } from "../../src/support/errors.js";
import { IMPOSSIBLE, isBelow, Scoreboard } from "../../src/support/scoreboard.js";
import { bitRows, datasetOf, smallDatasets, smallProblems } from "../support/datasets.js";

it("merges equal rows into whole weights, and drops mirrored features", () => {
  const rows = [
    [0, 1, "a"],
    [1, 0, "b"],
    [0, 1, "a"],
    [0, 1, "b"],
    [1, 0, "a"],
  ];
  const { instance, scale } = prepareTask(datasetOf(rows, [0.5, 1, 0.25, 2, 0]), {
    objective: "errors",
  });
  expect([scale, [...instance.weights], [...instance.mergedInto]]).toEqual([
    4,
    [3, 4, 8],
    [0, 1, 0, 2, -1],
  ]);
  expect(instance.features).toHaveLength(1);
});

it.each(OBJECTIVES)(
  "puts the optimum of %s between the counting bound and the greedy tree",
  (objective) => {
    const datasets = smallDatasets({ conflicts: objective === "errors" });
    fc.assert(
      fc.property(datasets, smallProblems(objective), (dataset, problem) => {
        const task = prepareTask(dataset, problem);
        const optimum = bruteForceScore(task) ?? IMPOSSIBLE;
        const greedy = candidateOf(task, greedyTree(task.instance, task));
        expect(isBelow(optimum, countingBound(task))).toBe(false);
        expect(isBelow(greedy?.score ?? IMPOSSIBLE, optimum)).toBe(false);
        if (problem.maxDepth === undefined && problem.maxSplits === undefined)
          expect(greedy).toBeDefined();
      }),
    );
  },
);

it("keeps a greedy tree shallow where Gini would peel one row a level", () => {
  const task = prepareTask(datasetOf(Array.from({ length: 3000 }, (_, row) => [row, row % 2])), {});
  const { value, score } = candidateOf(task, greedyTree(task.instance, task));
  expect(score[0]).toBe(2999);
  expect(treeDepth(value)).toBeLessThan(220);
});

it("finds a threshold between any two numbers", () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(
    fc.property(number, number, (a, b) => {
      fc.pre(a < b);
      const threshold = shortestBetween(a, b);
      expect(a <= threshold && threshold < b).toBe(true);
    }),
    { numRuns: 1000 },
  );
  expect([shortestBetween(1.9, 3), shortestBetween(0.1, 0.1 + 2 ** -56)]).toEqual([2.5, 0.1]);
});

it("rejects a tree that is not what an engine claims", () => {
  const dataset = bitRows("0:a 1:b");
  const task = prepareTask(dataset, {});
  const stump = { feature: 0, cut: 0, yes: { label: 0 }, no: { label: 1 } };
  expect(verifiedFigures(dataset, task, { value: stump, score: [1, 0] }).cost).toBe(1);
  expect(() => verifiedFigures(dataset, task, { value: stump, score: [0, 0] })).toThrow(
    "costs 1, not 0",
  );
  expect(() => verifiedFigures(dataset, task, { value: { label: 0 }, score: [0, 0] })).toThrow(
    "not pure",
  );
});

it("treats a tree below a proven bound as a fault", () => {
  const board = new Scoreboard();
  board.raise([5, 0]);
  expect(() => board.offer({ value: "tree", score: [4, 0] })).toThrow(VerificationError);
});
