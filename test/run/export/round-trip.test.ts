import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { listEncodings } from "../../../encodings/registry.js";
import { decode, encode, readDataset } from "../../../src/index.js";
import { bruteForceScore } from "../../../src/problem/brute-force.js";
import { costOf } from "../../../src/problem/score.js";
import { prepareTask } from "../../../src/problem/task.js";
import { instance, runCli, scratchFolder } from "../../support/cli.js";
import { smallDatasets, smallProblems } from "../../support/datasets.js";
import { answerTo } from "../../support/dimacs.js";
import { itNeeding } from "../../support/environment.js";

const PAIRS = (await listEncodings()).flatMap((encoding) =>
  encoding.objectives.map((objective) => [encoding.name, objective, encoding]),
);

it.each(PAIRS)(
  "%s exports %s, and decodes to brute force's answer",
  async (name, objective, encoding) => {
    const folder = scratchFolder();
    const datasets = smallDatasets({ rows: 7, classes: 2, conflicts: objective === "errors" });
    const dialects = fc.constantFrom("classic", "2022");
    await fc.assert(
      fc.asyncProperty(
        datasets,
        smallProblems(objective),
        dialects,
        async (dataset, drawn, wcnf) => {
          const problem = { ...drawn };
          if (!encoding.limitsDepth) problem.maxDepth = undefined;
          if (!encoding.countsSplits && objective === "depth") problem.maxSplits = undefined;
          const task = prepareTask(dataset, problem);
          const score = bruteForceScore(task);
          const through = async (file, options) => {
            const path = join(folder, file);
            await encode(dataset, path, {
              ...problem,
              ...options,
              encoding: name,
              presolve: false,
            });
            return decode(path, { text: await answerTo(path) });
          };

          if (objective !== "errors")
            expect("tree" in (await through("f.cnf"))).toBe(score !== undefined);
          // An encoding of one exact size has nothing to minimise.
          const isExact = objective !== "depth" || encoding.growth === "splits";
          if (isExact && !encoding.countsSplits) return;
          const outcome = await through("f.wcnf", { wcnf });
          expect(outcome).toMatchObject(
            score ? { status: "optimal", cost: costOf(task, score) } : { status: "infeasible" },
          );
          if (objective === "errors") expect(outcome.splits).toBe(score[1]);
        },
      ),
      { numRuns: name === "ordered" ? 40 : 12 },
    );
  },
);

const run = (program, ...args) => spawnSync(program, args, { encoding: "utf8" }).stdout;

itNeeding(
  { programs: ["cadical", "minisat", "clasp"] },
  "Debian's solvers confirm the optimum of a CNF",
  () => {
    const cwd = scratchFolder();
    const path = join(cwd, "f.cnf");
    const miniSat = () => {
      run("minisat", path, join(cwd, "result"));
      return readFileSync(join(cwd, "result"), "utf8");
    };
    for (const [limit, status, splits] of [
      [6, 0, 6],
      [5, 3, null],
    ]) {
      expect(runCli(["encode", instance("monk1"), "--max-splits", limit, "-o", path]).status).toBe(
        0,
      );
      for (const input of [run("cadical", path), run("clasp", path), miniSat()]) {
        const decoded = runCli(["decode", path, "-", "--json"], { input });
        expect([decoded.status, decoded.json().splits]).toEqual([status, splits]);
      }
    }
  },
);

itNeeding({ programs: ["clasp", "z3"] }, "clasp and Z3 find the optimum of a WCNF", async () => {
  const path = join(scratchFolder(), "f.wcnf");
  const weather = await readDataset(instance("weather"));
  for (const [problem, cost] of [
    [{ objective: "size" }, 4],
    [{ objective: "size", encoding: "alos" }, 4],
    [{ objective: "depth" }, 3],
    [{ objective: "depth-size", encoding: "avellaneda" }, 4],
    [{ objective: "errors", maxDepth: 2 }, 2],
  ]) {
    await encode(weather, path, problem);
    for (const text of [run("clasp", path), run("z3", "-model", path)]) {
      expect(await decode(path, { text })).toMatchObject({ status: "optimal", cost });
    }
  }
});
