import fc from "fast-check";
import { expect, it } from "vitest";
import { parseSolverOutput } from "../../../src/sat/cnf/index.js";
import { InputError } from "../../../src/support/errors.js";

const parse = (text) => parseSolverOutput(text, 3, "out");
const Z3 =
  "sat\n(define-fun k!3 () Bool\n  true)\n(define-fun k!2 () Bool\n  false)\n(define-fun k!1 () Bool\n  true)\n4\n";

const ANSWERS = [
  ["a competition model", "c hello\ns SATISFIABLE\nv 1 -2\nv 3 0\n", "satisfiable"],
  ["Windows line ends", "s SATISFIABLE\r\nv 1 -2 3 0\r\n", "satisfiable"],
  ["MiniSat's result file", "SAT\n1 -2 3 0\n", "satisfiable"],
  ["a partial model", "s SATISFIABLE\nv 3 1 0\n", "satisfiable"],
  ["literals without a closing 0", "o 4\ns OPTIMUM FOUND\nv 1 -2 3\n", "optimum"],
  ["bits", "o 9\no 4\ns OPTIMUM FOUND\nv 101\n", "optimum"],
  ["spaced bits", "s OPTIMUM FOUND\no 4\nv 1 0 1\n", "optimum"],
  ["the last of clasp's models", "v -1 2 3 0\no 9\nv 1 -2 3 0\no 4\ns OPTIMUM FOUND\n", "optimum"],
  ["the best model of a stopped solver", "v 1 -2 3 0\no 4\ns UNKNOWN\n", "satisfiable"],
  ["Z3's definitions", Z3, "optimum"],
];

it.each(ANSWERS)("reads %s", (_, text, status) => {
  const answer = parse(text);
  expect(answer.status).toBe(status);
  expect([1, 2, 3].filter((variable) => answer.values[variable] === 1)).toEqual([1, 3]);
  if (status === "optimum") expect(answer.cost).toBe(4);
});

it.each([
  ["s UNSATISFIABLE\n", "unsatisfiable"],
  ["UNSAT\n", "unsatisfiable"],
  ["INDET\n", "unknown"],
  ["c UNKNOWN\n", "unknown"],
  ["o 7\ns UNKNOWN\n", "unknown"],
])("reads %j as %s", (text, status) => {
  expect(parse(text)).toEqual({ status });
});

it.each([
  ["", "no status line"],
  ["c UNSATISFIABLE\n", "no status line"],
  ["s UNSATISF", "line 1"],
  ["s SATISFIABLE\n", "no model"],
  ["s SATISFIABLE\nv 1 -2", "cut short"],
  ["s SATISFIABLE\nv 1\nv -2\n", "cut short"],
  ["s OPTIMUM FOUND\nv 10\n", "2 bits for 3"],
  ["s SATISFIABLE\nv 1 -2 9 0\n", "another formula"],
  ["s SATISFIABLE\nv 1 -1 0\n", "twice"],
  ["s SATISFIABLE\nv 1 x 0\n", "not a literal"],
  ["s SATISFIABLE\ns UNSATISFIABLE\n", "several answers"],
  ["v 1 2 3 0\ns UNSATISFIABLE\n", "yet gives a model"],
  [Z3.slice(0, -3), "cut short"],
])("refuses %j", (text, cause) => {
  expect(() => parse(text)).toThrow(InputError);
  expect(() => parse(text)).toThrow(cause);
});

it("never reads a damaged model as unsatisfiable, and never crashes", () => {
  const damage = fc.tuple(
    fc.nat(60),
    fc.nat(60),
    fc.oneof(fc.string(), fc.constantFrom("\n", "v ", "-", " 0", "o ", "s ")),
  );
  fc.assert(
    fc.property(
      fc.constantFrom(...ANSWERS),
      fc.array(damage, { maxLength: 3 }),
      ([, sound], edits) => {
        const text = edits.reduce(
          (now, [at, length, added]) => now.slice(0, at) + added + now.slice(at + length),
          sound,
        );
        let status = "refused";
        try {
          status = parse(text).status;
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
        expect(status).not.toBe("unsatisfiable");
      },
    ),
    { numRuns: 3000 },
  );
});
