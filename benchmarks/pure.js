// `size` on Witty samples: one thread of this build, beside another checkout or beside two threads.
// Usage: TREESAT_DATA=FOLDER node benchmarks/pure.js CHECKOUT|threads [SECONDS] [PATTERN]
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";

const [checkout, limit = "60", pattern = "_0\\.csv$"] = process.argv.slice(2);
if (!process.env.TREESAT_DATA || !checkout) {
  console.error(
    "Set TREESAT_DATA to the folder that holds witty/, and name a built checkout or `threads`.",
  );
  process.exit(2);
}
const [ROOT, FOLDER] = [join(import.meta.dirname, ".."), join(process.env.TREESAT_DATA, "witty")];

function solve(root, name, threads) {
  const flags = ["--json", "--threads", String(threads), "--time-limit", limit];
  const args = [join(root, "bin/treesat.js"), "solve", join(FOLDER, name), ...flags];
  return JSON.parse(spawnSync(process.execPath, args, { encoding: "utf8" }).stdout);
}

const isProven = (run) => run?.status === "optimal";
const cell = (run) =>
  (!run ? "" : isProven(run) ? run.seconds.toFixed(2) : `${run.lowerBound}-${run.cost}`).padStart(
    10,
  );

const names = readdirSync(FOLDER).filter((name) => new RegExp(pattern).test(name));
console.log(`${"seconds, or the bounds".padEnd(44)}     other  1 thread 2 threads`);
const rows = names.map((name) => {
  const one = solve(ROOT, name, 1);
  // What this build cannot prove gives no ratio, so the others are spared it.
  const other = isProven(one) && checkout !== "threads" ? solve(checkout, name, 1) : undefined;
  const two =
    isProven(one) && checkout === "threads" && one.seconds > 2 ? solve(ROOT, name, 2) : undefined;
  if ([other, two].some((run) => isProven(run) && run.cost !== one.cost)) {
    throw new Error(`${name}: the optima differ`);
  }
  console.log(name.padEnd(44) + [other, one, two].map(cell).join(""));
  return { other, one, two };
});

function summarise(title, ratios) {
  if (ratios.length === 0) return;
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  const range = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
  console.log(
    `${title}: ${mean.toFixed(2)} times as fast on ${ratios.length} (${range.join(" to ")})`,
  );
}

const proven = (key) => rows.filter((row) => isProven(row[key]));
console.log(
  `\nProven within ${limit} s: ${proven("one").length} of ${rows.length}; the other proves ${proven("other").length} of those.`,
);
const slow = proven("other").filter(({ other }) => other.seconds >= 1);
summarise(
  "Where the other takes 1 s or more",
  slow.map(({ other, one }) => other.seconds / one.seconds),
);
summarise(
  "Two threads, where one takes over 2 s",
  proven("two").map(({ one, two }) => one.seconds / two.seconds),
);
