// Start-up, and memory over many solves: node benchmarks/core.js
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { readDataset, solve } from "../dist/src/index.js";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const megabytes = (bytes) => Math.round(bytes / 1e6);

async function secondsOf(work) {
  const started = performance.now();
  await work();
  return (performance.now() - started) / 1000;
}

async function startUp() {
  const solveWeather = [inProject("bin/treesat.js"), "solve", inProject("instances/weather.csv")];
  const commands = {
    "node alone": ["-e", "0"],
    "solve weather": solveWeather,
    "with --engine sat": [...solveWeather, "--engine", "sat"],
  };
  for (const [name, args] of Object.entries(commands)) {
    const times = [];
    for (let run = 0; run < 15; run++)
      times.push(await secondsOf(() => spawnSync(process.execPath, args)));
    console.log(`${name}: ${times.sort((a, b) => a - b)[7].toFixed(3)} s, median of 15`);
  }
}

async function manySolves() {
  const dataset = await readDataset(inProject("instances/weather.csv"));
  const choices = [
    {},
    { objective: "errors", maxDepth: 3 },
    { solver: "minisat" },
    { solver: "cadical" },
  ];
  const resident = [];
  for (let count = 1; count <= 2000; count++) {
    await solve(dataset, choices[count % choices.length]);
    if (count % 250 === 0) resident.push(megabytes(process.memoryUsage.rss()));
  }
  console.log(
    `resident MB after every 250 solves, on both engines and solvers: ${resident.join(", ")}`,
  );
}

const PARTS = { startUp, manySolves };
const [part] = process.argv.slice(2);
if (part) await PARTS[part]();
// A process each, so that one part's memory does not count for another.
else
  for (const name of Object.keys(PARTS))
    spawnSync(process.execPath, [process.argv[1], name], { stdio: "inherit" });
