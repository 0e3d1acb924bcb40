import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../support/cli.js";

const run = (name) => String(execFileSync(process.execPath, [join(ROOT, "examples", name)]));

it("counts the 92 ways to place eight queens", () => {
  const printed = run("puzzle-queens.js");
  expect(printed).toMatch(/^92 solutions\nno solution has queen/);
  expect(printed.match(/Q/g)).toHaveLength(8);
});

it("finds a magic square with logic-solver", () => {
  expect(run("puzzle-magic-square.js")).toMatch(
    /^[2468] [1379] [2468]\n[1379] 5 [1379]\n.*\nwithout 5 in the middle: unsatisfiable/,
  );
});
