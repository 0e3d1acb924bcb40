import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  atMost,
  exactlyOne,
  FALSE,
  not,
  readFormula,
  Solver,
  TRUE,
} from "../../../src/sat/cnf/index.js";
import { InputError } from "../../../src/support/errors.js";
import {
  assignments,
  clausesOver,
  costUnder,
  pigeonholes,
  satisfies,
} from "../../support/dimacs.js";
import { itNeeding } from "../../support/environment.js";

const VARIABLES = 6;
const clauses = clausesOver(VARIABLES);
const literals = fc.array(fc.integer({ min: -VARIABLES, max: VARIABLES }).filter(Boolean), {
  maxLength: 5,
});

async function listed(models, show) {
  const all = [];
  for await (const model of models) all.push(show(model));
  return all.sort();
}

const modelsOf = (hard, lits = []) =>
  assignments(VARIABLES).filter((isTrue) => satisfies(isTrue, hard) && lits.every(isTrue));

function growingFormula(options, numRuns) {
  const steps = fc.array(fc.tuple(clauses, literals), { minLength: 1, maxLength: 3 });
  const property = fc.asyncProperty(steps, fc.boolean(), async (rounds, minimalCore) => {
    const solver = new Solver(options);
    solver.grid("x", VARIABLES);
    const hard = [];
    for (const [added, assumptions] of rounds) {
      for (const clause of added) solver.add(clause);
      hard.push(...added);
      const result = await solver.solve({ assumptions, minimalCore });
      expect(result.status).toBe(
        modelsOf(hard, assumptions).length > 0 ? "satisfiable" : "unsatisfiable",
      );
      if (result.model) {
        expect(satisfies((lit) => result.model.isTrue(lit), hard)).toBe(true);
        continue;
      }
      expect(assumptions).toEqual(expect.arrayContaining(result.core));
      expect(modelsOf(hard, result.core)).toEqual([]);
      for (const spare of minimalCore ? result.core : []) {
        expect(
          modelsOf(
            hard,
            result.core.filter((lit) => lit !== spare),
          ),
        ).not.toEqual([]);
      }
    }
    solver.dispose();
  });
  return fc.assert(property, { numRuns });
}

function leastCost(options, numRuns, heaviest) {
  const weight = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: heaviest }));
  const weights = fc.array(weight, { minLength: 12, maxLength: 12 });
  const property = fc.asyncProperty(
    clauses,
    clauses,
    weights,
    literals,
    async (hard, wishes, costs, lits) => {
      const solver = new Solver(options);
      solver.grid("x", VARIABLES);
      const soft = wishes.map((clause, at) => [costs[at], clause]);
      const assumptions = lits.slice(0, 1);
      for (const clause of hard) solver.add(clause);
      for (const [cost, clause] of soft) solver.soft(clause, cost);
      const least = Math.min(
        ...modelsOf(hard, assumptions).map((isTrue) => costUnder(isTrue, soft)),
      );
      const result = await solver.minimise({ assumptions });
      if (least === Infinity) return void expect(result).toEqual({ status: "unsatisfiable" });
      expect(result).toMatchObject({ status: "optimum", cost: least });
      expect(costUnder((lit) => result.model.isTrue(lit), soft)).toBe(least);
    },
  );
  return fc.assert(property, { numRuns });
}

describe.each(["minisat", "cadical"])("on %s", (solver) => {
  it("agrees with brute force on models and cores as the formula grows", () =>
    growingFormula({ solver }, 80));

  it.each(["oll", "linear"])("finds the least cost by %s, with weights past 2^32", (maxsat) =>
    leastCost({ solver, maxsat }, 40, 2 ** 45),
  );

  it("leaves bystanders out of a core, and counts its work", async () => {
    const formula = new Solver({ solver });
    const [on, idle] = [formula.variable("on"), formula.variable("idle")];
    pigeonholes(formula, 5, on);
    expect(await formula.solve({ assumptions: [idle, on] })).toEqual({
      status: "unsatisfiable",
      core: [on],
    });
    expect(formula.counters.conflicts).toBeGreaterThan(10);
    expect(formula.counters.propagations).toBeGreaterThan(formula.counters.decisions);
  });

  it("stops at a time limit or a signal, with the event loop free, and goes on after", async () => {
    const formula = new Solver({ solver });
    const on = formula.variable("on");
    pigeonholes(formula, 14, on);
    const assumptions = [on];
    expect(await formula.solve({ assumptions, timeLimit: 0.2 })).toEqual({
      status: "unknown",
      reason: "timeout",
    });
    // The timer behind this signal runs only if the event loop does.
    const signal = AbortSignal.timeout(200);
    expect(await formula.solve({ assumptions, signal })).toEqual({
      status: "unknown",
      reason: "aborted",
    });
    expect((await formula.solve()).model.get("on")).toBe(false);
  });
});

itNeeding(
  { programs: ["cadical", "clasp"] },
  "does the same through external programs",
  async () => {
    await growingFormula({ solver: "cadical-native" }, 12);
    await leastCost({ solver: "cadical-native" }, 8, 2 ** 40);
    await leastCost({ solver: "clasp" }, 8, 1000);
  },
);

it("lists each projected model once, and leaves the solver as it was", () =>
  fc.assert(
    fc.asyncProperty(clauses, literals, async (hard, project) => {
      const solver = new Solver();
      solver.grid("x", VARIABLES);
      for (const clause of hard) solver.add(clause);
      const show = (isTrue) => project.map(isTrue).join();
      const expected = [...new Set(modelsOf(hard).map(show))].sort();
      for (let round = 0; round < 2; round++) {
        const models = solver.models({ project });
        expect(await listed(models, (model) => show((lit) => model.isTrue(lit)))).toEqual(expected);
      }
    }),
    { numRuns: 30 },
  ));

it("projects on named variables by default, so that auxiliary ones repeat no model", async () => {
  const solver = new Solver();
  exactlyOne(solver, solver.grid("seat", 8).all);
  atMost(solver, solver.grid("lamp", 4).all, 2);
  expect(await listed(solver.models(), String)).toHaveLength(8 * 11);
  expect(await listed(solver.models({ project: ["lamp"] }), String)).toHaveLength(11);
});

it("throws when a list of models is cut short, so that it cannot pass for complete", async () => {
  const solver = new Solver();
  solver.grid("x", 60);
  await expect(listed(solver.models({ timeLimit: 0.2 }), String)).rejects.toThrow("time limit");
});

it("keeps the best model of a minimisation that is stopped", async () => {
  const solver = new Solver();
  const on = solver.variable("on");
  pigeonholes(solver, 14, on);
  solver.soft([on], 7);
  const controller = new AbortController();
  const result = await solver.minimise({
    signal: controller.signal,
    onModel: () => controller.abort(),
  });
  expect(result).toMatchObject({
    status: "satisfiable",
    cost: 7,
    lowerBound: 0,
    reason: "aborted",
  });
});

it("answers calls that overlap, and many solvers that are never disposed of", async () => {
  const solvers = Array.from({ length: 11 }, () => new Solver({ solver: "minisat" }));
  for (const solver of [...solvers, solvers[0]]) {
    solver.require("a");
    const results = await Promise.all(
      [["a", TRUE], ["-a"], [FALSE]].map((assumptions) => solver.solve({ assumptions })),
    );
    expect(results.map(({ core }) => core)).toEqual([undefined, ["-a"], [FALSE]]);
  }
});

it("solves a file, under the file's own numbers", async () => {
  const solver = new Solver();
  await readFormula({ text: "p wcnf 4 3 9\n9 1 3 0\n2 -1 0\n5 -3 0\n" }, solver);
  expect(solver.fresh()).toBe(5);
  expect((await solver.minimise()).cost).toBe(2);
  expect((await solver.minimise({ assumptions: [not(1)] })).cost).toBe(5);
});

it("takes none of a file's variables for its empty soft clause", async () => {
  const solver = new Solver();
  await readFormula({ text: "3 0\nh 1 0\n" }, solver);
  expect(await solver.minimise()).toMatchObject({ status: "optimum", cost: 3 });
});

it("names what a caller misused", async () => {
  expect(() => new Solver("cadical")).toThrow(InputError);
  await expect(new Solver({ solver: "nope" }).solve()).rejects.toThrow("must be one of");
  const solver = new Solver();
  await expect(solver.solve([1])).rejects.toThrow("{ assumptions");
  await expect(solver.solve({ assumptions: 1 })).rejects.toThrow("assumptions must be");
  await expect(solver.solve({ assumptions: [3] })).rejects.toThrow("3 is not a literal");
  await expect(solver.solve({ timeLimit: -1 })).rejects.toThrow(InputError);
  await expect(solver.models({ project: ["y"] }).next()).rejects.toThrow('named "y"');
});
