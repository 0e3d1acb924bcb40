import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { decode, encode, readDataset } from "../../../src/index.js";
import { encodeText } from "../../../src/run/export/encode.js";
import { readFormula } from "../../../src/sat/cnf/index.js";
import { competitionText } from "../../../src/sat/solvers/competition-text.js";
import { solveFormula } from "../../../src/sat/solvers/solve-formula.js";
import { instance, ROOT, runCli, scratchFolder } from "../../support/cli.js";
import { itNeeding } from "../../support/environment.js";

const weather = await readDataset(instance("weather"));
const WCNF = { wcnf: "classic", presolve: false };
const CNF = { maxDepth: 3, maxSplits: 4, presolve: false };
const OPTIMAL = { status: "optimal", cost: 4 };

const answerTo = async (formula) => competitionText(await solveFormula(formula));
const withoutComments = (text) => text.replace(/^c.*\n/gm, "");

it("writes the same formula to a file, gzip, standard output and memory, and decodes each", async () => {
  const cwd = scratchFolder();
  const inMemory = await encodeText(weather, WCNF);
  const answer = { text: await answerTo(inMemory) };
  const [plain, packed, piped] = ["a.wcnf", "b.wcnf.gz", "c.wcnf"].map((name) => join(cwd, name));
  for (const path of [plain, packed]) await encode(weather, path, WCNF);
  const flags = ["--wcnf", "classic", "--no-presolve", "--decoding-file", "c.json"];
  const { stdout } = runCli(["encode", instance("weather"), "-o", "-", ...flags], { cwd });
  writeFileSync(piped, stdout);
  const texts = [readFileSync(plain), gunzipSync(readFileSync(packed)), stdout].map(String);
  expect(texts).toEqual(Array(3).fill(inMemory.text));
  for (const formula of [inMemory, plain, packed])
    expect(await decode(formula, answer)).toMatchObject(OPTIMAL);
  expect(await decode(piped, answer, { decodingFile: join(cwd, "c.json") })).toMatchObject(OPTIMAL);
});

it("leaves no file behind when it writes to standard output", () => {
  const cwd = scratchFolder();
  const { stdout } = runCli(["encode", instance("weather"), "--no-presolve", "-o", "-"], { cwd });
  expect([withoutComments(stdout).slice(0, 5), readdirSync(cwd)]).toEqual(["p cnf", []]);
});

itNeeding({ programs: ["xz"] }, "decodes a formula that was packed with xz since", async () => {
  const path = join(scratchFolder(), "f.wcnf");
  await encode(weather, path, WCNF);
  execFileSync("xz", [path]);
  expect(await decode(`${path}.xz`, { text: await answerTo(`${path}.xz`) })).toMatchObject(OPTIMAL);
});

it("annotates without changing a clause, and its families add up", async () => {
  const [bare, annotated] = [
    await encodeText(weather, WCNF),
    await encodeText(weather, { ...WCNF, annotate: true }),
  ];
  expect(withoutComments(annotated.text)).toBe(withoutComments(bare.text));
  const names = [...annotated.text.matchAll(/^c var (\d+) (.+)/gm)];
  expect(names.map(([, number]) => Number(number))).toEqual(
    Array.from({ length: bare.variables }, (_, at) => at + 1),
  );
  expect(new Set(names.map(([, , name]) => name)).size).toBe(bare.variables);

  const counted = new Map();
  for (const part of annotated.text.split(/^c family /m).slice(1)) {
    const [heading, ...clauses] = part.trimEnd().split("\n");
    counted.set(heading, (counted.get(heading) ?? 0) + clauses.length);
  }
  const headingOf = ({ name, equation }) => (equation ? `${name} (${equation})` : name);
  const sizes = bare.families.filter(({ clauses }) => clauses > 0);
  expect(counted).toEqual(new Map(sizes.map((family) => [headingOf(family), family.clauses])));
  for (const key of ["variables", "clauses", "literals"]) {
    expect(bare.families.reduce((total, family) => total + family[key], 0)).toBe(bare[key]);
  }
  expect(await decode(annotated, { text: await answerTo(annotated) })).toMatchObject(OPTIMAL);
});

it("names variables in the user's words, which stay within their comments", async () => {
  const rows = '"größe\n1 0",y\n1,"no\n0"\n2,yes\n3,"no\n0"\n';
  const dataset = await readDataset(join(scratchFolder({ "d.csv": rows }), "d.csv"));
  const { text, clauses } = await encodeText(dataset, { encoding: "avellaneda", annotate: true });
  expect(text).toMatch(/^c var \d+ .*größe.* <= 1\.5/m);
  expect(text).toMatch(/^c var \d+ .*y = yes/m);
  expect((await readFormula({ text })).clauses).toBe(clauses);
});

it("writes no clause with a variable twice", async () => {
  const check = (clause) => expect(new Set(clause.map(Math.abs)).size).toBe(clause.length);
  const formula = await encodeText(weather, { maxErrors: 1, maxDepth: 3, presolve: false });
  expect((await readFormula(formula, { add: check, soft: check })).clauses).toBeGreaterThan(100);
});

describe("decode", () => {
  const commented = (text) => `c mine\n${text.replaceAll(" 0\n", "  0\r\nc more\n")}`;

  it("minds only the clauses, in the files of release 0.1 too", async () => {
    const formula = await encodeText(weather, WCNF);
    const text = await answerTo(formula);
    expect(await decode({ ...formula, text: commented(formula.text) }, { text })).toMatchObject(
      OPTIMAL,
    );
    const flipped = { ...formula, text: formula.text.replace(/ -(\d+ 0\n)/, " $1") };
    await expect(decode(flipped, { text })).rejects.toThrow("not the formula");

    const [old, copy] = [
      join(ROOT, "test/fixtures/decoding-v1/hu.wcnf"),
      join(scratchFolder(), "f"),
    ];
    writeFileSync(copy, commented(readFileSync(old, "utf8")));
    copyFileSync(`${old}.decoding.json`, `${copy}.decoding.json`);
    expect((await decode(copy, `${old}.answer`)).status).toBe("optimal");
  });

  it("reads a log with timestamps or packed, and a model without a status as feasible", async () => {
    const formula = await encodeText(weather, WCNF);
    const text = await answerTo(formula);
    const stamped = `${text.replace(/^(?=.)/gm, "0.01/0.02\t")}0.01/0.02\tEOF\n`;
    for (const log of [{ text: stamped }, gzipSync(text)])
      expect(await decode(formula, log)).toMatchObject(OPTIMAL);
    expect((await decode(formula, { text: text.replace(/^s .*\n/m, "") })).status).toBe("feasible");
  });

  it("reads Glucose's result file, which holds literals alone", async () => {
    const formula = await encodeText(weather, CNF);
    const { model } = await solveFormula(formula);
    expect(await decode(formula, { text: `${model.join(" ")} 0\n` })).toMatchObject({ splits: 4 });
  });

  itNeeding({ programs: ["z3"] }, "reads Z3's answer to a WCNF without soft clauses", async () => {
    const folder = scratchFolder({ "d.csv": "x,y\n1,a\n2,a\n" });
    const path = join(folder, "f.wcnf");
    await encode(await readDataset(join(folder, "d.csv")), path);
    expect((await readFormula(path)).softWeight).toBe(0);
    const { stdout: text } = spawnSync("z3", ["-model", path], { encoding: "utf8" });
    expect(await decode(path, { text })).toMatchObject({ status: "optimal", splits: 0 });
  });

  it("takes one model for all cubes, but needs a refutation of each", async () => {
    const refuted = (count) => "s UNSATISFIABLE\n".repeat(count);
    const none = await encodeText(weather, { ...CNF, maxSplits: 3, cubes: 4 });
    expect((await decode(none, { text: refuted(3) })).status).toBe("unknown");
    expect((await decode(none, { text: refuted(4) })).status).toBe("infeasible");
    const some = await encodeText(weather, { ...CNF, cubes: 4 });
    const text = refuted(2) + (await answerTo(some)) + refuted(1);
    expect(await decode(some, { text })).toMatchObject({ splits: 4 });
  });

  it("gets infinite values back from the decoding file", async () => {
    const folder = scratchFolder({ "d.csv": "x,y\n-inf,a\n-1,b\n1,b\ninf,a\n" });
    const formula = await encodeText(await readDataset(join(folder, "d.csv")), WCNF);
    const outcome = await decode(formula, { text: await answerTo(formula) });
    expect(outcome).toMatchObject({ status: "optimal", splits: 2, errors: 0 });
  });

  it("checks the proof behind UNSATISFIABLE", async () => {
    const cwd = scratchFolder({ wrong: "0\n" });
    await encode(weather, join(cwd, "f.cnf"), { ...CNF, maxSplits: 3 });
    const input = runCli(["sat", "f.cnf", "--proof", "right"], { cwd }).stdout;
    const run = (proof) => runCli(["decode", "f.cnf", "-", "--proof", proof], { cwd, input });
    expect(run("right")).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("proof was checked"),
    });
    expect(run("wrong")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("wrong: line 1"),
    });
  });
});
