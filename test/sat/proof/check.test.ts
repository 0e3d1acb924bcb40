import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ClauseList } from "../../../src/sat/cnf/sink.js";
import { checkProof } from "../../../src/sat/proof/check.js";
import { solveWithProof } from "../../../src/sat/proof/logging.js";
import { InputError } from "../../../src/support/errors.js";
import { range } from "../../../src/support/numbers.js";
import { scratchFolder } from "../../support/cli.js";
import { itNeeding } from "../../support/environment.js";

const lines = (clauses) => clauses.map((clause) => `${[...clause, 0].join(" ")}\n`).join("");
const dimacs = (clauses) =>
  `p cnf ${Math.max(0, ...clauses.flat().map(Math.abs))} ${clauses.length}\n${lines(clauses)}`;

function listOf(clauses) {
  const list = new ClauseList();
  for (const clause of clauses) list.add(clause);
  return list;
}

function textOf(write) {
  const pieces = [];
  write((piece) => pieces.push(piece));
  return Buffer.concat(pieces).toString();
}

const check = (clauses, text, options) => checkProof(listOf(clauses), { text }, options);
const accepts = (clauses, text) =>
  check(clauses, text).then(
    () => true,
    (error) => (error instanceof InputError ? false : Promise.reject(error)),
  );

/** The binary form of a text proof. */
function binaryOf(text, hinted) {
  const bytes = [];
  for (const line of text.trim().split("\n")) {
    const words = line.split(" ");
    const deletes = words.includes("d");
    bytes.push(deletes ? 100 : 97);
    for (const number of words.slice(deletes ? (hinted ? 2 : 1) : 0).map(Number)) {
      let rest = 2 * Math.abs(number) + (number < 0 ? 1 : 0);
      for (; rest > 127; rest = Math.floor(rest / 128)) bytes.push((rest % 128) + 128);
      bytes.push(rest);
    }
  }
  return Uint8Array.from(bytes);
}

function pigeons(holes) {
  const sits = (pigeon, hole) => pigeon * holes + hole + 1;
  const apart = (pigeon, hole) =>
    range(pigeon).map((other) => [-sits(pigeon, hole), -sits(other, hole)]);
  return range(holes + 1).flatMap((pigeon) => [
    range(holes).map((hole) => sits(pigeon, hole)),
    ...range(holes).flatMap((hole) => apart(pigeon, hole)),
  ]);
}

const VARIABLES = 5;
const literals = (most) => fc.integer({ min: -most, max: most }).filter(Boolean);
const formulas = fc.array(fc.array(literals(VARIABLES), { minLength: 2, maxLength: 3 }), {
  minLength: 12,
  maxLength: 40,
  size: "max",
});
const satisfies = (bits, clause) =>
  clause.some((literal) => ((bits >> (Math.abs(literal) - 1)) & 1) === Number(literal > 0));
const isSatisfiable = (clauses) =>
  range(2 ** VARIABLES).some((bits) => clauses.every((clause) => satisfies(bits, clause)));

/** Refutes any unsatisfiable formula: it denies every assignment, then every shorter one. */
const EXHAUSTIVE = range(VARIABLES + 1).flatMap((gone) =>
  range(2 ** (VARIABLES - gone)).map((bits) =>
    range(VARIABLES - gone).map((at) => ((bits >> at) & 1 ? at + 1 : -at - 1)),
  ),
);

// The example of Wetzler, Heule and Hunt (2014), whose first lemma is RAT but not implied by units.
const CLASSIC = "1 2 -3,-1 -2 3,2 3 -4,-2 -3 4,-1 -3 -4,1 3 4,-1 2 4,1 -2 -4"
  .split(",")
  .map((clause) => clause.split(" ").map(Number));
const CLASSIC_PROOF = "-1 0\nd -1 2 4 0\n2 0\n0\n";

describe("soundness", () => {
  const steps = fc.array(
    fc.tuple(
      fc.constantFrom("", "", "d "),
      fc.array(literals(VARIABLES + 2), { minLength: 1, maxLength: 3 }),
    ),
    { maxLength: 12 },
  );

  it("accepts random DRAT steps only for an unsatisfiable formula, and trims them to LRAT", async () => {
    let [accepted, withRat] = [0, 0];
    const property = fc.asyncProperty(formulas, steps, fc.nat(), async (clauses, drawn, gone) => {
      const opening = drawn.map(([mark, clause]) => mark + lines([clause])).join("");
      const proof = `d ${lines([clauses[gone % clauses.length]])}${opening}${lines(EXHAUSTIVE)}`;
      if (!(await accepts(clauses, proof))) return;
      expect(isSatisfiable(clauses)).toBe(false);
      const lrat = textOf((await check(clauses, proof, { trim: true })).writeLrat);
      const again = await check(clauses, lrat, { trim: true });
      expect(again.format).toBe("lrat");
      expect(await accepts(clauses, textOf(again.writeLrat))).toBe(true);
      accepted++;
      if (/ 0 .*-/.test(lrat)) withRat++;
    });
    await fc.assert(property, { numRuns: 1500 });
    expect(accepted).toBeGreaterThan(200);
    expect(withRat).toBeGreaterThan(0);
  });

  it("rejects the LRAT proof of a neighbouring formula, however it is mended", async () => {
    let tried = 0;
    const edits = fc.array(fc.tuple(fc.nat(), fc.integer({ min: -45, max: 45 })), { maxLength: 2 });
    const property = fc.asyncProperty(formulas, edits, async (clauses, changes) => {
      if (isSatisfiable(clauses)) return;
      const { writeLrat } = await check(clauses, lines(EXHAUSTIVE), { trim: true });
      const words = textOf(writeLrat).split(" ");
      for (const [at, number] of changes) words[at % words.length] = String(number);
      for (const at of clauses.keys()) {
        const neighbour = clauses.with(at, [-clauses[at][0], ...clauses[at].slice(1)]);
        if (!isSatisfiable(neighbour)) continue;
        tried++;
        expect(await accepts(neighbour, words.join(" "))).toBe(false);
      }
    });
    await fc.assert(property, { numRuns: 600 });
    expect(tried).toBeGreaterThan(200);
  });

  it("counts a RAT lemma's every partner, also the reason for a unit that was deleted", async () => {
    expect(await accepts([[1], [-1, 2]], "d 1 0\n-1 0\n0\n")).toBe(false);
    const clauses = [
      [1, 2],
      [1, -2],
      [-1, 3],
    ];
    expect(await accepts(clauses, "4 -1 0 0\n5 0 4 1 2 0\n")).toBe(false);
  });
});

describe("formats", () => {
  it("reads text and binary, DRAT and LRAT, packed or a byte at a time", async () => {
    const lrat = textOf((await check(CLASSIC, CLASSIC_PROOF, { trim: true })).writeLrat);
    const cnf = { text: dimacs(CLASSIC) };
    for (const [format, text] of Object.entries({ drat: CLASSIC_PROOF, lrat })) {
      const commented = Buffer.from(`c 1 0 0\r\n${text.replaceAll("\n", "\r\n")}`);
      for (const bytes of [commented, binaryOf(text, format === "lrat")]) {
        const trickle = (async function* () {
          for (const byte of bytes) yield Uint8Array.of(byte);
        })();
        for (const proof of [bytes, gzipSync(bytes), trickle]) {
          expect(await checkProof(cnf, proof)).toMatchObject({
            format,
            binary: bytes !== commented,
          });
        }
      }
    }
  });

  it("takes no memory for a large number", async () => {
    const far = 2 ** 31 - 1;
    expect(await accepts([[far, 1], [far, -1], [-far]], `${far} 0 3 1 2 0\n`)).toBe(true);
    expect(await accepts(CLASSIC, `${far} 0\n${CLASSIC_PROOF}`)).toBe(true);
  });

  it("copies a clause that repeats a literal, for checkers that count it twice", async () => {
    const { writeLrat } = await check([[1, 1], [-1]], "", { trim: true });
    expect(textOf(writeLrat)).toBe("3 1 0 1 0\n3 d 1 0\n4 0 3 2 0\n");
  });

  it("needs no proof where the formula has the empty clause", async () => {
    expect(textOf((await check([[1], []], "", { trim: true })).writeLrat)).toBe(
      "2 d 1 0\n3 0 2 0\n",
    );
  });

  it.each([
    ["", "line 1: the proof ends before the formula is refuted"],
    ["c\n0\n", "line 2: the empty clause does not follow"],
    ["-1 0\n2", "line 2: the proof is cut short"],
    ["-1 0\n2 x 0\n", 'line 2: "x" has no place here in a DRAT proof'],
    ["99999999999 0\n", "line 1: a number is past the limit"],
    ["9 0\n-9 0\n", "line 2: the lemma follows neither by unit propagation nor as RAT"],
    ["9 1 0 77 0\n", "line 1: the hint 77 names no clause"],
    ["9 1 0 1 0\n", "line 1: the hint 1 names a clause that is not unit"],
    ["8 d 1 0\n2 1 0 0\n", "line 2: clause 2 exists already"],
    ["a\x03\0a\x04", "byte 3: the proof is cut short"],
    ["a\x03\0?", 'byte 3: "?" has no place'],
  ])("names the place and cause in %j", async (text, message) => {
    await expect(check(CLASSIC, text)).rejects.toThrow(`the proof: ${message}`);
  });

  it("refuses WCNF", async () => {
    await expect(checkProof({ text: "h 1 0\nh -1 0\n" }, { text: "0\n" })).rejects.toThrow(
      "not WCNF",
    );
  });
});

describe("solvers' proofs", () => {
  it("logs a proof from the embedded CaDiCaL, or gives a model", async () => {
    const clauses = pigeons(7);
    for (const lrat of [false, true]) {
      const proof = textOf((await solveWithProof(listOf(clauses), { lrat })).write);
      expect((await check(clauses, proof)).format).toBe(lrat ? "lrat" : "drat");
      expect(await accepts(clauses.slice(1), proof)).toBe(false);
    }
    const { values } = await solveWithProof(listOf(clauses.slice(1)));
    const holds = (literal) => values[Math.abs(literal)] === Number(literal > 0);
    expect(clauses.slice(1).every((clause) => clause.some(holds))).toBe(true);
  });

  it("stops logging when it is aborted", async () => {
    const signal = AbortSignal.timeout(50);
    await expect(solveWithProof(listOf(pigeons(14)), { signal })).rejects.toThrow(/timeout/);
  });

  itNeeding({ programs: ["cadical"] }, "accepts those of native CaDiCaL", async () => {
    const folder = scratchFolder({ "a.cnf": dimacs(pigeons(7)) });
    const [cnf, proof] = ["a.cnf", "a.proof"].map((name) => join(folder, name));
    for (const binary of [true, false]) {
      expect(spawnSync("cadical", [`--binary=${binary}`, cnf, proof]).status).toBe(20);
      const checked = await checkProof(cnf, proof, { trim: true });
      expect(checked).toMatchObject({ format: "drat", binary });
      await checkProof(cnf, { text: textOf(checked.writeLrat) });
      const whole = readFileSync(proof);
      await expect(checkProof(cnf, whole.subarray(0, whole.length >> 1))).rejects.toThrow(
        InputError,
      );
    }
  });
});
