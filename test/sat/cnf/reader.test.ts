import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Formula, readFormula } from "../../../src/sat/cnf/index.js";
import { InputError } from "../../../src/support/errors.js";
import { scratchFolder } from "../../support/cli.js";
import { clausesOver } from "../../support/dimacs.js";
import { itNeeding } from "../../support/environment.js";

async function read(input) {
  const clauses = [];
  const summary = await readFormula(input, {
    add: (clause) => clauses.push(["h", ...clause]),
    soft: (clause, weight) => clauses.push([weight, ...clause]),
  });
  return { ...summary, read: clauses };
}

async function* inPieces(content, size) {
  const bytes = Buffer.from(content);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** A formula, and its text in any dialect with any legal spacing. */
const files = fc
  .record({
    dialect: fc.constantFrom("cnf", "classic", "2022"),
    lists: clausesOver(1200).filter(({ length }) => length > 0),
    weights: fc.array(fc.constantFrom("h", 1, 37, 2 ** 40), { minLength: 12, maxLength: 12 }),
    gaps: fc.array(fc.constantFrom(" ", "  ", "\t", "\n", "\r\n", "\nc é 1 0\n"), { minLength: 1 }),
  })
  .map(({ dialect, lists, weights, gaps }) => {
    const clauses = lists.map((lits, at) => [dialect === "cnf" ? "h" : weights[at], ...lits]);
    const top = "9223372036854775807";
    const [header, hard] = {
      cnf: [`p cnf 1200 ${clauses.length}\n`, []],
      classic: [`p wcnf 1200 ${clauses.length} ${top}\n`, [top]],
      2022: ["", ["h"]],
    }[dialect];
    const words = clauses.flatMap(([weight, ...lits]) => [
      ...(weight === "h" ? hard : [weight]),
      ...lits,
      0,
    ]);
    const body = words.map((word, at) => `${at ? gaps[at % gaps.length] : ""}${word}`).join("");
    return { dialect, clauses, text: `c start\n${header}${body}` };
  });
const pieceSizes = fc.integer({ min: 1, max: 40 });

it("reads back any formula, however it is spaced and cut into pieces", () =>
  fc.assert(
    fc.asyncProperty(files, pieceSizes, async ({ dialect, clauses, text }, size) => {
      const found = await read(inPieces(text, size));
      expect([found.dialect, found.read]).toEqual([dialect, clauses]);
      expect(found.literals).toBe(clauses.flat().length - clauses.length);
    }),
    { numRuns: 300 },
  ));

it("meets damage with a line number, or with clauses that obey the header", () => {
  const insertion = fc.oneof(
    fc.string({ unit: "binary", maxLength: 4 }),
    fc.constantFrom(
      "0",
      "-",
      " 0 ",
      "\n",
      "h ",
      "p cnf 1 1\n",
      "%",
      "9".repeat(20),
      "9".repeat(400),
    ),
  );
  const edits = fc.array(fc.tuple(fc.nat(150), fc.nat(6), insertion), {
    minLength: 1,
    maxLength: 3,
  });
  const outcomeOf = (input) => read(input).catch((error) => error);
  return fc.assert(
    fc.asyncProperty(files, edits, pieceSizes, async (file, changes, size) => {
      const text = changes.reduce(
        (now, [at, length, added]) => now.slice(0, at) + added + now.slice(at + length),
        file.text,
      );
      const [whole, pieced] = [await outcomeOf({ text }), await outcomeOf(inPieces(text, size))];
      if (whole instanceof Error) {
        expect(whole).toBeInstanceOf(InputError);
        expect(pieced).toBeInstanceOf(InputError);
        const [place] = /^the formula: line \d+: /.exec(whole.message);
        expect(pieced.message.startsWith(place)).toBe(true);
        return;
      }
      expect(pieced).toEqual(whole);
      const isLiteral = (lit) =>
        Number.isInteger(lit) && lit !== 0 && Math.abs(lit) <= whole.variables;
      expect(whole.read.every(([, ...lits]) => lits.every(isLiteral))).toBe(true);
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 2000) },
  );
});

it.each([
  ["SATLIB's ending", "p cnf 2 1\n1 2 0\n%\n0\n", [["h", 1, 2]]],
  ["a byte order mark", "\ufeffp cnf 1 1\n1 0\n", [["h", 1]]],
  ["a WCNF without a top weight", "p wcnf 1 1\n5 1 0\n", [[5, 1]]],
  ["a weight above the top as hard", "p wcnf 1 1 4\n5 1 0\n", [["h", 1]]],
  ["a weight of 0 as no clause", "0 1 0\nh 0\n", [["h"]]],
  ["a long clause", `p cnf 1 1\n${"1 ".repeat(500)}0`, [["h", ...Array(500).fill(1)]]],
])("reads %s", async (_, text, clauses) => {
  expect((await read({ text })).read).toEqual(clauses);
});

it.each([
  ["", "line 1: there is no header"],
  ["a,b\n1,2\n", 'line 1: "a,b" is not a header'],
  ["p cnf 2\n", "line 1: the header must be"],
  ["p cnf 2 1\n1 x 0\n", 'line 2: "x" is not a literal'],
  ["p cnf 2 1\n1.5 0\n", 'line 2: "1.5" is not a literal'],
  ["p cnf 2 1\n\n3 0\n", "line 3: variable 3 is past the header's 2"],
  ["p cnf 2 1\n1 0\n2 0\n", "line 3: there are more clauses"],
  ["p cnf 2 99999999999\n1 0\n", "line 2: the file ends after 1 of the 99999999999"],
  ["p cnf 2 1\n1 2\n", "line 2: the last clause has no closing 0"],
  ["p cnf 99999999999 1\n", "line 1: the header has 99999999999 variables"],
  ["p cnf 1 1\np cnf 1 1\n", "line 2: a header must come once"],
  ["p wcnf 1 1 3\nh 1 0\n", 'line 2: "h" marks'],
  ["-1 2 0\n", 'lacks its "p cnf" header'],
  ["p wcnf 1 1 9223372036854775807\n9223372036854775806 1 0\n", "line 2: the soft weights add up"],
  ["p inccnf\n", "iCNF"],
])("refuses %j", (text, cause) => expect(read({ text })).rejects.toThrow(cause));

it("does not take a .cnf file that lacks its header for a WCNF", async () => {
  const folder = scratchFolder({ "f.cnf": "1 2 0\n" });
  await expect(read(join(folder, "f.cnf"))).rejects.toThrow("f.cnf: line 1: a clause comes before");
});

it("gives a formula the header's variables, unless the header is absurd", async () => {
  for (const [declared, variables] of [
    [9, 9],
    [2e9, 2],
  ]) {
    const formula = new Formula();
    await readFormula({ text: `p cnf ${declared} 1\n-2 0\n` }, formula);
    expect(formula.size.variables).toBe(variables);
  }
});

const TEXT = `p cnf 9999 9999\n${Array.from({ length: 9999 }, (_, at) => `${at + 1} 0\n`).join("")}`;

async function expectUnpacking(packed) {
  expect((await readFormula(inPieces(packed, 1000))).clauses).toBe(9999);
  await expect(readFormula(packed.subarray(0, -30))).rejects.toThrow("damaged or cut short");
}

it("unpacks gzip", () => expectUnpacking(gzipSync(TEXT)));

itNeeding({ programs: ["xz"] }, "unpacks xz", () =>
  expectUnpacking(execFileSync("xz", { input: TEXT })),
);
