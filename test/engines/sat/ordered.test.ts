import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { OBJECTIVES } from "../../../src/problem/problem.js";
import { prepareTask } from "../../../src/problem/task.js";
import { smallDatasets, smallProblems } from "../../support/datasets.js";
import { satBoard } from "../../support/sat.js";

const ENGINES = [
  { solver: "minisat", maxsat: "linear" },
  { solver: "cadical", maxsat: "linear" },
  { solver: "cadical", maxsat: "oll" },
];

const settings = fc.record({
  incremental: fc.boolean(),
  cardinality: fc.constantFrom(undefined, "totalizer", "sequential", "adder"),
});

describe.each(OBJECTIVES)("ordered, for %s", (objective) => {
  it.each(ENGINES)("equals brute force with $solver and $maxsat search", async (engine) => {
    const datasets = fc.oneof(
      ...[2, 3].map((classes) =>
        smallDatasets({ rows: 12, classes, conflicts: objective === "errors" }),
      ),
    );
    await fc.assert(
      fc.asyncProperty(
        datasets,
        smallProblems(objective),
        settings,
        async (dataset, problem, options) => {
          const task = prepareTask(dataset, problem);
          const board = await satBoard(task, { ...engine, ...options });
          expect(board.settled).toBe(true);
          expect(board.best?.score).toEqual(bruteForceScore(task));
        },
      ),
      { numRuns: 80 },
    );
  });
});
