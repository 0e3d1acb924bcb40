import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readExperiment } from "../../src/compare/experiment.js";
import { experimentOf, SETTING_FLAGS } from "../../src/compare/flags.js";
import { planContestants } from "../../src/compare/plan/contestants.js";
import { planRuns } from "../../src/compare/plan/plan.js";
import { argumentsOf } from "../../src/compare/plan/program.js";
import { ROOT, scratchFolder } from "../support/cli.js";
import { alteredEncoding, script, TOY } from "./support.js";

const FILES = { "a.csv": TOY, "b.csv": `${TOY}1,1,no\n`, "b.txt": TOY };

async function specs(experiment, options = {}) {
  const folder = experiment.folder ?? scratchFolder(FILES);
  const runs = await planRuns({ datasets: ["a.csv"], ...experiment, folder }, options);
  return runs.map(({ spec, refusal }) => ({ ...spec, refusal }));
}

const names = (contestants) => planContestants(contestants).map(({ name }) => name);

const GRID = {
  datasets: ["*.csv"],
  problems: [{ objective: ["size", "depth"] }, { objective: "errors", maxDepth: [1, 2] }],
  contestants: [{ solver: ["minisat", "cadical"] }, { name: "mine", engine: "search" }],
  seeds: [0, 1],
};

it("crosses data sets, problems, contestants and seeds", async () => {
  const runs = await specs(GRID);
  expect(new Set(runs.map(({ key }) => key)).size).toBe(2 * 4 * 3 * 2);
  expect([...new Set(runs.map(({ group }) => group))]).toEqual([
    "size",
    "depth",
    "errors max-depth=1",
    "errors max-depth=2",
  ]);
});

it("names contestants by their options, and keeps SAT options from the search", () => {
  expect(names([{ engine: ["sat", "search"], encoding: ["alos", "hu"] }])).toEqual([
    "sat alos",
    "sat hu",
    "search",
  ]);
  expect(names([{}, { name: "x", encoding: "hu", incremental: [true, false] }])).toEqual([
    "treesat",
    "x incremental=true",
    "x incremental=false",
  ]);
  expect(names([{ solverCommand: ["kissat", "{cnf}"] }])).toHaveLength(1);
});

it("splits flags at commas, except where the value has commas of its own", async () => {
  const { threads, encodingOptions, solverCommand } = SETTING_FLAGS;
  expect(threads.parse("4", threads.parse("1,2"))).toEqual([1, 2, 4]);
  expect(encodingOptions.parse("a=b,c=d")).toEqual([{ a: "b", c: "d" }]);
  const flags = { solver: ["minisat"], solverCommand: solverCommand.parse("y", ["x -o a,b"]) };
  expect((await experimentOf(["a.csv"], flags)).contestants).toEqual([
    { solver: "minisat" },
    { solverCommand: "x -o a,b" },
    { solverCommand: "y" },
  ]);
});

it("lets an entry refine a wildcard, and tells namesakes apart", async () => {
  const runs = await specs({
    datasets: ["*.*", { path: "a.csv", ignore: ["b"], maxDepth: [1, 2] }],
  });
  expect(runs.map(({ dataset, dataOptions }) => [dataset, dataOptions.ignore])).toEqual([
    ["b.csv", undefined],
    ["b.txt", undefined],
    ["a max-depth=1", ["b"]],
    ["a max-depth=2", ["b"]],
  ]);
});

it("selects by name without changing any key", async () => {
  const part = await specs(GRID, { datasets: ["b"], contestants: ["!mi*"], problems: ["errors"] });
  expect(part.map(({ dataset, contestant }) => `${dataset} ${contestant}`)).toEqual(
    Array(4).fill("b cadical"),
  );
  const all = (await specs(GRID)).map(({ key }) => key);
  expect(all).toEqual(expect.arrayContaining(part.map(({ key }) => key)));
  await expect(specs(GRID, { contestants: ["z"] })).rejects.toThrow("there are minisat, cadical");
});

it("deals every run to exactly one shard, evenly", async () => {
  const shards = await Promise.all([1, 2, 3, 4, 5].map((at) => specs(GRID, { shard: [at, 5] })));
  expect(shards.map(({ length }) => length)).toEqual([10, 10, 10, 9, 9]);
  expect(new Set(shards.flat().map(({ key }) => key)).size).toBe(48);
});

it("changes the key with the data, the options and an encoding's module", async () => {
  const folder = scratchFolder({ ...FILES, "own.mjs": alteredEncoding("") });
  const key = async (more = {}) =>
    (await specs({ folder, contestants: [{ encoding: "own.mjs" }], ...more }))[0].key;
  const keys = [
    await key(),
    await key({ timeLimit: 1 }),
    await key({ problems: [{ maxDepth: 3 }] }),
  ];
  expect(await key()).toBe(keys[0]);
  writeFileSync(join(folder, "a.csv"), `${TOY}0,0,no\n`);
  keys.push(await key());
  writeFileSync(join(folder, "own.mjs"), alteredEncoding('description: "new"'));
  expect(new Set([...keys, await key()]).size).toBe(5);
});

it("finds data and references under the data root", async () => {
  const dataRoot = scratchFolder({
    ...FILES,
    "known.csv": "file,d,least\na.csv,1,2\nb,2,0\nb,1,\n",
  });
  const columns = { dataset: "file", optimum: "least", maxDepth: "d" };
  const references = [
    { problem: { objective: "errors" }, file: "known.csv", columns },
    { optima: { b: 3 } },
  ];
  const problems = [{ objective: "errors", maxDepth: [1, 2] }, {}];
  const experiment = { folder: scratchFolder(), datasets: ["?.csv"], problems, references };
  const runs = await specs(experiment, { dataRoot });
  const _ = undefined;
  expect(runs.map(({ reference }) => reference)).toEqual([2, _, _, 0, _, 3]);
});

it("runs a program only on questions that its command can state", async () => {
  const command = ["sh", "{data}", "-d={maxDepth}", "{maxSplits}"];
  const program = script("p", "", { command, serves: { objective: "errors" } });
  const errors = { objective: "errors" };
  const runs = await specs({
    problems: [{ ...errors, maxDepth: 3 }, errors, { ...errors, maxDepth: 3, splitPenalty: 1 }, {}],
    contestants: [program],
  });
  expect(runs.map(({ refusal }) => refusal)).toEqual([
    undefined,
    "the program needs --max-depth",
    "the program's command has no {splitPenalty}",
    "the program serves only --objective errors",
  ]);
  expect(argumentsOf(program, runs[0], "$& {seed}.csv")).toEqual(["$& {seed}.csv", "-d=3", "7"]);
});

it.each([
  [{ datasets: [] }, '"datasets" must be a list'],
  [{ datasets: ["none/*.csv"] }, "none/*.csv: no such file under"],
  [{ datasets: [{ name: "x" }] }, 'needs a "path"'],
  [{ timelimit: 1 }, 'unknown option "timelimit"'],
  [{ problems: [{ maxDepth: [1, -1] }] }, "problem 1: --max-depth must be"],
  [{ contestants: [{ encoding: "nope" }] }, '"nope"'],
  [{ contestants: [{ solver: "nope" }] }, '"nope"'],
  [{ contestants: [{ encoding: { name: "x" } }] }, "a module's path, since"],
  [{ contestants: [{ name: "x" }, { name: "x", threads: 2 }] }, 'two contestants are called "x"'],
  [{ contestants: [script("p", "", { cost: "(" })] }, "contestant 1: Invalid regular"],
  [{ contestants: [script("p", "", { cost: "\\d+" })] }, "a group around the number"],
  [{ contestants: [script("p", "{depth}")] }, "{depth} is not one of"],
  [{ contestants: [script("p", "", { command: ["no-such-peer"] })] }, "not on the PATH"],
  [{ references: [{ file: "a.csv" }] }, 'a.csv: there is no column "optimum"'],
])("refuses %j before any run", async (experiment, message) => {
  const error = await specs(experiment).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: "InputError", message: expect.stringContaining(message) });
});

it("opens version 1 of the experiment format, and refuses a newer one", async () => {
  const experiment = await readExperiment(join(ROOT, "test/fixtures/experiment-v1.json"));
  expect((await specs(experiment)).map(({ reference }) => reference)).toEqual([4, 4]);
  const folder = scratchFolder({ "new.json": '{"version":2}', "cut.json": '{"datasets":' });
  await expect(readExperiment(join(folder, "new.json"))).rejects.toThrow("needs a newer treesat");
  await expect(readExperiment(join(folder, "cut.json"))).rejects.toThrow(/cut.json: .*JSON/);
});

it("accepts the benchmark experiments", async () => {
  const files = readdirSync(join(ROOT, "benchmarks")).filter((name) => name.endsWith(".json"));
  expect(files.length).toBeGreaterThan(0);
  for (const file of files) {
    const { contestants } = await readExperiment(join(ROOT, "benchmarks", file));
    // This one compares its problems with each other, on one engine.
    if (file === "costs.json") expect(names(contestants)).toHaveLength(1);
    else expect(names(contestants).length, file).toBeGreaterThan(1);
  }
});
