import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { DeepTrees } from "../../../src/engines/search/errors/discrepancy.js";
import { searchFewestSplits } from "../../../src/engines/search/errors/fewest-splits.js";
import { complete } from "../../../src/engines/search/errors/search.js";
import { readDataset, solve } from "../../../src/index.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { greedyTree } from "../../../src/problem/greedy.js";
import { candidateOf, countingBound } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { isBelow, Scoreboard, Stopped } from "../../../src/support/scoreboard.js";
import { instance } from "../../support/cli.js";
import { datasetOf, smallProblems } from "../../support/datasets.js";
import { cacheSizes, methods, noisyDataset, runOf, tinyDatasets } from "./errors-support.js";

/** Small allowances pause and resume every strand, even on tiny data. */
const tunings = fc.record({
  method: methods,
  fewestSplits: fc.constantFrom(undefined, searchFewestSplits),
  allowance: fc.constantFrom(50, 2000, 1e9),
});
const tasks = fc.tuple(tinyDatasets, smallProblems("errors")).map((each) => prepareTask(...each));
const errorsTask = (dataset, limits) => prepareTask(dataset, { objective: "errors", ...limits });

/** Runs until `poll` or `publish` throws `Stopped`, and returns what was published. */
function watch(run, { poll = () => {}, publish = () => {} } = {}) {
  const { board } = run;
  const [outer, published] = [board.link, []];
  board.link = {
    poll,
    publish(news) {
      published.push(news);
      publish();
    },
  };
  try {
    complete(run);
  } catch (thrown) {
    if (!(thrown instanceof Stopped)) throw thrown;
  }
  board.link = outer;
  return published;
}

const stopAfter = (polls) => {
  let left = polls;
  return () => {
    if (left-- === 0) throw new Stopped();
  };
};

function expectProven(board, task) {
  expect(board.upperBound).toEqual(bruteForceScore(task));
  expect(board.settled).toBe(true);
}

describe("the search for fewest errors equals brute force", () => {
  it("from an empty or a seeded board, with any cache and order", () => {
    const orders = fc.constantFrom(undefined, "gini", "index", "random");
    fc.assert(
      fc.property(
        tasks,
        tunings,
        cacheSizes,
        orders,
        fc.boolean(),
        (task, tuning, cacheBytes, branching, seeded) => {
          const run = runOf(task, { cacheBytes, branching }, tuning);
          if (seeded) {
            run.board.raise(countingBound(task));
            run.board.offer(candidateOf(task, greedyTree(task.instance, task)));
          }
          complete(run);
          expectProven(run.board, task);
        },
      ),
      { numRuns: 400 },
    );
  });

  it("when other lanes leave bounds and unfinished claims in shared memory of any size", () => {
    const sizes = fc.constantFrom(0, 20_000, 1e6);
    const spells = fc.array(fc.nat(6), { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(
        tasks,
        methods,
        cacheSizes,
        sizes,
        spells,
        (task, method, cacheBytes, bytes, polls) => {
          const board = new Scoreboard();
          const input = {
            cacheBytes,
            branching: "gini",
            laneCount: polls.length + 1,
            shared: new SharedArrayBuffer(bytes),
          };
          const laneOf = (lane) =>
            runOf(task, { ...input, lane }, { method, allowance: 200 }, board);
          let next = 0;
          const poll = () => {
            if (next < polls.length) watch(laneOf(next + 1), { poll: stopAfter(polls[next++]) });
          };
          watch(laneOf(0), { poll });
          expectProven(board, task);
        },
      ),
      { numRuns: 150 },
    );
  });

  it("under constraints, when other lanes pass on what they found", () => {
    const terms = fc.constantFrom(
      { minLeaf: 3 },
      { minLeaf: 2, fees: { x0: 0.05 } },
      { fees: { x0: 0.1, x1: 0.05 } },
      { minBalance: 0.25 },
      { score: "pessimistic", minLeaf: 2 },
      { loss: "squared", minLeaf: 3 },
    );
    const datasets = fc.nat().map((seed) => noisyDataset({ seed, rows: 60, widths: [25, 9, 2] }));
    const depths = fc.constantFrom(2, 3, 4);
    fc.assert(
      fc.property(
        datasets,
        terms,
        depths,
        methods,
        fc.nat(9),
        (rows, given, maxDepth, method, polls) => {
          const dataset = { ...rows, weights: rows.weights.map(() => 1) };
          const task = errorsTask(dataset, { ...given, maxDepth });
          const alone = runOf(task, {}, { method: method === "pairs" ? "sweeps" : "pairs" });
          complete(alone);
          const input = { laneCount: 2, shared: new SharedArrayBuffer(1e6) };
          const board = new Scoreboard();
          const laneOf = (lane) =>
            runOf(task, { ...input, lane }, { method, allowance: 1e5 }, board);
          watch(laneOf(1), { poll: stopAfter(polls) });
          watch(laneOf(0));
          expect([board.lowerBound, board.upperBound]).toEqual([
            alone.board.upperBound,
            alone.board.upperBound,
          ]);
        },
      ),
      { numRuns: 40 },
    );
  });

  it("from an empty board, on all that another lane found in an order of its own", () => {
    const problems = fc.constantFrom(
      { maxSplits: 4 },
      { maxSplits: 5, minLeaf: 4 },
      { maxDepth: 3, minLeaf: 8 },
      { maxDepth: 3, minBalance: 0.3 },
      { maxDepth: 4, maxColumnTests: 1 },
      { maxDepth: 4, fees: { x0: 0.06, x1: 0.04, x2: 0.02, x3: 0.01 } },
    );
    fc.assert(
      fc.property(fc.nat(), problems, methods, (seed, problem, method) => {
        const dataset = noisyDataset({ seed, rows: 80, widths: [9, 6, 4, 3] });
        const team = { laneCount: 2, shared: new SharedArrayBuffer(2 ** 22), branching: "random" };
        const [first, second] = [1, 0].map((lane) => {
          // As in a thread, each numbers the paths of a task of its own.
          const run = runOf(
            errorsTask(dataset, problem),
            { ...team, lane, seed: lane },
            { method },
          );
          complete(run);
          return run.board;
        });
        expect([second.lowerBound, second.upperBound]).toEqual([
          first.upperBound,
          first.upperBound,
        ]);
      }),
      { numRuns: 150 },
    );
  });

  it("with a gap, which is reached with true bounds and then left behind", () => {
    fc.assert(
      fc.property(tasks, tunings, fc.constantFrom(0.1, 0.5, 0.9), (task, tuning, gap) => {
        const run = runOf(task, { gap }, tuning);
        complete(run);
        expectProven(run.board, task);
      }),
      { numRuns: 100 },
    );
  });

  it("on the worked example of Hua et al.", async () => {
    const rows = "1 2 A,3 4 A,6 8 A,9 6 A,2 9 B,4 7 B,6 1 B,8 3 B"
      .split(",")
      .map((row) => row.split(" "));
    const dataset = datasetOf(rows.map(([a, b, label]) => [Number(a), Number(b), label]));
    // Their objective is errors / 0.5 + λ · splits.
    for (const [maxDepth, lambda, errors, splits, objective] of [
      [1, 0.05, 3, 1, 6.05],
      [2, 0.05, 0, 3, 0.15],
      [2, 3, 4, 0, 8],
    ]) {
      const problem = { objective: "errors", maxDepth, splitPenalty: lambda / 2 };
      const outcome = await solve(dataset, { ...problem, engine: "search" });
      expect(outcome).toMatchObject({ status: "optimal", errors, splits });
      expect(2 * outcome.cost).toBeCloseTo(objective, 10);
    }
  });
});

describe("on data too large for brute force", () => {
  const binary = noisyDataset({ rows: 400, widths: Array(20).fill(2) });
  const numeric = noisyDataset({ rows: 30_000, widths: [1e5, 1e5, 1e5] });
  const finished = (task, input) => {
    const run = runOf(task, input);
    return { published: watch(run), board: run.board };
  };

  it("repeats itself exactly", () => {
    const task = errorsTask(binary, { maxDepth: 4 });
    expect(finished(task).published).toEqual(finished(task).published);
  });

  it("takes longer with a full cache, and proves the same", () => {
    const task = errorsTask(binary, { maxDepth: 4 });
    const [roomy, full] = [1e8, 3000].map((cacheBytes) => finished(task, { cacheBytes }).board);
    expect(roomy.statistics.cacheEvictions).toBe(0);
    expect(full.statistics.cacheEvictions).toBeGreaterThan(0);
    expect(full.statistics.depthTwoCalls).toBeGreaterThan(roomy.statistics.depthTwoCalls);
    expect([full.lowerBound, full.upperBound]).toEqual([roomy.upperBound, roomy.upperBound]);
  });

  it("raises the bound during a long sweep, and needs less work for a gap", () => {
    const task = errorsTask(numeric, { maxDepth: 2 });
    const { published, board } = finished(task);
    const bounds = published.filter(({ kind }) => kind === "bound").map(({ bound }) => bound[0]);
    expect(
      bounds.filter((bound) => bound > 0 && bound < board.upperBound[0]).length,
    ).toBeGreaterThan(2);

    const loose = runOf(task, { gap: 0.1 });
    const publish = () => {
      if (loose.board.lowerBound[0] >= 0.9 * loose.board.upperBound[0]) throw new Stopped();
    };
    watch(loose, { publish });
    expect(loose.board.statistics.work).toBeLessThan(0.7 * board.statistics.work);
    expect(isBelow(loose.board.lowerBound, board.upperBound)).toBe(true);
  });

  it.each([{ maxDepth: 7 }, { maxSplits: 12 }, { splitPenalty: 1 }])(
    "beats the greedy tree long before a proof, given %o",
    (limits) => {
      const task = errorsTask(
        noisyDataset({ rows: 600, widths: Array(30).fill(2), noise: 0.7 }),
        limits,
      );
      const run = runOf(task);
      const greedy = candidateOf(task, greedyTree(task.instance, task));
      run.board.offer(greedy);
      watch(run, { poll: stopAfter(25) });
      expect(run.board.settled).toBe(false);
      expect(run.board.upperBound[0]).toBeLessThan(greedy.score[0]);
    },
  );

  it.each([{}, { minLeaf: 4 }, { loss: "squared" }])(
    "finds deep trees that cost what they are said to, and beat the greedy one, given %o",
    (terms) => {
      const dataset = noisyDataset({ rows: 300, widths: Array(20).fill(3), noise: 0.7 });
      const task = errorsTask(dataset, { maxDepth: 6, ...terms });
      const run = runOf(task);
      run.board.offer(candidateOf(task, greedyTree(task.instance, task)));
      const greedy = run.goal.best;
      new DeepTrees(run).improve(2e8);
      expect(run.goal.best).toBeLessThan(0.8 * greedy);
    },
  );

  it.each([4, 5])("spares a lane what another has done at depth %i", (maxDepth) => {
    const task = errorsTask(binary, { maxDepth });
    const alone = finished(task).board;
    const shared = new SharedArrayBuffer(2 ** 22);
    const laneOf = (lane) => runOf(task, { lane, laneCount: 2, shared });
    const [first, second] = [laneOf(1), laneOf(0)];
    const calls = ({ solver }) => solver.kernel.depthTwoCalls.value;
    const poll = () => {
      if (calls(first) > alone.statistics.depthTwoCalls / 2) throw new Stopped();
    };
    watch(first, { poll });
    watch(second);
    expect([second.board.lowerBound, second.board.upperBound]).toEqual([
      alone.upperBound,
      alone.upperBound,
    ]);
    expect(calls(first) + calls(second)).toBeLessThan(1.3 * alone.statistics.depthTwoCalls);
  });

  it.each([{}, { minLeaf: 40 }, { loss: "squared" }])(
    "hands a lane the cuts of a long sweep that another has closed, given %o",
    (terms) => {
      const dataset = noisyDataset({ rows: 4000, widths: [1e5, 1e5, 1e5] });
      const task = errorsTask(dataset, { maxDepth: 2, ...terms });
      const team = { laneCount: 2, shared: new SharedArrayBuffer(2 ** 22) };
      const [first, second] = [0, 1].map((lane) => runOf(task, { ...team, lane }));
      complete(first);
      second.board.offer(first.board.best);
      complete(second);
      expect(second.board.lowerBound).toEqual(first.board.upperBound);
      expect(second.solver.kernel.work()).toBeLessThan(0.5 * first.solver.kernel.work());
    },
  );

  it("proves the same optimum on three threads as on one", async () => {
    const dataset = await readDataset(instance("tic-tac-toe"));
    const problem = { objective: "errors", maxDepth: 5, engine: "search" };
    for (const threads of [1, 3]) {
      const outcome = await solve(dataset, { ...problem, threads });
      expect(outcome).toMatchObject({ status: "optimal", errors: 63, splits: 23 });
    }
  });
});
