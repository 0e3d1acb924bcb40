import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "vitest";
import { BIN, ROOT, scratchFolder } from "../../support/cli.js";
import { itNeeding } from "../../support/environment.js";

/** The system's packages may belong to another Python than the first on the PATH. */
const python = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "python3"))
  .find((path) => spawnSync(path, ["-c", "import pandas"]).status === 0);

itNeeding(
  { programs: [python ? "python3" : "python3 with pandas"] },
  "the recipe for pandas runs",
  () => {
    const [, recipe] = readFileSync(join(ROOT, "docs/python.md"), "utf8").match(
      /```python\n(.*?)```/s,
    );
    const cwd = scratchFolder({ "recipe.py": recipe });
    cpSync(join(ROOT, "instances"), join(cwd, "instances"), { recursive: true });
    symlinkSync(BIN, join(cwd, "treesat"));
    const PATH = [cwd, dirname(process.execPath), process.env.PATH].join(delimiter);
    const run = spawnSync(python, ["recipe.py"], {
      cwd,
      env: { ...process.env, PATH },
      encoding: "utf8",
    });
    expect(run.status, run.stderr).toBe(0);
    expect(run.stdout).toMatch(/^(optimal|feasible) \d+ 0\.\d+/);
  },
);
