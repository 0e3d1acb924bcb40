import { createRequire } from "node:module";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ordered } from "../../../encodings/ordered/ordered.js";
import { leastModel } from "../../../src/compare/conformance/trial.js";
import { job as boundBySearch } from "../../../src/engines/search/errors/column-sets.js";
import { decode, encode, readDataset, solve } from "../../../src/index.js";
import { wholeTreeFaults } from "../../../src/problem/constraints/whole-tree/audit.js";
import { candidateOf } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { verifiedFigures } from "../../../src/problem/verify.js";
import { buildWhole } from "../../../src/run/export/build.js";
import { optimumQuestion } from "../../../src/run/export/plan.js";
import { problemOf } from "../../../src/run/sat-plan.js";
import { Assignment, atMost, not } from "../../../src/sat/cnf/index.js";
import { embeddedSolver } from "../../../src/sat/solvers/embedded.js";
import { LiveFormula } from "../../../src/sat/solvers/live-formula.js";
import { isBelow, Scoreboard } from "../../../src/support/scoreboard.js";
import { testsOf, treeOf } from "../../../src/tree/tree.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { bitRows, datasetOf, smallDatasets } from "../../support/datasets.js";
import { satBoard } from "../../support/sat.js";
import {
  bestScore,
  labelFor,
  obeys,
  rowsOf,
  testsOn,
  treesOfSize,
} from "./whole-tree-reference.js";

const Logic = createRequire(import.meta.url)("logic-solver");

const limits = fc.oneof(
  ...[
    { objective: "errors", maxSplits: 3 },
    { objective: "errors", maxSplits: 3, maxDepth: 2 },
    { objective: "size", maxSplits: 3, maxErrors: 2 },
    { objective: "size", maxSplits: 3 },
    { objective: "depth-size", maxSplits: 3 },
  ].map((each) => fc.constant(each)),
);

const casesOf = (rulesFor, classes = 2) =>
  limits.chain((limit) =>
    smallDatasets({ rows: 8, classes, conflicts: limit.objective === "errors" })
      .filter((data) => data.classes.length === classes && data.columns.length > 1)
      .filter((data) => [3, 4, 5].includes(testsOn(data).length + 2 * (classes - 2)))
      .map((data) => [data, rulesFor(data)])
      .filter(([, rules]) => rules)
      .chain(([data, rules]) => rules.map((given) => [data, { ...limit, ...given }])),
  );

const RULES = {
  "--max-columns": () => fc.record({ maxColumns: fc.nat(2) }),
  "--monotone": ({ columns, classes }) => {
    const names = columns.filter(({ kind }) => kind === "numeric").map(({ name }) => name);
    const directions = () =>
      fc.dictionary(fc.constantFrom(...names), fc.constantFrom("up", "down"), { minKeys: 1 });
    return (
      names.length > 0 &&
      fc.record({ monotone: directions(), positive: fc.constantFrom(...classes) })
    );
  },
  "--fair-column": ({ columns, labels }) =>
    new Set(columns[0].codes.filter((_, row) => labels[row] === 1)).size > 1 &&
    fc.constantFrom(0, 0.25, 0.5).map((maxGap) => ({ fairColumn: "x0", positive: "1", maxGap })),
};

async function exportedOptimum(task) {
  const question = optimumQuestion(task, ordered, {}, undefined);
  if (question.splits === 0) return candidateOf(task, { label: 0 });
  const live = new LiveFormula(await embeddedSolver("minisat"));
  Array.from(buildWhole(live.formula, ordered, question, true));
  const values = await leastModel(live);
  live.solver.dispose();
  return (
    values &&
    candidateOf(task, ordered.decode(new Assignment(live.formula.names, values), question))
  );
}

/** Solves in-process and through the WCNF, and compares both with brute force. */
async function expectBest(data, options, also) {
  const task = prepareTask(data, await problemOf(data, options));
  const board = await satBoard(task, { incremental: options.maxErrors === undefined });
  expect(board.settled).toBe(true);
  const expected = bestScore(data, options, also);
  for (const found of [board.best, await exportedOptimum(task)]) {
    const unit = options.objective === "errors" ? task.scale : 1;
    expect(found && [found.score[0] / unit, found.score[1]]).toEqual(expected);
    if (found)
      expect(obeys(data, verifiedFigures(data, task, found).tree.root, options)).toBe(true);
  }
}

describe.each(Object.entries(RULES))("%s", (_, rulesFor) => {
  it("equals brute force, in-process and exported", async () => {
    const holds = fc.asyncProperty(casesOf(rulesFor), ([data, problem]) =>
      expectBest(data, problem),
    );
    await fc.assert(holds, { numRuns: 30 });
  });

  it("gets true bounds from the search, which alone settles a limit on columns", () => {
    const forErrors = casesOf(rulesFor).filter(([, { objective }]) => objective === "errors");
    const holds = fc.property(forErrors, ([data, problem]) => {
      const [task, board] = [prepareTask(data, problem), new Scoreboard()];
      boundBySearch({ task, cacheBytes: 1e6 }, board);
      const [errors, splits] = bestScore(data, problem);
      expect(isBelow([errors * task.scale, splits], board.lowerBound)).toBe(false);
      if ("maxColumns" in problem) expect(board.settled).toBe(true);
    });
    fc.assert(holds, { numRuns: 40 });
  });

  it("is audited as its definition says", () => {
    const verdicts = new Set();
    const holds = fc.property(casesOf(rulesFor), fc.nat(36), ([data, problem], offset) => {
      const trees = [...treesOfSize(testsOn(data), data.classes, 3)];
      for (const root of trees.filter((_, at) => at % 97 === offset)) {
        const faultless = wholeTreeFaults(data, problem, treeOf(data, root)).length === 0;
        expect(faultless).toBe(obeys(data, root, problem));
        verdicts.add(faultless);
      }
    });
    fc.assert(holds, { numRuns: 10 });
    expect(verdicts.size).toBe(2);
  });
});

it("compares rates exactly when the weights are too fine to count", async () => {
  const holds = fc.asyncProperty(casesOf(RULES["--fair-column"]), ([data, problem]) => {
    const weights = data.weights.map((weight, row) => weight * 1000 + row);
    return expectBest({ ...data, weights }, problem);
  });
  await fc.assert(holds, { numRuns: 8 });
});

describe("your own rules", () => {
  const column = fc.constantFrom("x0", "x1");
  const node = fc.array(fc.constantFrom("yes", "no"), { maxLength: 2 });
  const nodeOf = (root, path) => path.reduce((at, answer) => at?.[answer], root);
  const madeUp = ({ columns }) =>
    fc.record(
      Object.fromEntries(
        columns.map(({ name, kind }) => [
          name,
          kind === "numeric" ? fc.constantFrom(-1, 0.4, 1.2, 9) : fc.constantFrom("a", "z"),
        ]),
      ),
      { requiredKeys: [] },
    );
  /** Each says one fact twice: in the vocabulary, and of a finished tree. */
  const facts = (data) =>
    fc.oneof(
      node.map((path) => [
        (tree) => nodeOf(tree.root, path).splits,
        (root) => !!nodeOf(root, path)?.test,
      ]),
      fc
        .tuple(node, column)
        .map(([path, name]) => [
          (tree) => nodeOf(tree.root, path).tests(name),
          (root) => nodeOf(root, path)?.test?.column === name,
        ]),
      column.map((name) => [
        (tree) => tree.uses(name),
        (root) => testsOf(root).some((test) => test.column === name),
      ]),
      madeUp(data).map((row) => [
        (tree) => tree.predicts(row, "1"),
        (root) => labelFor(root, row) === "1",
      ]),
      fc
        .nat(data.labels.length - 1)
        .map((row) => [
          (tree) => tree.isRight(row),
          (root) => labelFor(root, rowsOf(data)[row]) === data.classes[data.labels[row]],
        ]),
    );
  const rulesFor = (data) =>
    fc
      .array(fc.array(fc.tuple(facts(data), fc.boolean()), { minLength: 1, maxLength: 2 }), {
        minLength: 1,
        maxLength: 3,
      })
      .map((clauses) => ({ clauses }));

  it.each([2, 3])("equal brute force with %i classes, in-process and exported", async (classes) => {
    const holds = fc.asyncProperty(
      casesOf(rulesFor, classes),
      ([data, { clauses, ...problem }]) => {
        const rules = (tree, formula) => {
          for (const clause of clauses)
            formula.add(clause.map(([[say], sign]) => (sign ? say(tree) : not(say(tree)))));
        };
        const also = (root) =>
          clauses.every((clause) => clause.some(([[, is], sign]) => is(root) === sign));
        return expectBest(data, { ...problem, rules }, also);
      },
    );
    await fc.assert(holds, { numRuns: classes === 2 ? 40 : 10 });
  });

  it("may be sums and logic-solver formulas, and name rows as they were given", async () => {
    const data = datasetOf(
      [
        [0, 0, "a"],
        [0, 0, "a"],
        [0, 1, "b"],
        [1, 0, "b"],
        [1, 1, "a"],
      ],
      [0, 3, 1, 2, 4],
    );
    const rules = (tree, formula) => {
      atMost(
        formula,
        tree.nodes.map(({ splits }) => splits),
        1,
      );
      formula.require(Logic.xor("free", tree.isRight(2)), Logic.not("free"));
    };
    const outcome = await solve(data, { objective: "errors", maxDepth: 2, rules });
    expect(outcome).toMatchObject({ status: "optimal", errors: 5, statistics: { engine: "sat" } });
    expect(labelFor(outcome.tree.root, { x0: 0, x1: 1 })).toBe("b");
  });

  it("come from a module, and travel in the decoding file", async () => {
    const cwd = scratchFolder({
      "r.mjs": 'export default (tree, f) => f.add([tree.root.tests("windy")]);',
    });
    const args = [instance("weather"), "--rules", "r.mjs", "--max-depth", "4"];
    expect(runCli(["solve", ...args, "--json"], { cwd }).json().tree.root.test.column).toBe(
      "windy",
    );
    const file = join(cwd, "f.cnf");
    await encode(await readDataset(instance("weather")), file, {
      maxDepth: 4,
      rules: join(cwd, "r.mjs"),
    });
    const { tree } = await decode(file, { text: runCli(["sat", file]).stdout });
    expect(tree.root.test.column).toBe("windy");
  });

  it.each([
    [(tree) => tree.uses("age"), /--rules: test has no column "age"/],
    [(tree) => tree.nodes, /needs --max-depth or --max-splits/],
    [(tree) => tree.isRight(4), /position from 0 to 3, not 4/],
    [(tree) => tree.predicts({ x0: "high" }, "1"), /"x0" must be a number/],
    [(tree, formula) => formula.soft([tree.root.splits]), /cannot be a soft clause/],
    [(tree) => tree.roots.splits, /--rules: TypeError/],
  ])("are refused with the cause: %#", async (rules, message) => {
    await expect(solve(bitRows("00:0 01:1 10:1 11:0"), { rules })).rejects.toThrow(message);
  });
});

it("takes a categorical column with an order as monotone", async () => {
  const csv = "size,y\nsmall,n\nmedium,p\nmedium,p\nlarge,n\nhuge,p\n";
  const order = { size: ["small", "medium", "large", "huge"] };
  const data = await readDataset(join(scratchFolder({ "d.csv": csv }), "d.csv"), { order });
  const options = { objective: "errors", maxDepth: 3, positive: "p" };
  expect((await solve(data, { ...options, monotone: { size: "up" } })).errors).toBe(1);
  expect((await solve(data, { ...options, monotone: { size: "down" } })).errors).toBe(2);
  const { tree } = await solve(data);
  expect(wholeTreeFaults(data, { monotone: { size: "up" }, positive: "p" }, tree)).toHaveLength(1);
});

it("proves that no pure tree keeps the rules, without trying every size", async () => {
  const data = await readDataset(instance("tic-tac-toe"));
  expect((await solve(data, { maxColumns: 7 })).status).toBe("infeasible");
  const rows = Array.from({ length: 200 }, (_, at) => [at % 20, at % 23, Number(at % 7 < 3)]);
  const monotone = { x0: "up", x1: "down" };
  expect((await solve(datasetOf(rows), { monotone, positive: "1" })).status).toBe("infeasible");
});

it.each([
  [{ monotone: { x0: "up" } }, /--monotone needs --positive/],
  [{ monotone: { x1: "up" }, positive: "p" }, /"x1" is categorical/],
  [{ fairColumn: "x1", positive: "p" }, /needs --max-gap/],
  [{ positive: "p" }, /--positive needs/],
  [{ maxColumns: 1, engine: "search" }, /cannot honour --max-columns/],
  [{ maxColumns: 1, encoding: "alos" }, /alos encoding cannot honour --max-columns/],
])("refuses %j", async (options, message) => {
  const data = datasetOf([
    [0, "a", "p"],
    [1, "b", "p"],
    [2, "a", "n"],
  ]);
  await expect(solve(data, options)).rejects.toThrow(message);
});
