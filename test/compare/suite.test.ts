import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { listEncodings } from "../../encodings/registry.js";
import { writeSuite } from "../../src/compare/index.js";
import { readManifest } from "../../src/compare/suite/manifest.js";
import { safeName } from "../../src/compare/suite/samples.js";
import { BIN, instance, ROOT, runCli, scratchFolder } from "../support/cli.js";
import { csvOf, noiseRows } from "../support/datasets.js";
import { answerTo } from "../support/dimacs.js";
import { alteredEncoding, TOY } from "./support.js";

const manifestOf = (folder) => readManifest(join(folder, "manifest.csv"));
const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "latin1")]),
  );

async function solved(path) {
  const output = await answerTo(path);
  return /^o (\d+)/.exec(output)?.[1] ?? (output.includes("UNSAT") ? "UNSAT" : "SAT");
}

/** The input rules of the SAT Competition and of the MaxSAT Evaluation until 2021. */
function expectLawful(text, { variables, clauses }) {
  const [, kind, counts, top, body] = /^(?:c [ -~]*\n)*p (w?cnf) (\d+ \d+)( \d+)?\n(.*)$/s.exec(
    text,
  );
  const lines = body.split("\n").slice(0, -1);
  expect([counts, String(lines.length)]).toEqual([`${variables} ${clauses}`, clauses]);
  let softTotal = 0;
  const unlawful = lines.filter((line) => {
    const words = line.split(" ").map(Number);
    const weight = kind === "wcnf" ? words.shift() : Number(top);
    if (weight < Number(top)) softTotal += weight;
    const used = words.slice(0, -1).map(Math.abs);
    const inRange = used.every((variable) => variable >= 1 && variable <= Number(variables));
    const isRepeating = new Set(used).size < used.length;
    return words.at(-1) !== 0 || !inRange || isRepeating || weight < 1 || weight > Number(top);
  });
  expect(unlawful).toEqual([]);
  if (kind === "wcnf") expect(softTotal).toBeLessThan(Number(top));
}

it("states the answer that a solver finds, for every encoding and objective", async () => {
  const encoding = (await listEncodings()).map(({ name }) => name);
  const row = fc.tuple(fc.nat(3), fc.nat(1), fc.constantFrom("a", "b", "c"), fc.nat(2));
  const rows = fc.array(row, { minLength: 4, maxLength: 8, size: "max" });
  const seen = new Set();
  const property = fc.asyncProperty(rows, fc.nat(9), async (drawn, seed) => {
    // The first two rows keep the best tree from being a leaf.
    const table = [[7, 0, "a", 0], [8, 0, "a", 1], ...drawn];
    const folder = scratchFolder({ "t.csv": csvOf(table) });
    const shared = { rows: [5, "all"], seed, conflicts: "majority", header: true, threads: 1 };
    const write = (more) => writeSuite(join(folder, "t.csv"), folder, { ...shared, ...more });
    await write({ encoding: encoding.filter((name) => name !== "hu"), maxLiterals: 20_000 });
    await write({ objective: "errors", maxDepth: [1, 2], encoding: ["ordered", "hu", "shati"] });
    await write({ objective: "size", maxDepth: 4 });
    await write({
      objective: "size",
      encoding: "alos",
      encodingOptions: { weights: "index" },
      rows: 9,
    });
    for (const entry of await manifestOf(folder)) {
      const path = join(folder, entry.file);
      expect(await solved(path), entry.file).toBe(entry.expected);
      expectLawful(readFileSync(path, "latin1"), entry);
      seen
        .add(entry.encoding)
        .add(`${entry.objective} ${entry.expected.replace(/\d+/, "optimum")}`);
    }
  });
  await fc.assert(property, { numRuns: 3 });
  expect(seen.size).toBe(encoding.length + 3 * 3);
});

it("describes each file, and writes the same bytes whatever the threads and the order", async () => {
  const [one, other] = [scratchFolder(), scratchFolder()];
  const data = [instance("iris"), instance("weather")];
  await writeSuite(data, one, { rows: [10, 100], seed: [1, 2], threads: 1 });
  for (const seed of [2, 1]) {
    await writeSuite(data.toReversed(), other, { rows: [100, 10], seed, threads: 3 });
  }
  const files = contentsOf(one);
  expect(contentsOf(other)).toEqual(files);
  const entries = await manifestOf(one);
  // All of weather's 14 rows are one sample, whatever the seed.
  expect(entries).toHaveLength((4 + 3) * 2 * 3);
  expect(Object.keys(files)).toHaveLength(entries.length + 1);
  for (const { file, bytes, sha256 } of entries) {
    expect(files[file].length).toBe(Number(bytes));
    expect(createHash("sha256").update(files[file]).digest("hex")).toBe(sha256);
  }
  const digests = entries.filter(({ rows }) => rows === "100").map(({ sha256 }) => sha256);
  expect(new Set(digests).size).toBe(12);
  expect(entries.filter(({ file }) => file.startsWith("weather-r14-size"))).toMatchObject([
    { file: "weather-r14-size-ordered-sat.cnf", expected: "SAT", optimum: "4", bound: "4" },
    { expected: "UNSAT", bound: "3", dataset: "weather", seed: "", encoding: "ordered" },
    { file: "weather-r14-size-ordered.wcnf", expected: "4" },
  ]);
});

it("resumes after a kill, and mends damaged files", async () => {
  const [whole, cut] = [scratchFolder(), scratchFolder()];
  const args = ["suite", instance("iris"), "--rows", "30,60", "--seed", "0,1,2,3", "--json", "-o"];
  const child = spawn(process.execPath, [BIN, ...args, cut], { stdio: "ignore" });
  const hasBegun = () => expect(existsSync(join(cut, "manifest.csv"))).toBe(true);
  await vi.waitFor(hasBegun, { timeout: 60_000, interval: 2 });
  child.kill("SIGKILL");
  await once(child, "exit");
  const finished = (await manifestOf(cut)).length;
  expect(runCli([...args, cut]).json()).toMatchObject({ reused: finished, complete: true });

  const [first, second, third] = (await manifestOf(cut)).map(({ file }) => join(cut, file));
  writeFileSync(first, "p cnf 0 0\n");
  rmSync(second);
  const { ino } = statSync(third);
  expect(runCli([...args, cut]).json().reused).toBe(46);
  expect(statSync(third).ino).toBe(ino);
  runCli([...args, whole]);
  expect(contentsOf(cut)).toEqual(contentsOf(whole));
});

it("writes anew when the data, an option or a user's encoding has changed", async () => {
  const folder = scratchFolder({ "toy.csv": TOY, "own.mjs": alteredEncoding("") });
  const [data, encoding] = [join(folder, "toy.csv"), join(folder, "own.mjs")];
  const reused = async (more) => (await writeSuite(data, folder, { encoding, ...more })).reused;
  expect([await reused(), await reused(), await reused({ wcnf: "2022" })]).toEqual([0, 6, 0]);
  expect(readFileSync(join(folder, "toy-r4-size-altered.wcnf"), "utf8")).toMatch(/^h /m);
  writeFileSync(encoding, alteredEncoding('description: "new"'));
  expect(await reused({ wcnf: "2022" })).toBe(0);
  writeFileSync(data, TOY.replace("1,1,no", "1,1,yes"));
  expect(await reused({ wcnf: "2022" })).toBe(0);
  expect((await manifestOf(folder)).at(-1).expected).toBe("2");
});

it("says what it leaves out, and never states an unproven answer", async () => {
  const cwd = scratchFolder({ "noise.csv": csvOf(noiseRows()), "clash.csv": `${TOY}1,1,yes\n` });
  const flags = ["--rows", "6,all", "--objective", "size", "--encoding", "ordered,narodytska"];
  const args = ["suite", "noise.csv", "clash.csv", ...flags, "--time-limit", "2", "-o", "s"];
  const { status, stderr } = runCli([...args, "--threads", "1"], { cwd });
  expect(status).toBe(4);
  expect(stderr).toContain("Left out noise-r600-size: its optimum was not proven");
  expect(stderr).toContain("Left out clash-r5-size: no tree exists");
  expect(stderr).toContain("Left out the WCNF for size, as the narodytska encoding");
  expect((await manifestOf(join(cwd, "s"))).map(({ rows }) => rows)).toEqual(Array(5).fill("6"));
});

it("gives different names different files, on any system", () => {
  const names = ["iris", "Iris", "ирис", "вино", "../x", "-x", "a b", "a_b", "x".repeat(300)];
  const safe = names.map(safeName);
  expect(new Set(safe).size).toBe(names.length);
  for (const name of safe) expect(name).toMatch(/^[a-z0-9_][a-z0-9_-]{0,60}$/);
});

it.each([
  [{ rows: 1 }, "--rows must be"],
  [{ objective: "errors" }, "needs --max-depth"],
  [{ encoding: "hu" }, "serves only --objective errors"],
  [{ encodingOptions: { x: "y" } }, 'has no option "x"'],
  [{ maxLiterals: 1 }, "there is no formula to write"],
  [{ maxSplits: 3 }, 'unknown option "maxSplits"'],
  [{ onStep: 3 }, "onStep must be"],
])("refuses %j", async (options, message) => {
  await expect(writeSuite(instance("weather"), scratchFolder(), options)).rejects.toThrow(message);
});

it("leaves a user's own manifest alone", async () => {
  const folder = scratchFolder({ "manifest.csv": "file,expected\na.cnf,SAT\n" });
  await expect(writeSuite(instance("weather"), folder)).rejects.toThrow("use another folder");
  expect(readdirSync(folder)).toEqual(["manifest.csv"]);
});

it("opens version 1 of the manifest", async () => {
  const entries = await manifestOf(join(ROOT, "test/fixtures/suite-v1"));
  expect(entries.map(({ expected }) => expected)).toEqual(["SAT", "UNSAT", "3"]);
});
