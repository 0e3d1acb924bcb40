// Runs exported code. A job is { code, rows }; its result is the labels, or null after an error.
import { spawnSync } from "node:child_process";
import { expect } from "vitest";
import { scratchFolder } from "../support/cli.js";

const OPTIONS = { encoding: "utf8", env: { ...process.env, TZ: "America/New_York" } };

export const python = (program, script, files) =>
  spawnSync(program, ["-c", script], { ...OPTIONS, cwd: scratchFolder(files) });

const hasPandas = (program) =>
  spawnSync(program, [
    "-c",
    "import importlib.util as u; assert u.find_spec('pandas') and u.find_spec('scipy')",
  ]).status === 0;

/** Debian's packages serve its own Python, which need not be the first on the PATH. */
export const PYTHON_WITH_PANDAS = ["python3", "/usr/bin/python3"].find(hasPandas);

function results({ stdout, stderr }) {
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

const JAVASCRIPT = `
import { readFileSync } from "node:fs";
const results = [];
for (const { code, rows } of JSON.parse(readFileSync("jobs.json", "utf8"))) {
  const { predict } = await import("data:text/javascript," + encodeURIComponent(code));
  try {
    results.push(rows.map((row) => predict(row)));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    results.push(null);
  }
}
console.log(JSON.stringify(results));`;

export function runJavaScript(jobs) {
  const cwd = scratchFolder({ "jobs.json": JSON.stringify(jobs) });
  return results(
    spawnSync(process.execPath, ["--input-type=module", "-e", JAVASCRIPT], { ...OPTIONS, cwd }),
  );
}

const PYTHON = `
import functools, json
@functools.lru_cache(None)
def load(code):
    module = {}
    exec(compile(code.encode(), "tree.py", "exec"), module)
    return module["predict"]
def run(job):
    predict = load(job["code"])
    try:
        return [predict(row) for row in job["rows"]]
    except ValueError:
        return None
print(json.dumps([run(job) for job in json.load(open("jobs.json", encoding="utf8"))]))`;

export const runPython = (jobs) =>
  results(python("python3", PYTHON, { "jobs.json": JSON.stringify(jobs) }));
