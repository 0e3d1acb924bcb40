import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterEach, describe, expect, it, vi } from "vitest";
import { InputError, readDataset, solve } from "../../../src/index.js";
import { instance, ROOT, runCli, scratchFolder } from "../../support/cli.js";
import { datasetOf } from "../../support/datasets.js";
import { itNeeding } from "../../support/environment.js";

const weather = await readDataset(instance("weather"));
const mock = (...args) => [process.execPath, join(import.meta.dirname, "mock-solver.js"), ...args];
const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 20 });

afterEach(() => vi.unstubAllEnvs());

describe.each([
  ["cadical-native", "cadical"],
  ["minisat-native", "minisat"],
  ["cryptominisat", "cryptominisat5"],
  ["clasp", "clasp"],
  ["z3", "z3"],
  ["sat4j", "sat4j"],
])("the preset %s", (solver, program) => {
  itNeeding({ programs: [program] }, "proves optima, and that no tree exists", async () => {
    const run = (options) => solve(weather, { solver, ...options });
    expect(await run({ maxSplits: 4 })).toMatchObject({
      status: "optimal",
      nodes: 9,
      statistics: { solver },
    });
    const errors = { objective: "errors", maxDepth: 2, classWeight: { yes: 2 } };
    const { cost, splits } = await solve(weather, { ...errors, solver: "cadical" });
    expect(await run(errors)).toMatchObject({ status: "optimal", cost, splits });
    expect((await run({ objective: "depth", maxDepth: 1 })).status).toBe("infeasible");
  });
});

describe("--solver-command", () => {
  it.each([
    ["CNF, when the path is appended", ["honest"], "p cnf"],
    ["CNF and a result file", ["honest", "--in={cnf}", "{result}"], "p cnf"],
    ["classic WCNF", ["honest", "{wcnf}"], "p wcnf"],
    ["the WCNF of 2022", ["honest", "{wcnf2022}"], "h "],
  ])("speaks %s, and leaves no files", async (_, args, start) => {
    const { log, temporary } = observed();
    const outcome = await solve(weather, { maxDepth: 1, solverCommand: mock(...args) });
    expect(outcome.status).toBe("infeasible");
    expect(log().formula.startsWith(start)).toBe(true);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it("splits text at blanks outside quotes, and involves no shell", async () => {
    const { log } = observed();
    const [node, script] = mock();
    const solverCommand = `"${node}" '${script}' honest {cnf} --x="$HOME; *" --y=>out`;
    await solve(weather, { maxDepth: 1, solverCommand });
    expect(log().args.slice(2)).toEqual(["--x=$HOME; *", "--y=>out"]);
  });

  it.each([
    ["crashes", /failed \(exit code 7, "out of luck"\)/],
    ["is-silent", /no status line/],
    ["gives-up", /gave up/],
    ["cuts-short", /cut short/],
    ["says-all-false", /breaks a clause/],
    ["says-unsatisfiable", /calls a satisfiable formula unsatisfiable/],
    ["fails-as-unsatisfiable", /says unsatisfiable, but failed \(exit code 1\)/],
  ])("blames a solver that %s, and never says no tree", async (mode, message) => {
    const { temporary } = observed();
    const error = await solve(weather, { maxDepth: 1, solverCommand: mock(mode) }).catch((e) => e);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it("blames a MaxSAT solver whose optimum is not its model's cost", async () => {
    const options = { ...ONE_SPLIT, solverCommand: mock("miscounts", "{wcnf}") };
    await expect(solve(GINI_TRAP, options)).rejects.toThrow(/claims the optimum 999/);
  });

  it("takes a MaxSAT solver's unproven model as no proof", async () => {
    const options = { ...ONE_SPLIT, solverCommand: mock("proves-nothing", "{wcnf}") };
    expect(await solve(GINI_TRAP, options)).toMatchObject({ status: "feasible", cost: 50 });
  });
});

/** By Gini gain the second column wins, with 52 errors; the first has 50. */
const GINI_TRAP = datasetOf(
  [
    [0, 0, 0, "a"],
    [0, 1, 0, "a"],
    [1, 1, 1, "a"],
    [0, 1, 1, "b"],
    [1, 1, 0, "b"],
  ],
  [48, 27, 25, 25, 75],
);
const ONE_SPLIT = { objective: "errors", maxDepth: 1 };

/** Gives the mock solver a log, and treesat an empty folder for temporary files. */
function observed() {
  const folder = scratchFolder();
  const [path, temporary] = [join(folder, "log.json"), join(folder, "temporary files")];
  mkdirSync(temporary);
  vi.stubEnv("MOCK_SOLVER_LOG", path);
  vi.stubEnv("TMPDIR", temporary);
  const log = () => existsSync(path) && JSON.parse(readFileSync(path, "utf8"));
  return { log, temporary };
}

/** An orphan stays a zombie until the system's first process collects it. */
function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync("/proc") || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

describe("a stop", () => {
  it.each(["answers-on-sigterm", "hangs-after-model"])(
    "keeps the model of a solver that %s, and ends its children",
    async (mode) => {
      const { log, temporary } = observed();
      const controller = new AbortController();
      const options = { ...ONE_SPLIT, solverCommand: mock(mode, "{wcnf}") };
      const running = solve(GINI_TRAP, { ...options, signal: controller.signal });
      const pids = await until(() => log().pids);
      controller.abort();
      expect(await running).toMatchObject({ status: "feasible", reason: "aborted", cost: 50 });
      await until(() => !pids.some(isRunning));
      expect(readdirSync(temporary)).toEqual([]);
    },
  );

  it("at the time limit leaves the greedy tree if the solver has none", async () => {
    const options = { ...ONE_SPLIT, solverCommand: mock("hangs"), timeLimit: 0.3 };
    expect(await solve(GINI_TRAP, options)).toMatchObject({ reason: "timeout", cost: 52 });
  });

  it.each([
    ["process.exit", "SIGUSR2"],
    ["a signal that nobody handles", "SIGINT"],
  ])("by %s leaves no process and no file", async (_, signal) => {
    const { log, temporary } = observed();
    const script = `
      import { readDataset, solve } from "${pathToFileURL(join(ROOT, "dist/src/index.js"))}";
      process.on("SIGUSR2", () => process.exit(5));
      const data = await readDataset(${JSON.stringify(instance("weather"))});
      await solve(data, { solverCommand: ${JSON.stringify(mock("hangs"))} });`;
    const host = spawn(process.execPath, ["--input-type=module", "-e", script]);
    const pids = await until(() => log().pids);
    host.kill(signal);
    expect(await once(host, "exit")).toEqual(signal === "SIGINT" ? [null, "SIGINT"] : [5, null]);
    await until(() => !pids.some(isRunning));
    expect(readdirSync(temporary)).toEqual([]);
  });
});

describe("refusals", () => {
  it.each([
    [{ solver: "nonesuch" }, /--solver must be one of auto, .*rc2/],
    [{ solverCommand: "./nonesuch {cnf}" }, /not an executable file/],
    [{ solverCommand: " " }, /names no program/],
    [{ solverCommand: mock("{cnf}", "{wcnf}") }, /just one of/],
    [{ solverCommand: mock("{cnf}"), maxsat: "oll" }, /needs cores/],
    [{ solverCommand: mock("{wcnf}"), maxsat: "linear" }, /has its own algorithm/],
  ])("of %j", async (options, message) => {
    await expect(solve(weather, options)).rejects.toThrow(message);
  });

  itNeeding({ programs: ["clasp", "z3"] }, "of weights that a solver would wrap", async () => {
    const heavy = { ...ONE_SPLIT, classWeight: { yes: 2 ** 32 + 1 } };
    for (const choice of [{ solver: "z3" }, { solverCommand: "clasp {wcnf}" }]) {
      await expect(solve(weather, { ...heavy, ...choice })).rejects.toThrow(/misreads weights/);
    }
  });

  it("of a preset that is not installed, which `solvers` shows too", () => {
    const env = { PATH: scratchFolder() };
    const { status, stderr } = runCli(["solve", instance("weather"), "--solver", "kissat"], {
      env,
    });
    expect(status).toBe(2);
    expect(stderr).toMatch(/kissat is not installed/);
    expect(runCli(["solvers"], { env }).stdout).toMatch(/embedded\n.*kissat [^\n]* not installed/s);
  });
});

itNeeding({ programs: ["clasp"] }, "`solvers` reports an installed solver's version", () => {
  const listed = runCli(["solvers", "--json"]).json();
  expect(listed.find(({ name }) => name === "clasp")).toMatchObject({
    kind: "MaxSAT",
    installed: true,
    version: expect.stringMatching(/^\d+\.\d+/),
  });
});
