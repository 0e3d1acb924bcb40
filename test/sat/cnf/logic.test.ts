import fc from "fast-check";
import Logic from "logic-solver";
import { expect, it } from "vitest";
import { Formula, Solver } from "../../../src/sat/cnf/index.js";

const NAMES = ["a", "b", "c", "d"];
const count = (truths) => truths.filter(Boolean).length;
const weighted = (truths) => truths.reduce((total, truth, at) => total + (truth ? at + 1 : 0), 0);

/** Per connective, how logic-solver writes it and what it means. */
const CONNECTIVES = [
  [Logic.or, (truths) => count(truths) > 0],
  [Logic.and, (truths) => count(truths) === truths.length],
  [Logic.xor, (truths) => count(truths) % 2 === 1],
  [Logic.atMostOne, (truths) => count(truths) <= 1],
  [Logic.exactlyOne, (truths) => count(truths) === 1],
  [([a]) => Logic.not(a), ([a]) => !a],
  [([a, b]) => Logic.implies(a, b), ([a, b]) => !a || b],
  [([a, b]) => Logic.equiv(a, b), ([a, b]) => a === b],
  [
    (terms) => Logic.equalBits(Logic.sum(terms), Logic.constantBits(2)),
    (truths) => count(truths) === 2,
  ],
  [
    (terms) =>
      Logic.lessThan(
        Logic.weightedSum(
          terms,
          terms.map((_, at) => at + 1),
        ),
        Logic.constantBits(4),
      ),
    (truths) => weighted(truths) < 4,
  ],
];

const atoms = fc.constantFrom(
  { term: Logic.TRUE, holds: () => true },
  { term: Logic.FALSE, holds: () => false },
  ...NAMES.flatMap((name, at) => [
    { term: name, holds: (truths) => truths[at] },
    { term: `-${name}`, holds: (truths) => !truths[at] },
    { term: at + 1, holds: (truths) => truths[at] },
  ]),
);
const over = (parts) =>
  fc
    .tuple(
      fc.constantFrom(...CONNECTIVES),
      fc.array(parts, { minLength: 2, maxLength: 5 }),
      fc.boolean(),
    )
    .map(([[write, mean], distinct, shares]) => {
      const operands = shares ? [...distinct, distinct[0]] : distinct;
      return {
        term: write(operands.map(({ term }) => term)),
        holds: (truths) => mean(operands.map(({ holds }) => holds(truths))),
      };
    });
const formulas = over(fc.oneof(atoms, over(fc.oneof(atoms, over(atoms)))));

const WAYS = {
  require: (solver, term) => solver.require(term),
  forbid: (solver, term) => solver.forbid(Logic.not(term)),
  literalOf: (solver, term) => solver.add([-solver.literalOf(Logic.not(term))]),
};

it("gives a formula of logic-solver exactly the models of its truth table", () =>
  fc.assert(
    fc.asyncProperty(
      formulas,
      formulas,
      fc.constantFrom(...Object.values(WAYS)),
      async (stated, other, state) => {
        const solver = new Solver({ solver: "minisat" });
        for (const name of NAMES) solver.variable(name);
        state(solver, stated.term);
        const found = [];
        for await (const model of solver.models()) {
          const truths = NAMES.map((name) => model.get(name));
          expect(model.evaluate(other.term)).toBe(other.holds(truths));
          found.push(truths);
        }
        const table = Array.from({ length: 16 }, (_, bits) =>
          NAMES.map((_, at) => Boolean((bits >> at) & 1)),
        );
        expect(found.sort()).toEqual(table.filter(stated.holds).sort());
      },
    ),
    { numRuns: 120 },
  ));

it("reads names and numbers from a model, and gives cores in the terms that were assumed", async () => {
  const solver = new Solver();
  const [x, y] = ["x", "y"].map((name) => Logic.variableBits(name, 4));
  solver.require(
    Logic.equalBits(Logic.sum(x, y, y), Logic.constantBits(44)),
    Logic.or("p", "q"),
    "-p",
  );
  const { model } = await solver.solve();
  expect([x, y, Logic.sum(x, y)].map((bits) => model.evaluate(bits))).toEqual([14, 15, 29]);
  expect(model.trueNames().filter((name) => !name.includes("$"))).toEqual(["q"]);
  const smaller = Logic.lessThan(y, x);
  expect((await solver.solve({ assumptions: ["q", smaller] })).core).toEqual([smaller]);
});

it("takes a sum of thousands of terms without overflowing the stack", () => {
  const formula = new Formula();
  const terms = Array.from({ length: 8000 }, (_, at) => `x${at}`);
  formula.require(Logic.lessThan(Logic.sum(terms), Logic.constantBits(9)));
  expect(formula.names.all).toHaveLength(8000);
});

it("refuses what is no term", () => {
  for (const term of [undefined, true, {}, "", Logic.constantBits(3)]) {
    expect(() => new Formula().require(term)).toThrow("formula.require: term must be");
  }
});
