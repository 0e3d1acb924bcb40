// Times the plain objectives beside another build of treesat, such as the last release.
// Usage: TREESAT_DATA=FOLDER node benchmarks/releases.js OTHER_CHECKOUT [--repeats N]
// The two take turns in one process, on one thread, and each figure is the best of the repeats.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import * as current from "treesat";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { repeats: { type: "string", default: "3" } },
});
const other = await import(pathToFileURL(resolve(positionals[0], "dist/src/index.js")).href);
const filesIn = (folder, pattern = /./) =>
  readdirSync(join(process.env.TREESAT_DATA, folder))
    .filter((name) => pattern.test(name))
    .map((name) => `${folder}/${name}`);

const TIME_LIMIT = 3;
const GROUPS = {
  "errors, binary data, depth 4": [filesIn("cp4im"), { objective: "errors", maxDepth: 4 }],
  "errors, binary data, depth 5": [
    filesIn("cp4im", /^(ann|he|hy|kr|p|so|t|vo)/),
    { objective: "errors", maxDepth: 5 },
  ],
  "errors, numeric data, depth 3": [filesIn("continuous"), { objective: "errors", maxDepth: 3 }],
  size: [filesIn("witty", /_0\.2_0\./), { objective: "size" }],
};

for (const [title, [files, problem]] of Object.entries(GROUPS)) {
  const ratios = [];
  for (const file of files) {
    const best = [Infinity, Infinity];
    const costs = new Set();
    for (let repeat = 0; repeat < Number(values.repeats) && !costs.has(undefined); repeat++) {
      for (const [at, { readDataset, solve }] of [current, other].entries()) {
        const dataset = await readDataset(join(process.env.TREESAT_DATA, file));
        const outcome = await solve(dataset, { ...problem, threads: 1, timeLimit: TIME_LIMIT });
        best[at] = Math.min(best[at], outcome.seconds);
        costs.add(outcome.status === "optimal" ? outcome.cost : undefined);
      }
    }
    if (costs.has(undefined)) continue;
    if (costs.size > 1) throw new Error(`the optima of ${file} differ`);
    ratios.push({ file, ratio: best[0] / best[1], seconds: best[0] });
  }
  ratios.sort((a, b) => a.ratio - b.ratio);
  const mean = Math.exp(
    ratios.reduce((total, { ratio }) => total + Math.log(ratio), 0) / ratios.length,
  );
  const [least, most] = [ratios[0], ratios.at(-1)].map(
    ({ file, ratio, seconds }) => `${ratio.toFixed(2)} (${file}, ${seconds.toFixed(3)} s)`,
  );
  console.log(
    `${title}: ${mean.toFixed(2)} over the ${ratios.length} that both prove, from ${least} to ${most}`,
  );
}
