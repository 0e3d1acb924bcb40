import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { shapePaths } from "../../encodings/janota.js";
import { listEncodings } from "../../encodings/registry.js";
import { decode, encodeText, readDataset, solve } from "../../src/index.js";
import { bruteForceScore } from "../../src/problem/brute-force.js";
import { prepareTask } from "../../src/problem/task.js";
import { holds, not } from "../../src/sat/cnf/literal.js";
import { embeddedSolver } from "../../src/sat/solvers/embedded.js";
import { LiveFormula } from "../../src/sat/solvers/live-formula.js";
import { instance } from "../support/cli.js";
import { datasetOf, smallDatasets } from "../support/datasets.js";

const encodings = await listEncodings();
const numbersOf = (line) => line.trim().split(/\s+/).map(Number).slice(0, -1);
const clausesOf = (text) =>
  text
    .split("\n")
    .filter((line) => /^(-?\d|h )/.test(line))
    .map((line) => numbersOf(line.replace(/^h /, "")));

describe("an annotated formula", () => {
  const data = datasetOf([
    [1, "a", "p"],
    [2, "b", "n"],
    [3, "a", "n"],
    [4, "c", "p"],
    [2, "a", "p"],
    [3, "b", "p"],
    [1, "c", "n"],
  ]);
  const plain = encodings.flatMap(({ name, objectives, countsSplits, limitsDepth }) =>
    objectives.map((objective) => ({
      encoding: name,
      objective,
      ...(limitsDepth && { maxDepth: 3 }),
      ...((countsSplits || name === "schidler") && { wcnf: "2022" }),
    })),
  );
  const constrained = [
    { maxErrors: 1, minLeaf: 2, maxLeafErrors: 0.5, maxImbalance: 3, maxColumnTests: 1 },
    { costMatrix: { p: { n: 3, p: 1 } }, fees: { x0: 0.5 }, minEntropy: 0.1, minClassSupport: 0.2 },
    { shiftBudget: 1 },
    {
      maxColumns: 1,
      monotone: { x0: "up" },
      fairColumn: "x1",
      maxGap: 0.5,
      positive: "p",
      maxErrors: 2,
    },
    {
      rules: (tree, formula) => formula.add([tree.root.yes.tests("x1"), tree.predicts({}, "p")]),
      maxSplits: 4,
    },
  ].map((problem) => ({ ...problem, maxDepth: 3, wcnf: "2022" }));

  it.each([...plain, ...constrained])(
    "explains every clause and variable for %j",
    async (options) => {
      const { text, families, variables } = await encodeText(data, {
        ...options,
        annotate: true,
        presolve: false,
      });
      expect(families.map(({ name }) => name)).not.toContain("other");
      const names = [...text.matchAll(/^c var \d+ (.*)$/gm)].map(([, name]) => name);
      expect(new Set(names).size).toBe(variables);
      // Bare indices, as in tests(2,5), are not in the user's words.
      expect(names.filter((name) => /\(\d+(,\d+)*\)/.test(name))).toEqual([]);
      expect(names.some((name) => /x0/.test(name))).toBe(true);
      const hard = clausesOf(text.replace(/^\d.*$/gm, options.wcnf ? "" : "$&"));
      expect(hard.length).toBeGreaterThan(0);
      expect(hard.filter((clause) => new Set(clause.map(Math.abs)).size < clause.length)).toEqual(
        [],
      );
    },
  );

  it("has its sizes by family in the outcome of solve, with equation numbers", async () => {
    const outcome = await solve(await readDataset(instance("weather")), { encoding: "avellaneda" });
    expect(outcome.families).toContainEqual(expect.objectContaining({ equation: "3, 4" }));
    const clauses = outcome.families.reduce((sum, family) => sum + family.clauses, 0);
    expect(clauses).toBe(outcome.statistics.clauses);
  });
});

describe.each(encodings.filter(({ name }) => name !== "hu"))("the cubes of $name", (encoding) => {
  it("cover every assignment once, and hold a tree exactly if brute force finds one", async () => {
    const limit = encoding.name === "schidler" ? { maxDepth: 2 } : { maxSplits: 4 };
    const tasks = smallDatasets({ rows: 9, conflicts: false }).filter(
      (data) => prepareTask(data, {}).instance.features.length > 1,
    );
    const property = fc.asyncProperty(
      tasks,
      fc.integer({ min: 1, max: 9 }),
      async (data, count) => {
        const encoded = await encodeText(data, {
          ...limit,
          encoding,
          cubes: count,
          presolve: false,
        });
        expect(encoded.text).toMatch(/^p inccnf$/m);
        const cubes = [...encoded.text.matchAll(/^a (.*)$/gm)].map(([, line]) => numbersOf(line));
        expect(cubes.length).toBeLessThanOrEqual(count);
        const clash = (a, b) => a.some((lit) => b.includes(-lit));
        expect(cubes.every((a) => cubes.every((b) => a === b || clash(a, b)))).toBe(true);
        const shares = cubes
          .filter((cube) => !clash(cube, cube))
          .map((cube) => 2 ** -new Set(cube).size);
        expect(shares.reduce((sum, share) => sum + share)).toBe(1);

        const solver = await embeddedSolver("minisat");
        for (const clause of clausesOf(encoded.text)) solver.add(clause);
        const answers = [];
        for (const cube of cubes) {
          const { values } = await solver.solve(encoded.variables, cube);
          const model = values && [...values].map((value, at) => (value ? at : -at)).slice(1);
          answers.push(model ? `s SATISFIABLE\nv ${model.join(" ")} 0\n` : "s UNSATISFIABLE\n");
        }
        solver.dispose();
        const { status } = await decode(encoded, { text: answers.join("") }, { encoding });
        expect(status === "infeasible").toBe(
          bruteForceScore(prepareTask(data, limit)) === undefined,
        );
        expect(status).not.toBe("unknown");
      },
    );
    await fc.assert(property, { numRuns: encoding.name === "ordered" ? 30 : 5 });
  });
});

it("writes as many cubes as are asked for", async () => {
  const { text } = await encodeText(await readDataset(instance("monk3")), {
    maxSplits: 10,
    cubes: 100,
    presolve: false,
  });
  expect(text.match(/^a /gm)).toHaveLength(100);
});

it("janota's shape clauses have a model for each shape: the Catalan numbers", async () => {
  const counts = [];
  for (let leaves = 2; leaves <= 7; leaves++) {
    const live = new LiveFormula(await embeddedSolver("minisat"));
    const lits = shapePaths(live.formula, leaves, leaves - 1).flatMap((path) => [
      ...path.goesRight,
      ...path.ended,
    ]);
    let count = 0;
    for (let values = await live.model(); values; values = await live.model(), count++)
      live.formula.add(lits.map((lit) => (holds(values, lit) ? not(lit) : lit)));
    counts.push(count);
  }
  expect(counts).toEqual([1, 2, 5, 14, 42, 132]);
});

it("bessiere finds its paper's 9 nodes on weather within depth 4", async () => {
  const outcome = await solve(await readDataset(instance("weather")), {
    encoding: "bessiere",
    maxDepth: 4,
  });
  expect(outcome).toMatchObject({ status: "optimal", objective: "size", nodes: 9 });
});
