import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { compare, readResults, report } from "../../src/compare/index.js";
import { planRuns } from "../../src/compare/plan/plan.js";
import { HeldFormula } from "../../src/compare/run/held-formula.js";
import { judge } from "../../src/compare/run/judge.js";
import { ROOT, runCli, scratchFolder } from "../support/cli.js";
import { itNeeding } from "../support/environment.js";
import { TOY } from "./support.js";

const SUITE = join(ROOT, "test/fixtures/suite-v1");

const OWN = {
  "yes.cnf": "p cnf 2 2\n1 2 0\n-1 0\n",
  "no.cnf": "p cnf 1 2\n1 0\n-1 0\n",
  "least.wcnf": "h 1 2 0\n3 -1 0\n5 -2 0\n",
  "manifest.csv": "file,expected\nyes.cnf,SAT\nno.cnf,UNSAT\nleast.wcnf,3\n",
};

const statuses = ({ records }) => records.map(({ status }) => status);

it("runs an embedded solver on a suite, and resumes", async () => {
  const cwd = scratchFolder();
  const args = ["compare", SUITE, "--solver", "cadical", "-o", "r.jsonl", "--json"];
  const { status, json } = runCli(args, { cwd });
  expect(status).toBe(0);
  expect(json().standings.map(({ problem, solved }) => `${problem} ${solved}`)).toEqual([
    "CNF 2",
    "WCNF 1",
    "all problems 3",
  ]);
  const records = await readResults(join(cwd, "r.jsonl"));
  expect(records[1]).toMatchObject({ status: "unsatisfiable", expected: "UNSAT", version: 2 });
  expect(records[1].statistics.conflicts).toBeGreaterThan(0);
  expect(runCli(args, { cwd }).stderr).toContain("3 of these runs were already");
});

itNeeding({ programs: ["cadical", "minisat", "clasp"] }, "runs external solvers", async () => {
  const folder = scratchFolder({
    ...OWN,
    "yes.cnf.gz": gzipSync(OWN["yes.cnf"]),
    "manifest.csv": OWN["manifest.csv"].replace("yes.cnf", "yes.cnf.gz"),
  });
  const contestants = [{ solver: ["cadical-native", "minisat-native", "clasp"] }];
  const comparison = await compare({ datasets: [join(folder, "manifest.csv")], contestants });
  expect(statuses(comparison)).toEqual([
    ...Array(3).fill("satisfiable"),
    ...Array(3).fill("unsatisfiable"),
    ...["unsupported", "unsupported", "optimal"],
  ]);
  expect(comparison.contradictions).toEqual([]);
});

it("fails loudly on a wrong answer", () => {
  const cwd = scratchFolder({ ...OWN, "liar.sh": "echo s UNSATISFIABLE" });
  const { status, stderr, json } = runCli(
    ["compare", ".", "--solver-command", "sh liar.sh", "--json"],
    { cwd },
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /^CONTRADICTION: yes.cnf, .* it answers UNSAT, but the manifest has SAT$/m,
  );
  expect(json().standings).toMatchObject([{ runs: 2, solved: 1, failed: 1 }]);
});

it("keeps the model that a MaxSAT solver prints when its time is up", async () => {
  const script = 'trap "echo v -1 2 0; exit" TERM; sleep 100 & wait';
  const { records } = await compare(
    {
      datasets: [scratchFolder(OWN)],
      contestants: [{ solverCommand: ["sh", "-c", script, "{wcnf2022}"] }],
      timeLimit: 1,
    },
    { problems: ["WCNF"] },
  );
  expect(records).toMatchObject([{ status: "feasible", reason: "timeout", cost: 5, reference: 3 }]);
});

it.each([
  ["yes.cnf", "SAT", "s SATISFIABLE\nv -1 2 0", "satisfiable"],
  ["yes.cnf", "SAT", "s SATISFIABLE\nv 1 2 0", "verification: its model breaks a clause"],
  ["yes.cnf", "SAT", "s SATISFIABLE", "crash: its answer: it says satisfiable but has no model"],
  ["yes.cnf", "SAT", "s UNKNOWN", "unknown incomplete"],
  ["yes.cnf", "SAT", "", "failed crash"],
  ["yes.cnf", "UNSAT", "s SATISFIABLE\nv -1 2 0", "verification: it has a valid model, but"],
  ["no.cnf", "UNSAT", "s SATISFIABLE", "verification: it answers SAT"],
  ["no.cnf", "UNSAT", "s UNSATISFIABLE", "failed crash", { code: 1 }],
  ["no.cnf", "UNSAT", "s UNSATISFIABLE", "unknown timeout", { cutShort: "timeout" }],
  ["least.wcnf", 3, "o 3\ns OPTIMUM FOUND\nv 10", "optimal"],
  ["least.wcnf", 3, "o 5\ns SATISFIABLE\nv 01", "feasible incomplete"],
  ["least.wcnf", 3, "o 5\ns OPTIMUM FOUND\nv 01", "verification: it claims the optimum 5, but the"],
  ["least.wcnf", 3, "o 3\ns OPTIMUM FOUND\nv 01", "optimum 3, but its model costs 5"],
  ["least.wcnf", 3, "s UNSATISFIABLE", "verification: it answers UNSAT"],
  [
    "least.wcnf",
    5,
    "v 10",
    "verification: it has a valid model of cost 3",
    { cutShort: "timeout" },
  ],
])("judges %s, known as %s, answered %j", async (file, expected, output, verdict, ending = {}) => {
  const formula = await HeldFormula.read(join(scratchFolder(OWN), file));
  const execution = { code: 0, signal: null, output, ...ending };
  const { status, reason, message } = judge(formula, expected, `${output}\n`, execution);
  expect(`${status} ${reason}: ${message}`).toContain(verdict);
  expect(reason === "verification").toBe(/verification|model costs/.test(verdict));
});

it("selects formulas by answer, and refuses what does not apply to them", async () => {
  const contestants = [{}, { encoding: "alos" }, { engine: "search" }];
  const runs = await planRuns({ datasets: [SUITE], contestants }, { problems: ["UNSAT"] });
  expect(runs.map(({ refusal }) => refusal)).toEqual([
    undefined,
    "--encoding does not apply to a suite's formulas",
    "it takes data, not formulas",
  ]);
  const deep = { datasets: [SUITE], problems: [{ maxDepth: 3 }] };
  await expect(planRuns(deep, {})).rejects.toThrow("--max-depth does not apply to a suite");
});

it.each([
  ["file,expected\nyes.cnf,maybe", "row 1: expected must be SAT, UNSAT or an optimum"],
  ["file,expected\nyes.cnf,SAT\nyes.cnf,SAT", 'row 2: "yes.cnf" is listed twice'],
  ["file,expected\ngone.cnf,SAT", "gone.cnf: cannot read"],
  ["file,expected,sha256\nyes.cnf,SAT,00", "yes.cnf: it differs from its manifest"],
  ["file,expected,format,version\nyes.cnf,SAT,treesat-suite,2", "needs a newer treesat"],
  ["file\nyes.cnf", 'needs the column "expected"'],
  ["file,expected", "lists no formula"],
])("refuses the manifest %j before any run", async (manifest, message) => {
  const folder = scratchFolder({ ...OWN, "manifest.csv": manifest });
  await expect(planRuns({ datasets: [folder] }, {})).rejects.toThrow(message);
});

it("still reads a table that is called manifest.csv as data", async () => {
  const path = join(scratchFolder(), "manifest.csv");
  writeFileSync(path, TOY);
  expect(await planRuns({ datasets: [path] }, {})).toMatchObject([{ spec: { group: "size" } }]);
});

it("opens version 2 of the result format", async () => {
  const records = await readResults(join(ROOT, "test/fixtures/results-v2.jsonl"));
  expect(statuses({ records })).toEqual(["satisfiable", "unsatisfiable", "optimal"]);
  expect(await report(records, { view: "instances" })).toMatch(/^formula +answer.*\n.*\n.* SAT /m);
  expect(await report(records, { format: "html" })).not.toMatch(/NaN|undefined/);
});
