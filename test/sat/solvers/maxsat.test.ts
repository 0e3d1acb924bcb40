import fc from "fast-check";
import { expect, it } from "vitest";
import { weightOf } from "../../../src/sat/cnf/literal.js";
import { GrowingSum, minimiser } from "../../../src/sat/solvers/maxsat.js";
import { liveFormula, settingsOf } from "../../support/models.js";

const VARIABLES = 6;
const literal = fc
  .tuple(fc.integer({ min: 1, max: VARIABLES }), fc.constantFrom(1, -1))
  .map(([v, sign]) => v * sign);
const clause = (minLength) => fc.array(literal, { minLength, maxLength: 3 });
const batch = fc.record({
  hard: fc.array(clause(2), { maxLength: 6 }),
  soft: fc.array(fc.tuple(clause(0), fc.constantFrom(1, 1, 2, 5, 40)), {
    maxLength: 14,
    size: "max",
  }),
});

function leastCost(batches) {
  const costs = settingsOf(VARIABLES).map((setting) => {
    const fails = (lits) => !lits.some((lit) => setting[Math.abs(lit) - 1] === lit > 0);
    if (batches.some(({ hard }) => hard.some(fails))) return Infinity;
    return batches
      .flatMap(({ soft }) => soft)
      .reduce((sum, [lits, weight]) => sum + (fails(lits) ? weight : 0), 0);
  });
  return Math.min(...costs);
}

it.each([
  ["linear", "minisat"],
  ["linear", "cadical"],
  ["oll", "cadical"],
])("%s search on %s finds the optimum while the formula grows", async (algorithm, solver) => {
  await fc.assert(
    fc.asyncProperty(fc.array(batch, { minLength: 1, maxLength: 3 }), async (batches) => {
      const live = await liveFormula(solver);
      live.formula.grid("x", VARIABLES);
      const bounds = [0];
      const search = minimiser(new GrowingSum(live, live.penalties), algorithm, (bound) =>
        bounds.push(bound),
      );
      const waiting = [...batches];
      let best = Infinity;
      for (let values = await search.next(best); values; values = await search.next(best)) {
        const more = waiting.shift();
        if (!more) best = Math.min(best, weightOf(values, live.penalties));
        for (const lits of more?.hard ?? []) live.formula.add(lits);
        for (const [lits, weight] of more?.soft ?? []) live.formula.soft(lits, weight);
      }
      expect(best).toBe(leastCost(batches));
      expect(Math.max(...bounds)).toBeLessThanOrEqual(best);
      live.solver.dispose();
    }),
    { numRuns: 150 },
  );
});
