import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { listEncodings } from "../../../encodings/registry.js";
import { Walk } from "../../../src/engines/sat/improve/walk.js";
import { proveBySat } from "../../../src/engines/sat/prove.js";
import { TEAM_BYTES } from "../../../src/engines/sat/team.js";
import { readDataset, solve } from "../../../src/index.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { prepareTask } from "../../../src/problem/task.js";
import { seedBoard } from "../../../src/run/first-tree.js";
import { seededRandom } from "../../../src/support/random.js";
import { Scoreboard } from "../../../src/support/scoreboard.js";
import { instance } from "../../support/cli.js";
import { datasetOf, noiseRows, smallDatasets, smallProblems } from "../../support/datasets.js";
import { satBoard, satContext } from "../../support/sat.js";

const tasksFor = ({ objectives, limitsDepth, countsSplits, growth }, rows) =>
  fc.constantFrom(...objectives).chain((objective) =>
    fc
      .tuple(smallDatasets({ rows, conflicts: objective === "errors" }), smallProblems(objective))
      .map(([data, { maxDepth, maxSplits, ...problem }]) =>
        prepareTask(data, {
          ...problem,
          maxDepth: limitsDepth ? maxDepth : undefined,
          maxSplits: countsSplits || growth === "splits" ? maxSplits : undefined,
        }),
      )
      .filter((task) => task.maxSplits > 1),
  );

async function seeded(task) {
  const board = new Scoreboard();
  await seedBoard(task, board);
  return board;
}

describe.each(await listEncodings())("$name", (encoding) => {
  const [rows, numRuns] = encoding.name === "ordered" ? [12, 80] : [7, 12];

  it("equals brute force in any order of formulas", async () => {
    const orders = fc.constantFrom("ascending", "descending", "bisecting");
    const holds = fc.asyncProperty(tasksFor(encoding, rows), orders, async (task, formulaOrder) => {
      const board = await satBoard(task, { encoding, formulaOrder, board: await seeded(task) });
      expect(board.settled).toBe(true);
      expect(board.best?.score).toEqual(bruteForceScore(task));
    });
    await fc.assert(holds, { numRuns });
  });

  it("equals brute force when a team deals out the cubes", async () => {
    const holds = fc.asyncProperty(tasksFor(encoding, rows), async (task) => {
      // The members take turns at each `await`.
      const [board, shared] = [new Scoreboard(), new SharedArrayBuffer(TEAM_BYTES)];
      const member = async (at) => {
        const team = { member: at, size: 3, shared };
        await proveBySat(await satContext(task, { encoding, board, team, seed: at }));
      };
      await Promise.all([0, 1, 2].map(member));
      expect(board.settled).toBe(true);
      expect(board.best?.score).toEqual(bruteForceScore(task));
    });
    await fc.assert(holds, { numRuns: numRuns / 2 });
  });
});

describe("local improvement", () => {
  const noise = datasetOf(noiseRows(60));

  it.each([
    [{ objective: "size" }],
    [{ objective: "depth" }],
    [{ objective: "size", minLeaf: 1, maxColumns: 10 }],
  ])("betters the greedy tree for %j", async (problem) => {
    const task = prepareTask(noise, problem);
    const board = await seeded(task);
    const [greedy] = board.upperBound;
    const walk = new Walk(await satContext(task, { board }), seededRandom(0));
    for (let step = 0; step < 300 && board.upperBound[0] === greedy; step++) await walk.step();
    expect(board.upperBound[0]).toBeLessThan(greedy);
  });

  it("finds a first tree where the greedy one is too deep", async () => {
    const task = prepareTask(noise, { maxDepth: 5 });
    const board = await seeded(task);
    expect(board.best).toBeUndefined();
    const walk = new Walk(await satContext(task, { board }), seededRandom(0));
    for (let step = 0; step < 500 && !board.best; step++) await walk.step();
    expect(board.best).toBeDefined();
  });

  it.each([
    [{ objective: "size" }, 22],
    [{ objective: "depth-size" }, 26],
    [{ objective: "errors", maxDepth: 2 }, 50],
  ])(
    "leaves the optimum for %j as the search has it, on two threads too",
    async (problem, rows) => {
      const data = datasetOf(noiseRows(rows));
      const { cost, splits } = await solve(data, { ...problem, engine: "search", threads: 1 });
      for (const threads of [1, 2]) {
        const outcome = await solve(data, { ...problem, engine: "sat", threads });
        expect(outcome).toMatchObject({ status: "optimal", cost, splits });
        expect(outcome.statistics.conflicts).toBeGreaterThan(0);
      }
    },
  );

  it("is refused where the solver is not in the engine's thread", async () => {
    const [encoding] = await listEncodings();
    const refusal = solve(await readDataset(instance("weather")), { encoding, improve: "on" });
    await expect(refusal).rejects.toThrow(/--improve needs/);
  });
});
