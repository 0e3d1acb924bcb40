import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { CARDINALITY_METHODS } from "../../../src/sat/cnf/formula.js";
import {
  atLeast,
  atMost,
  atMostOne,
  exactly,
  exactlyOne,
  not,
  Totalizer,
  WeightedSum,
} from "../../../src/sat/cnf/index.js";
import { liveFormula, modelsOver, settingsOf } from "../../support/models.js";

const INPUTS = 5;
const total = (setting, weights) =>
  weights.reduce((sum, weight, at) => sum + (setting[at] ? weight : 0), 0);

async function withInputs(count, check) {
  const live = await liveFormula();
  await check(live, live.formula.grid("x", count).row());
  live.solver.dispose();
}

describe.each(CARDINALITY_METHODS)("the %s", (method) => {
  it("has exactly the right models when constraints share one formula", async () => {
    const constraint = fc.record({
      relation: fc.constantFrom("atMost", "atLeast", "exactly"),
      terms: fc.array(fc.tuple(fc.nat(INPUTS - 1), fc.boolean(), fc.nat(4)), { maxLength: 6 }),
      bound: fc.integer({ min: -1, max: 9 }),
      guard: fc.option(fc.nat(INPUTS - 1)),
    });
    const holds = (setting, { relation, terms, bound, guard }) => {
      const sum = total(
        terms.map(([at, sign]) => setting[at] === sign),
        terms.map((term) => term[2]),
      );
      const met = { atMost: sum <= bound, atLeast: sum >= bound, exactly: sum === bound }[relation];
      return met || (guard !== null && !setting[guard]);
    };
    await fc.assert(
      fc.asyncProperty(fc.array(constraint, { minLength: 1, maxLength: 3 }), (constraints) =>
        withInputs(INPUTS, async (live, x) => {
          for (const { relation, terms, bound, guard } of constraints) {
            const summands = terms.map(([at, sign, weight]) => ({
              lit: sign ? x[at] : not(x[at]),
              weight,
            }));
            ({ atMost, atLeast, exactly })[relation](live.formula, summands, bound, {
              method,
              when: x[guard],
            });
          }
          const expected = settingsOf(INPUTS).filter((setting) =>
            constraints.every((each) => holds(setting, each)),
          );
          expect(await modelsOver(live, x)).toEqual(expected);
        }),
      ),
    );
  });

  it.each([
    [4, 0, 1],
    [4, 2, 11],
    [4, 4, 16],
    [4, 9, 16],
    [4, -1, 0],
    [0, 0, 1],
    [0, 3, 1],
    [0, -1, 0],
  ])("leaves %i literals under the bound %i with %i models", (count, bound, models) =>
    withInputs(count, async (live, x) => {
      atMost(live.formula, x, bound, { method });
      expect(await modelsOver(live, x)).toHaveLength(models);
    }),
  );

  it("bounds a sum that grows, whatever its weights", async () => {
    const weights = fc.array(fc.constantFrom(1, 2, 3, 7, 2 ** 40), {
      minLength: INPUTS,
      maxLength: INPUTS,
    });
    const bounds = fc.constantFrom(0, 1, 2, 5, 9, 2 ** 40, 2 ** 40 + 3);
    await fc.assert(
      fc.asyncProperty(weights, bounds, fc.nat(INPUTS), (each, bound, early) =>
        withInputs(INPUTS, async (live, x) => {
          const terms = x.map((lit, at) => ({ lit, weight: each[at] }));
          const sum = new WeightedSum(live.formula, terms.slice(0, early), bound + 2, method);
          const before = sum.exceeds(bound);
          sum.add(terms.slice(early));
          for (const [excess, counted] of [
            [before, each.slice(0, early)],
            [sum.exceeds(bound), each],
          ]) {
            const expected = settingsOf(INPUTS).filter(
              (setting) => total(setting, counted) <= bound,
            );
            expect(await modelsOver(live, x, [not(excess)])).toEqual(expected);
          }
        }),
      ),
      { numRuns: 40 },
    );
  });
});

it.each([0, 1, 2, 5, 6, 8])("allows at most one, or exactly one, of %i literals", async (count) => {
  for (const [constrain, models] of [
    [atMostOne, count + 1],
    [exactlyOne, count],
  ]) {
    await withInputs(count, async (live, x) => {
      constrain(live.formula, x);
      expect(await modelsOver(live, x)).toHaveLength(models);
    });
  }
});

it("grows a totalizer's inputs and bound in any order", async () => {
  const steps = fc.array(fc.tuple(fc.nat(3), fc.integer({ min: -1, max: 6 })), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(steps, (plan) =>
      withInputs(INPUTS, async (live, x) => {
        const totalizer = new Totalizer(live.formula);
        let used = 0;
        for (const [more, bound] of plan) {
          totalizer.add(x.slice(used, used + more));
          used = Math.min(INPUTS, used + more);
          const expected = settingsOf(INPUTS).filter(
            (setting) => total(setting, Array(used).fill(1)) <= bound,
          );
          expect(await modelsOver(live, x, [not(totalizer.exceeds(bound))])).toEqual(expected);
        }
      }),
    ),
    { numRuns: 50 },
  );
});
