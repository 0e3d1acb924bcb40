import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { FALSE, Formula, not, TRUE, writeFormula } from "../../../src/sat/cnf/index.js";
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
