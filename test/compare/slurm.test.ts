import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { slurmScript } from "../../src/compare/slurm.js";
import { range } from "../../src/support/numbers.js";
import { scratchFolder } from "../support/cli.js";
import { TOY } from "./support.js";

const scriptFor = (more, count = 1, options = {}) =>
  slurmScript(
    { folder: scratchFolder({ "toy.csv": TOY }), datasets: ["toy.csv"], ...more },
    options,
    count,
    [],
  );

const asked = (script, what) => Number(new RegExp(`#SBATCH --${what}(\\d+)`).exec(script)[1]);

it.each([1000, 1100, 2001])("runs %i shards in an array that Slurm takes", async (count) => {
  const script = await scriptFor({ seeds: range(count), timeLimit: 50 }, count);
  const tasks = asked(script, "array=1-");
  expect(tasks).toBeLessThanOrEqual(1000);
  expect(asked(script, "time=")).toBe(Math.ceil(count / 1000) + 1);

  const task = script.replaceAll(process.execPath, "echo").replace("exit $status", "");
  const loop = `for SLURM_ARRAY_TASK_ID in $(seq ${tasks}); do\n${task}\ndone`;
  const { stdout } = spawnSync("sh", ["-c", loop], { encoding: "utf8" });
  const shards = [...stdout.matchAll(/--shard (\d+)/g)].map(([, shard]) => shard - 1);
  expect(shards.sort((a, b) => a - b)).toEqual(range(count));
});

it("asks for memory that holds the solver's heap too", async () => {
  const memory = async (contestant, options) =>
    asked(await scriptFor({ contestants: [contestant] }, 1, options), "mem=");
  expect(await memory({ memory: 500 })).toBe(500 + 1024);
  expect(await memory({ solver: "minisat" }, { jobs: 2 })).toBe(2 * 3 * 1024);
  expect(await memory({ encoding: "alos" })).toBe(6 * 1024);
});
