import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "vitest";
import { BIN, ROOT, scratchFolder } from "../../support/cli.js";
import { itNeeding } from "../../support/environment.js";
import { PYTHON_WITH_PANDAS } from "../../tree/interpreters.js";

itNeeding(
  { programs: PYTHON_WITH_PANDAS ? [] : ["python3 with pandas and scipy"] },
  "the recipe for pandas runs",
  () => {
    const [, recipe] = readFileSync(join(ROOT, "docs/python.md"), "utf8").match(
      /```python\n(.*?)```/s,
    );
    const cwd = scratchFolder({ "recipe.py": recipe });
    cpSync(join(ROOT, "instances"), join(cwd, "instances"), { recursive: true });
    symlinkSync(BIN, join(cwd, "treesat"));
    const PATH = [cwd, dirname(process.execPath), process.env.PATH].join(delimiter);
    const run = spawnSync(PYTHON_WITH_PANDAS, ["recipe.py"], {
      cwd,
      env: { ...process.env, PATH },
      encoding: "utf8",
    });
    expect(run.status, run.stderr).toBe(0);
    expect(run.stdout).toMatch(/^(optimal|feasible) \d+ 0\.\d+/);
  },
);
