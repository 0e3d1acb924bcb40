import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { compare, readResults, summarize, writeResults } from "../../src/compare/index.js";
import { sum } from "../../src/support/numbers.js";
import { BIN, instance, runCli, scratchFolder } from "../support/cli.js";
import { alteredEncoding, isAlive, record, script, TOY } from "./support.js";

const toy = (contestants, more = {}, files = {}) => ({
  folder: scratchFolder({ "toy.csv": TOY, ...files }),
  datasets: ["toy.csv"],
  contestants,
  ...more,
});

const verdicts = ({ records }) =>
  records.map(({ status, reason, cost }) => [status, reason, cost].filter(Boolean).join(" "));

const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 });
const HANG = "sleep 100 & echo $! > pid; echo cost 9; wait";

function sleeperIn(folder) {
  const pid = Number(readFileSync(join(folder, "pid"), "utf8"));
  expect(pid).toBeGreaterThan(0);
  return pid;
}

it("records sizes, times, memory and bounds from the command line", async () => {
  const cwd = scratchFolder();
  const flags = ["--encoding", "ordered,hu", "-o", "r.jsonl", "--report", "r.csv", "--json"];
  const { status, json } = runCli(["compare", instance("weather"), ...flags], { cwd });
  expect(status).toBe(0);
  expect(json().standings).toMatchObject([{ contestant: "ordered", solved: 1, failed: 0 }]);
  const [solved, refused] = await readResults(join(cwd, "r.jsonl"));
  expect(refused.status).toBe("unsupported");
  expect(solved).toMatchObject({
    status: "optimal",
    cost: 4,
    versions: { node: process.versions.node },
  });
  expect(solved.trace.at(-1).slice(1)).toEqual([4, 4]);
  for (const key of [
    "variables",
    "clauses",
    "literals",
    "rowsUsed",
    "encodeSeconds",
    "solveSeconds",
    "conflicts",
    "decisions",
    "propagations",
  ]) {
    expect(solved.statistics[key]).toBeGreaterThan(0);
  }
  expect(solved.families.length).toBeGreaterThan(2);
  expect(sum(solved.families.map(({ literals }) => literals))).toBe(solved.statistics.literals);
  expect(solved.peakMegabytes).toBeGreaterThan(10);
  expect(solved.wallSeconds).toBeGreaterThan(solved.seconds);
  expect(readFileSync(join(cwd, "r.csv"), "utf8")).toContain("size,ordered,1,1,0");
});

it("counts the formula that encode writes", async () => {
  const experiment = toy([{ encoding: "ordered" }]);
  const { records } = await compare(experiment, { sizesOnly: true });
  runCli(["encode", "toy.csv", "--no-presolve", "-o", "f.wcnf"], { cwd: experiment.folder });
  const { variables, clauses } = records[0].statistics;
  expect(sum(records[0].families.map((family) => family.clauses))).toBe(clauses);
  const written = readFileSync(join(experiment.folder, "f.wcnf"), "utf8");
  expect(written).toMatch(new RegExp(`p wcnf +${variables} +${clauses} `));
});

it("tells a refusal from a crash, a wrong tree and bad data", async () => {
  const files = {
    "dies.mjs": alteredEncoding('build: () => process.kill(process.pid, "SIGKILL")'),
    "flat.mjs": alteredEncoding("limitsDepth: false"),
    "wrong.mjs": alteredEncoding("build: (...all) => ({ ...ordered.build(...all), addRow() {} })"),
  };
  const more = { datasets: [instance("weather")], problems: [{ maxDepth: 9 }] };
  const experiment = toy([{ encoding: Object.keys(files) }], more, files);
  const comparison = await compare(experiment, { jobs: 2 });
  expect(comparison.records).toMatchObject([
    { status: "failed", reason: "crash", message: expect.stringContaining("SIGKILL") },
    { status: "unsupported", message: expect.stringContaining("cannot limit depth") },
    { status: "failed", reason: "verification" },
  ]);
  expect(comparison.contradictions).toEqual([expect.stringContaining("wrong.mjs failed verif")]);

  const { status, stderr } = runCli(["compare", instance("weather"), "--target", "nope"]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/failed in 1 run.*nope/)]);
});

it("calls a user's encoding by its name, and still knows it by its path", async () => {
  const experiment = toy([{ encoding: "own.mjs" }], {}, { "own.mjs": alteredEncoding("") });
  const output = join(experiment.folder, "r.jsonl");
  const [run] = (await compare(experiment, { output, contestants: ["own.mjs"] })).records;
  expect(run.contestant).toBe("altered");
  expect(summarize([run], { baseline: "own.mjs" }).standings[0].ratio).toBe(1);

  await writeResults(output, [{ ...run, contestant: "own.mjs", alias: undefined }]);
  expect((await compare(experiment, { output })).reused).toBe(1);
  expect(await readResults(output)).toMatchObject([{ contestant: "altered" }]);
});

it.each([false, true])(
  "blames a user's encoding for its bug (sizesOnly: %s)",
  async (sizesOnly) => {
    const files = { "own.mjs": alteredEncoding("build: () => null.x") };
    const experiment = toy([{ encoding: "own.mjs" }], { datasets: [instance("weather")] }, files);
    const { records } = await compare(experiment, { sizesOnly });
    expect(summarize(records).notes).toEqual([
      expect.stringMatching(/^altered failed .* "altered" failed in build: TypeError.*own.mjs:3/),
    ]);
  },
);

it("reads labels as numbers for a squared loss", async () => {
  const more = { problems: [{ loss: "squared", maxDepth: 1 }] };
  const files = { "toy.csv": 'x,y\n1,"1,000"\n2,"1,001"\n3,2000.5\n4,2002.5\n' };
  expect(verdicts(await compare(toy([{}], more, files)))).toEqual(["optimal 2.5"]);
});

it("kills a run that ignores its time limit", async () => {
  const block = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)";
  const stuck = `${alteredEncoding("")} if (process.argv[1].endsWith("child.js")) ${block};`;
  const files = { "stuck.mjs": stuck };
  const comparison = await compare(toy([{ encoding: "stuck.mjs" }], { timeLimit: 0 }, files));
  expect(verdicts(comparison)).toEqual(["unknown timeout"]);
  expect(comparison.records[0].message).toContain("killed");
});

it("reads other programs' answers", async () => {
  const comparison = await compare(
    toy([
      script("nodes", "echo cost 99; echo cost 7", { costUnit: "nodes" }),
      script("unproven", 'echo cost $(wc -l < "$0")', { optimal: "^proven" }),
      script("mute", "true"),
      script("starved", "echo cost 1; echo std::bad_alloc >&2; exit 1"),
      script("wrong", "echo none; exit 3", { infeasible: "^none" }),
    ]),
  );
  expect(verdicts(comparison)).toEqual([
    "optimal 3",
    "feasible incomplete 5",
    "failed crash",
    "failed memory",
    "infeasible",
  ]);
  expect(comparison.contradictions).toEqual([expect.stringContaining("wrong proves that no tree")]);
});

it("ends a program's whole group at the limit, and keeps its best cost", async () => {
  const experiment = toy([script("slow", HANG)], { timeLimit: 1.5 });
  expect(verdicts(await compare(experiment))).toEqual(["feasible timeout 9"]);
  await eventually(() => expect(isAlive(sleeperIn(experiment.folder))).toBe(false));
});

it.each(["SIGINT", "SIGKILL"])("resumes after %s, which leaves no process", async (signal) => {
  const experiment = toy([
    script("quick", "echo once >> log; echo cost 3"),
    script("slow", `test -f pid && echo cost 3 && exit; ${HANG}`),
  ]);
  const { folder: cwd } = experiment;
  writeFileSync(join(cwd, "e.json"), JSON.stringify(experiment));
  const args = ["compare", "e.json", "-o", "r.jsonl", "--json"];
  const child = spawn(process.execPath, [BIN, ...args], { cwd, stdio: "ignore" });
  const sleeper = await eventually(() => sleeperIn(cwd));
  child.kill(signal);
  expect(await once(child, "exit")).toEqual(signal === "SIGINT" ? [130, null] : [null, signal]);
  await eventually(() => expect(isAlive(sleeper)).toBe(false));

  expect(runCli(args, { cwd }).json().standings).toMatchObject([{ solved: 1 }, { solved: 1 }]);
  expect(readFileSync(join(cwd, "log"), "utf8")).toBe("once\n");
});

it("repeats only what changed, and reports what was asked last", async () => {
  const experiment = toy([script("p", "echo cost 3")]);
  const output = join(experiment.folder, "r.jsonl");
  const reused = async (changes, options) =>
    (await compare({ ...experiment, ...changes }, { output, ...options })).reused;
  expect([await reused(), await reused({ timeLimit: 50 }), await reused()]).toEqual([0, 0, 1]);
  expect(await readResults(output)).toMatchObject([{ timeLimit: 60 }]);
  expect([await reused({}, { rerun: "failed" }), await reused({}, { rerun: "all" })]).toEqual([
    1, 0,
  ]);
  const checked = await compare(
    { ...experiment, references: [{ optima: { toy: 2 } }] },
    { output },
  );
  expect(checked).toMatchObject({ reused: 1, contradictions: [expect.any(String)] });
});

it("runs and merges the shards of its Slurm script", async () => {
  const experiment = toy([script("p", "echo cost 3")], { seeds: [1, 2, 3] });
  const { folder: cwd } = experiment;
  const [name, output] = ["it's $HOME.json", "all `runs`.jsonl"];
  writeFileSync(join(cwd, name), JSON.stringify(experiment));
  const { stdout } = runCli(["compare", name, "--slurm", "2", "-o", output], { cwd });
  expect(stdout).toContain("#SBATCH --array=1-2\n");
  for (const [task, ...args] of [["1"], ["2"], ["", "merge"]]) {
    const env = { ...process.env, SLURM_ARRAY_TASK_ID: task };
    expect(spawnSync("sh", ["-c", stdout, "job", ...args], { env }).status).toBe(0);
  }
  expect((await readResults(join(cwd, output))).map(({ seed }) => seed).sort()).toEqual([1, 2, 3]);
});

it("fails loudly on files that disagree", () => {
  const files = { a: JSON.stringify(record()), b: JSON.stringify(record({ cost: 4 })) };
  const cwd = scratchFolder(files);
  for (const args of [["report"], ["merge", "-o", "c"]]) {
    const { status, stderr } = runCli(["compare", ...args, "a", "b"], { cwd });
    expect([status, stderr]).toEqual([1, expect.stringContaining("CONTRADICTION: toy, size")]);
  }
});
