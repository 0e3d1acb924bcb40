import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { search } from "../../../src/engines/search/pure/search.js";
import { Team } from "../../../src/engines/search/team.js";
import { supervise } from "../../../src/host/threads/supervise.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { greedyTree } from "../../../src/problem/greedy.js";
import { splitCount } from "../../../src/problem/rank-tree.js";
import { candidateOf } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { IMPOSSIBLE, Scoreboard, Stopped } from "../../../src/support/scoreboard.js";
import { datasetOf, smallDatasets, smallProblems } from "../../support/datasets.js";
import {
  fewestSplitsOracle,
  noisyDataset,
  noisyDatasets,
  plantedDataset,
  rowsOf,
} from "./pure-support.js";

function inputFor(task, changes = {}) {
  const shared = new SharedArrayBuffer(2 ** 16);
  return { task, seed: 1, cacheBytes: 2 ** 24, lane: 0, laneCount: 1, shared, gap: 0, ...changes };
}

/** Returns the board and all that was posted to it. */
function run(task, changes = {}, maxCheckpoints = Infinity) {
  const board = new Scoreboard();
  const news = [];
  let checkpoints = 0;
  board.link = {
    publish: (item) => news.push(item),
    poll() {
      if (++checkpoints > maxCheckpoints) throw new Stopped();
    },
  };
  try {
    search(inputFor(task, changes), board);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
  }
  return { board, news };
}

function expectProven(board, score) {
  expect(board.best?.score).toEqual(score);
  expect(board.lowerBound).toEqual(score ?? IMPOSSIBLE);
}

function oracleScore({ instance, objective, problem }) {
  const { maxDepth = Infinity, maxSplits = instance.rowCount } = problem;
  const fewest = fewestSplitsOracle(instance);
  const lastDepth = Math.min(maxDepth, instance.rowCount);
  for (let depth = objective === "size" ? lastDepth : 0; depth <= lastDepth; depth++) {
    const splits = fewest(rowsOf(instance), depth === instance.rowCount ? Infinity : depth);
    if (splits > maxSplits) continue;
    return objective === "size" ? [splits, 0] : [depth, objective === "depth" ? 0 : splits];
  }
  return undefined;
}

describe.each(["size", "depth", "depth-size"])("the search for %s", (objective) => {
  it.each([0, 2 ** 20])("equals brute force with a cache of %i bytes", (cacheBytes) => {
    const datasets = smallDatasets({ rows: 14, columns: 4, conflicts: false });
    fc.assert(
      fc.property(datasets, smallProblems(objective), (dataset, problem) => {
        const task = prepareTask(dataset, problem);
        expectProven(run(task, { cacheBytes }).board, bruteForceScore(task));
      }),
    );
  });

  it("is exact on larger trees, alone or as one of several lanes", () => {
    const limits = fc.record(
      { maxDepth: fc.integer({ min: 4, max: 6 }), maxSplits: fc.integer({ min: 8, max: 18 }) },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(noisyDatasets, limits, (dataset, drawn) => {
        const task = prepareTask(dataset, { objective, ...drawn });
        const score = oracleScore(task);
        expectProven(run(task).board, score);
        // The second lane finds the claims and the witnesses that the stopped first one left.
        const team = { laneCount: 2, shared: new SharedArrayBuffer(6000) };
        run(task, { ...team, lane: 1 }, 12);
        expectProven(run(task, team).board, score);
      }),
      { numRuns: 25 },
    );
  });

  it("proves the same in three threads as in one", async () => {
    const task = prepareTask(noisyDataset(5, 64, [12, 12, 12, 2, 2], 2), { objective });
    const input = inputFor(task, { laneCount: 3 });
    const board = new Scoreboard();
    const jobs = [0, 1, 2].map((lane) => ({
      module: "bundles/pure.js",
      input: { ...input, lane },
    }));
    await supervise({ board, jobs });
    expectProven(board, run(task).board.best.score);
  });
});

describe("a run", () => {
  it("repeats itself exactly, given the seed", () => {
    const task = prepareTask(noisyDataset(2, 60, [12, 12, 12, 2, 2], 2), {});
    const { board, news } = run(task);
    expect(board.settled).toBe(true);
    expect(run(task).news).toEqual(news);
  });

  it("proves a planted tree from few of many rows", () => {
    const { board } = run(prepareTask(plantedDataset(1, 10_000, 4, 3), {}));
    expectProven(board, [7, 0]);
    expect(board.statistics.rowsUsed).toBeLessThan(500);
  });

  it("proves a tree of hundreds of splits on one column", () => {
    const rows = Array.from({ length: 3000 }, (_, at) => [at, Math.floor(at / 3) % 2]);
    expectProven(run(prepareTask(datasetOf(rows), {})).board, [999, 0]);
  });

  it("beats the greedy tree on many more columns than rows", () => {
    const task = prepareTask(noisyDataset(1, 150, Array(400).fill(1000), 2), {});
    const { board } = run(task, { lane: 1, laneCount: 2 }, 1500);
    expect(board.upperBound[0]).toBeLessThan(splitCount(greedyTree(task.instance, task)));
  });

  it.each([
    ["size", 0],
    ["size", 1],
    ["depth", 0],
  ])("beats the greedy tree for %s on many noisy rows in lane %i", (objective, lane) => {
    const task = prepareTask(noisyDataset(1, 2500, [200, 200, 200, 5], 2), { objective });
    const { board } = run(task, { lane, laneCount: lane + 1 }, 2500);
    const greedy = candidateOf(task, greedyTree(task.instance, task));
    expect(board.upperBound[0]).toBeLessThan(0.95 * greedy.score[0]);
    expect(board.settled).toBe(false);
  });
});

describe("a lane that another overtakes in the middle of a question", () => {
  it.each([5, 20, 40])("proves the same with less work, after %i checkpoints", (checkpoints) => {
    const task = prepareTask(noisyDataset(3, 72, [12, 12, 12, 2, 2], 2), { objective: "size" });
    const alone = run(task).board;
    const team = { laneCount: 2, shared: new SharedArrayBuffer(2 ** 22) };
    const board = new Scoreboard();
    let polls = 0;
    board.link = {
      publish() {},
      // The other has a board of its own, so that only its witnesses arrive.
      poll: () => ++polls === checkpoints && run(task, { ...team, lane: 1 }),
    };
    search(inputFor(task, team), board);
    expectProven(board, alone.upperBound);
    expect(board.statistics.searchNodes).toBeLessThan(0.5 * alone.statistics.searchNodes);
  });
});

describe("a team", () => {
  const pair = () => {
    const shared = new SharedArrayBuffer(4 * (1024 + 2 * 9));
    return [0, 1].map((lane) => new Team(new Int32Array(shared), lane, 2));
  };

  it("gives a key to one lane at a time", () => {
    const [first, second] = pair();
    const key = 0x1234567;
    expect([first.claim(key), first.claim(key), second.claim(key)]).toEqual([true, true, false]);
    second.release(key);
    expect(second.claim(key)).toBe(false);
    first.release(key);
    expect(second.claim(key)).toBe(true);
  });

  it("delivers the latest messages to the others, and drops those that may be overwritten", () => {
    const [sender, reader] = pair();
    for (let count = 1; count <= 10; count++) sender.send(Int32Array.of(count, -count));
    const message = new Int32Array(2);
    const received = [];
    while (reader.receive(message)) received.push(...message);
    expect(received).toEqual([8, -8, 9, -9, 10, -10]);
    expect(sender.receive(message)).toBe(false);
  });
});
