import { describe, expect, it } from "vitest";
import { listEncodings, loadEncoding } from "../../encodings/registry.js";
import { selectRows } from "../../src/data/dataset.js";
import { checkSupport, questionOf } from "../../src/engines/sat/question.js";
import { readDataset } from "../../src/index.js";
import { OBJECTIVES } from "../../src/problem/problem.js";
import { prepareTask } from "../../src/problem/task.js";
import { Formula } from "../../src/sat/cnf/formula.js";
import { range } from "../../src/support/numbers.js";
import { seededRandom, shuffled } from "../../src/support/random.js";
import { instance } from "../support/cli.js";
import { benchmarkData, itNeeding } from "../support/environment.js";
import { satBoard } from "../support/sat.js";

const encodings = await listEncodings();

async function scoreOf(dataset, problem, encoding) {
  const board = await satBoard(prepareTask(dataset, problem), { encoding, solver: "auto" });
  expect(board.settled).toBe(true);
  return board.best.score;
}

describe("the papers' references", () => {
  it.each([
    { name: "weather", encoding: "alos", objective: "size", nodes: 9 },
    { name: "weather", encoding: "narodytska", objective: "size", nodes: 9 },
    { name: "weather", encoding: "avellaneda", objective: "size", nodes: 9 },
    { name: "weather", encoding: "bessiere", objective: "depth-size", nodes: 9 },
    { name: "mux6", encoding: "alos", objective: "size", nodes: 15 },
    { name: "monk1", encoding: "narodytska", objective: "size", nodes: 13 },
  ])("$name has $nodes nodes by $encoding", async ({ name, encoding, objective, nodes }) => {
    const problem = { objective, maxSplits: 8 };
    const score = await scoreOf(await readDataset(instance(name)), problem, encoding);
    expect(2 * score[objective === "size" ? 0 : 1] + 1).toBe(nodes);
  });

  itNeeding({ data: true }, "mouse has 15 nodes at depth 4 by avellaneda", async () => {
    const mouse = await readDataset(benchmarkData("inferdt/mouse.csv"));
    expect(await scoreOf(mouse, { objective: "depth-size" }, "avellaneda")).toEqual([4, 7]);
  });
});

describe.each(["iris", "balance-scale"])("on a sample of %s", (name) => {
  it.each(OBJECTIVES)("all encodings agree on %s", async (objective) => {
    const whole = await readDataset(instance(name));
    const count = name === "iris" ? 20 : 12;
    const sample = selectRows(
      whole,
      shuffled(whole.labels.keys(), seededRandom(1)).slice(0, count),
    );
    const problem = {
      objective,
      ...{ errors: { maxDepth: 2 }, size: { maxSplits: 5 } }[objective],
    };
    const scores = [];
    for (const encoding of encodings.filter(({ objectives }) => objectives.includes(objective))) {
      scores.push(String(await scoreOf(sample, problem, encoding)));
    }
    expect(scores.length).toBeGreaterThanOrEqual(3);
    expect(new Set(scores).size).toBe(1);
  });
});

function sizeOf(encoding, dataset, frame, rows, given) {
  const task = prepareTask(dataset, { objective: encoding.objectives[0] });
  const counts = { countSplits: encoding.countsSplits, countLevels: false };
  const question = questionOf(task, checkSupport(encoding, task, given), frame, counts);
  const formula = new Formula();
  const encoder = encoding.build(formula, question);
  for (const row of shuffled(range(task.instance.rowCount), seededRandom(0)).slice(0, rows)) {
    encoder.addRow(row);
  }
  return { ...formula.size, estimate: encoding.estimateLiterals(question, rows) };
}

describe.each(encodings.filter(({ name }) => name !== "ordered"))(
  "the size of $name",
  (encoding) => {
    it("is estimated within a factor of 2", async () => {
      const variants = Object.entries(encoding.options ?? {}).map(([key, all]) => ({
        [key]: all[1],
      }));
      for (const name of ["iris", "mux6"]) {
        const dataset = await readDataset(instance(name));
        for (const [depth, splits, rows] of [
          [2, 3, 40],
          [4, 10, 10],
        ]) {
          for (const given of [{}, ...variants]) {
            const { literals, estimate } = sizeOf(
              encoding,
              dataset,
              { depth, splits },
              rows,
              given,
            );
            const ratio = Math.max(estimate / literals, literals / estimate);
            expect(ratio, `${name}, depth ${depth}, ${JSON.stringify(given)}`).toBeLessThan(2);
          }
        }
      }
    });
  },
);

it.each([
  ["alos", { pruning: "off" }],
  ["avellaneda", { atMostOne: "ladder" }],
])("%s writes fewer clauses with %o", async (name, given) => {
  const [encoding, dataset] = [await loadEncoding(name), await readDataset(instance("monk1"))];
  const clausesWith = (options) =>
    sizeOf(encoding, dataset, { depth: 3, splits: 7 }, 0, options).clauses;
  expect(clausesWith(given)).toBeLessThan(clausesWith({}));
});
