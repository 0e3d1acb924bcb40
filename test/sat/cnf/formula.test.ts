import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import {
  atLeast,
  atMost,
  atMostOne,
  exactlyOne,
  FALSE,
  Formula,
  not,
  Totalizer,
  TRUE,
  WeightedSum,
  writeFormula,
} from "../../../src/sat/cnf/index.js";
import { scratchFolder } from "../../support/cli.js";
import { recordingFormula } from "../../support/models.js";

it("numbers named and unnamed variables from one allocator", () => {
  const formula = new Formula();
  const spare = formula.fresh();
  const tests = formula.grid("tests", 2, 3);
  const left = formula.gridFor("left", 7, 2);
  expect([spare, tests.row(1), left.row()]).toEqual([1, [5, 6, 7], [8, 9]]);
  expect([spare, not(tests.at(1, 2)), left.at(1)].map((lit) => formula.nameOf(lit))).toEqual([
    "#1",
    "¬tests(1,2)",
    "left(7,1)",
  ]);
});

it("names what a caller misused", () => {
  const formula = new Formula();
  const tests = formula.grid("tests", 2, 3);
  expect(() => tests.at(2, 0)).toThrow("tests(2,0) is outside the shape 2×3");
  expect(() => tests.at(1)).toThrow("outside");
  expect(() => formula.grid("tests", 1)).toThrow("taken");
  for (const bad of [0, 7, 1.5, undefined])
    expect(() => formula.add([bad])).toThrow("not a literal");
  expect(() => formula.soft([1], -1)).toThrow("soft weight");
});

it("folds constants, and never reads weight 0 as hard", () => {
  const { formula, hard, soft } = recordingFormula();
  const x = formula.fresh();
  formula.add([x, TRUE]);
  formula.add([x, FALSE]);
  formula.soft([not(x)], 0);
  formula.soft([FALSE], 3);
  expect({ hard, soft }).toEqual({ hard: [[1], [-2]], soft: [[3, 2]] });
  expect(formula.size).toEqual({ variables: 2, clauses: 3, literals: 3, softWeight: 3 });
});

it.each([
  ["classic", "p wcnf 1000 2 6\n6 1 -1000 0\n5 -10 0\n"],
  ["2022", "h 1 -1000 0\n5 -10 0\n"],
])("writes %s WCNF", async (dialect, text) => {
  const path = join(scratchFolder(), "f.wcnf");
  const build = (formula) => {
    const x = formula.grid("x", 1000);
    formula.add([x.at(0), not(x.at(999))]);
    formula.soft([not(x.at(9))], 5);
  };
  await writeFormula(path, build, { dialect });
  expect(readFileSync(path, "utf8")).toBe(text);
});

it("streams a formula larger than its buffer", async () => {
  const path = join(scratchFolder(), "f.cnf");
  const lits = Array.from({ length: 300_000 }, (_, at) => (at % 2 ? -1 : 1) * (at + 1));
  await writeFormula(path, (formula) => {
    formula.grid("x", lits.length);
    formula.add(lits);
    formula.add([]);
  });
  expect(readFileSync(path, "utf8") === `p cnf 300000 2\n${lits.join(" ")} 0\n0\n`).toBe(true);
});

it("leaves the earlier file alone when writing fails", async () => {
  const folder = scratchFolder({ "f.cnf": "earlier" });
  const soft = (formula) => formula.soft([formula.fresh()]);
  await expect(writeFormula(join(folder, "f.cnf"), soft)).rejects.toThrow("no soft clauses");
  expect(readdirSync(folder)).toEqual(["f.cnf"]);
  expect(readFileSync(join(folder, "f.cnf"), "utf8")).toBe("earlier");
});

it("never takes a misused call for a clause", () => {
  const formula = new Formula();
  const [a, b] = formula.grid("x", 2).all;
  for (const [misuse, name] of [
    [() => formula.add(a), "formula.add: clause"],
    [() => formula.add(a, b), "formula.add: clause"],
    [() => formula.add([a], [b]), "formula.add: it takes one"],
    [() => formula.add(new Set([a])), "formula.add: clause"],
    [() => formula.soft(a, 3), "formula.soft: clause"],
    [() => exactlyOne(formula, a, b), "exactlyOne: lits"],
    [() => atMostOne([a, b]), "atMostOne: formula"],
    [() => atMost(formula, [a, b]), "atMost: bound"],
    [() => atLeast(formula, new Set([a]), 1), "atLeast: summands"],
    [() => atMost(formula, [a, b], 1, { method: "best" }), "atMost: method"],
    [() => atMost(formula, [a, { lit: b, weight: -3 }], 0), "a weight must be"],
    [() => new Totalizer(formula, a), "inputs"],
    [() => new WeightedSum(formula, [a, b], 2), "terms"],
  ]) {
    expect(misuse).toThrow(name);
  }
  expect(formula.size.clauses).toBe(0);
});

it("drops repeated literals, and clauses with a literal and its negation", () => {
  const literal = fc.integer({ min: -200, max: 200 }).filter(Boolean);
  fc.assert(
    fc.property(fc.array(literal, { maxLength: 40, size: "max" }), (clause) => {
      const { formula, hard } = recordingFormula();
      formula.grid("x", 200);
      formula.add(clause);
      expect(hard).toEqual(
        clause.some((lit) => clause.includes(-lit)) ? [] : [[...new Set(clause)]],
      );
    }),
    { numRuns: 1000 },
  );
});

it("sizes families and annotates, with one call for each", async () => {
  const path = join(scratchFolder(), "f.cnf");
  const build = (formula) => {
    formula.family("seated", 1);
    formula.describe("sits", "guest", (table) => ["window", "door"][table]);
    const sits = formula.grid("sits", 1, 2);
    formula.add(sits.row(0));
    formula.family("quiet");
    formula.add([formula.fresh(), formula.fresh("loud", 0)]);
    formula.family("seated");
    formula.add([not(sits.at(0, 1))]);
  };
  const { families } = await writeFormula(path, build, {
    annotate: true,
    vocabulary: { guest: () => "host" },
  });
  expect(families).toEqual([
    { name: "seated", equation: "1", variables: 2, clauses: 2, literals: 3 },
    { name: "quiet", variables: 2, clauses: 1, literals: 2 },
  ]);
  expect(readFileSync(path, "utf8").split("\n")).toEqual([
    ...["c var 1 sits(host, window)", "c var 2 sits(host, door)", "c var 3 quiet: auxiliary #1"],
    ...["c var 4 loud(0)", "p cnf 4 3", "c family seated (1)", "1 2 0", "c family quiet", "3 4 0"],
    ...["c family seated (1)", "-2 0", ""],
  ]);
});
