// The SAT engine's targets. Usage: node benchmarks/sat-engine.js size|threads|rules|diverse…
// It reads the data under TREESAT_DATA, runs one solve at a time, and prints Markdown.
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { diverse, readDataset, solve } from "treesat";

const root = process.env.TREESAT_DATA ?? ".";
const read = (path, options) => readDataset(join(root, path), options);
const readSample = (path) =>
  read(path, path.endsWith("zoo.csv") ? { ignore: ["animal_name"] } : {});
const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const seconds = (outcome) => outcome.seconds.toFixed(1);
const geometricMean = (ratios) =>
  Math.exp(ratios.reduce((total, ratio) => total + Math.log(ratio), 0) / ratios.length).toFixed(2);

function heading(...cells) {
  row(...cells);
  row(...cells.map(() => "---"));
}

const PARTS = {
  /** The 44 instances of encodings.json. Where SAT proves nothing, the search gets the same time. */
  async size() {
    const within = (folder, ending) =>
      readdirSync(join(root, folder))
        .filter((name) => name.endsWith(ending))
        .map((name) => `${folder}/${name}`);
    const paths = [...within("inferdt", ".csv"), ...within("witty", "_0.2_0.csv")];
    const ratios = [];
    heading("Instance", "Seconds", "Lower bound", "Splits", "The search's");
    for (const path of paths) {
      const [data, limits] = [await readSample(path), { threads: 1, timeLimit: 10 }];
      const sat = await solve(data, { ...limits, engine: "sat" });
      const rival =
        sat.status === "optimal" ? sat : await solve(data, { ...limits, engine: "search" });
      if (rival !== sat) ratios.push(sat.splits / rival.splits);
      if (sat.seconds > 1)
        row(basename(path, ".csv"), seconds(sat), sat.lowerBound, sat.splits, rival.splits);
    }
    console.log(
      `\nProven: ${paths.length - ratios.length} of ${paths.length}. On the rest, ` +
        `${geometricMean(ratios)} times the search's splits, at worst ${Math.max(...ratios).toFixed(2)}.`,
    );
  },

  async threads() {
    const ratios = [];
    heading("Instance", "One thread (s)", "Two (s)", "Ratio");
    for (const name of [
      "breast-cancer",
      "cleve",
      "cleveland",
      "heart-c",
      "heart-statlog",
      "hungarian",
    ]) {
      const data = await read(`witty/${name}_0.2_0.csv`);
      const run = (threads) => solve(data, { engine: "sat", threads, timeLimit: 60 });
      const [one, two] = [await run(1), await run(2)];
      if (one.seconds > 2) ratios.push(one.seconds / two.seconds);
      row(name, seconds(one), seconds(two), (one.seconds / two.seconds).toFixed(2));
    }
    console.log(
      `\nOn the ${ratios.length} runs of over 2 s, two threads are ${geometricMean(ratios)} times as fast.`,
    );
  },

  async rules() {
    const nodes = "Number_of_positive_axillary_nodes_detected";
    const problems = [
      ["heart.c", {}, { maxColumns: 3 }],
      ["haberman", {}, { monotone: { [nodes]: "up" }, positive: "2" }],
    ];
    heading("Data", "Rule", "Status", "Seconds", "Lower bound", "Errors", "Without the rule");
    for (const [name, reading, rule] of problems) {
      const data = await read(`as-published/${name}.arff`, reading);
      const problem = { objective: "errors", maxDepth: 3, timeLimit: 60 };
      const [outcome, free] = [
        await solve(data, { ...problem, ...rule }),
        await solve(data, problem),
      ];
      row(
        name,
        Object.keys(rule)[0],
        outcome.status,
        seconds(outcome),
        outcome.lowerBound,
        outcome.errors,
        free.errors,
      );
    }
  },

  async diverse() {
    const outcome = await diverse(await read("cp4im/mushroom.txt"), { selection: 0.36 });
    const different = new Set(outcome.trees.map(({ tree }) => JSON.stringify(tree.root))).size;
    const proven = outcome.trees.filter((each) => each.proven).length;
    console.log(
      `mushroom: ${different} different optimal trees in ${seconds(outcome)} s, ${proven} proven the most unlike.`,
    );
  },
};

const asked = process.argv.slice(2);
for (const part of asked.length > 0 ? asked : Object.keys(PARTS)) {
  console.log(`\n## ${part}\n`);
  await PARTS[part]();
}
