import fc from "fast-check";
import Original from "logic-solver/minisat_wrapper.js";
import { expect, it, vi } from "vitest";
import { Cadical, createModule } from "../../../src/host/cadical.js";
import { Formula } from "../../../src/sat/cnf/formula.js";
import { AutoSolver } from "../../../src/sat/solvers/auto.js";
import { CadicalSolver } from "../../../src/sat/solvers/cadical.js";
import { countersIn } from "../../../src/sat/solvers/counters.js";
import { embeddedSolver } from "../../../src/sat/solvers/embedded.js";
import { MiniSat } from "../../../src/sat/solvers/minisat.js";
import { seededRandom } from "../../../src/support/random.js";
import { OutOfMemory } from "../../../src/support/scoreboard.js";
import { pigeonholes } from "../../support/dimacs.js";

const SMALL_HEAP = 12 * 2 ** 20;
/** Too many variables for that heap. */
const MANY = 200_000;

it("reports MiniSat's full heap as an error, and prints nothing", async () => {
  const log = vi.spyOn(console, "log");
  const solver = new MiniSat(SMALL_HEAP);
  await expect(solver.solve(MANY, [])).rejects.toThrow(OutOfMemory);
  expect(log).not.toHaveBeenCalled();
});

it("moves from MiniSat to CaDiCaL with every clause when the heap is full", async () => {
  const solver = new AutoSolver(new MiniSat(SMALL_HEAP), () => embeddedSolver("cadical"));
  solver.add([1, 2]);
  solver.add([-1]);
  expect((await solver.solve(2, [])).satisfiable).toBe(true);
  expect(solver.name).toBe("minisat");
  expect((await solver.solve(MANY, [-2])).satisfiable).toBe(false);
  expect(solver.name).toBe("cadical");
  solver.dispose();
});

it.each(["minisat", "cadical"])("%s forgets assumptions after a call", async (name) => {
  const solver = await embeddedSolver(name);
  solver.add([-1, -2]);
  expect(await solver.solve(2, [1, 2])).toEqual({ satisfiable: false, core: [1, 2] });
  solver.add([3]);
  expect([...(await solver.solve(3, [2])).values]).toEqual([0, 0, 1, 1]);
  solver.dispose();
});

it("finds the very models of the asm.js MiniSat that it is translated from", async () => {
  // Near the threshold, and large enough for restarts and for deleting learned clauses.
  const VARIABLES = 170;
  const answers = new Set();
  await fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const random = seededRandom(seed);
      const literal = () => (1 + Math.floor(random() * VARIABLES)) * (random() < 0.5 ? 1 : -1);
      const [original, translated] = [new Original(), new MiniSat()];
      original.ensureVar(VARIABLES);
      await translated.solve(VARIABLES, []);
      original.solve();
      for (let count = 1; count <= 760; count++) {
        const clause = [literal(), literal(), literal()];
        original.addClause(clause);
        translated.add(clause);
        if (count % 95 !== 0) continue;
        const { satisfiable, values } = await translated.solve(VARIABLES, []);
        expect(satisfiable).toBe(original.solve());
        if (satisfiable) expect([...values]).toEqual(original.getSolution().map(Number));
        answers.add(satisfiable);
      }
    }),
    { numRuns: 12 },
  );
  expect(answers.size).toBe(2);
});

it.each(["minisat", "cadical", "auto"])(
  "%s stops at a budget of conflicts, and resumes",
  async (name) => {
    const solver = await embeddedSolver(name);
    pigeonholes(new Formula(solver), 6);
    expect(await solver.solveWithin(42, [], 50)).toBeUndefined();
    expect(solver.counters().conflicts).toBeGreaterThanOrEqual(50);
    expect(solver.counters().conflicts).toBeLessThan(70);
    expect(await solver.solveWithin(42, [], 1e6)).toEqual({ satisfiable: false, core: [] });
  },
);

it("finds in CaDiCaL's heap the counters that it prints", async () => {
  const lines = [];
  const module = await createModule({ print: (line) => lines.push(line) });
  const solver = new CadicalSolver(module, new Cadical(module, { factor: false }));
  pigeonholes(new Formula(solver), 9);
  // Enough for probing and vivification to have propagated too.
  await solver.solveWithin(90, [], 12_000);
  solver.native.printStatistics();
  expect(solver.counters()).toEqual(countersIn(lines.join("\n")));
});

it("does the very same work in a heap that an earlier MiniSat has left", async () => {
  const solvers = [];
  for (const holes of [6, 7, 6]) {
    const solver = new MiniSat();
    pigeonholes(new Formula(solver), holes);
    await solver.solve(0, []);
    solver.dispose();
    solvers.push(solver);
  }
  expect(solvers[2].counters()).toEqual(solvers[0].counters());
  expect(solvers[1].counters().conflicts).toBeGreaterThan(solvers[0].counters().conflicts);
  expect(() => solvers[0].add([1])).toThrow("disposed");
});
