// Rule lists on COMPAS beside CORELS, on one pool of rules.
//   TREESAT_DATA=FOLDER node benchmarks/rule-lists.js [--penalties 0.015,0.005] [--time-limit 600]
//     [--no-negations]
// It reads FOLDER/as-published/compas_train.csv, and runs `corels` from PATH.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { readDataset } from "treesat";
import { conditionOf, firstMatches } from "../dist/src/methods/models/lists/model.js";
import { Pool } from "../dist/src/methods/models/rules/pool.js";
import { prepareRules } from "../dist/src/methods/models/rules/problem.js";
import { columnsText } from "../dist/src/tree/wording.js";

const { values: flags } = parseArgs({
  options: {
    penalties: { type: "string", default: "0.015,0.005" },
    "time-limit": { type: "string", default: "600" },
    "no-negations": { type: "boolean", default: false },
  },
});
const BIN = fileURLToPath(new URL("../bin/treesat.js", import.meta.url));
const timeout = 1000 * Number(flags["time-limit"]);
if (!process.env.TREESAT_DATA) throw new Error("set TREESAT_DATA to the folder of benchmark data");
const file = join(process.env.TREESAT_DATA, "as-published/compas_train.csv");
const dataset = await readDataset(file);

/** Writes the pool that our search uses, the labels, and each group's minority rows. */
function writeCorelsInput(folder, rulePenalty) {
  const { task } = prepareRules(dataset, { rulePenalty, negations: !flags["no-negations"] });
  const labels = [...dataset.labels];
  const captured = new Pool(task).antecedents.map(({ literals }) => {
    const conditions = literals.map((literal) => conditionOf(dataset, task.points, literal));
    return Array.from(firstMatches([{ conditions }], dataset), (first) => 1 - first);
  });
  const groups = labels.map((_, row) => captured.map((bits) => bits[row]).join(""));
  const balance = new Map();
  groups.forEach((group, row) => {
    balance.set(group, (balance.get(group) ?? 0) + 2 * labels[row] - 1);
  });
  const minority = labels.map((label, row) =>
    Number(label !== Number(balance.get(groups[row]) > 0)),
  );
  const files = {
    out: captured,
    label: [labels.map((label) => 1 - label), labels],
    minor: [minority],
  };
  // CORELS takes a file's width from its first 1, and skips a minority file that looks too narrow.
  const first = minority.indexOf(1);
  const lineOf = (bits) => [...bits.slice(first), ...bits.slice(0, first)].join(" ");
  const paths = Object.entries(files).map(([kind, vectors]) => {
    const path = join(folder, `compas.${kind}`);
    writeFileSync(path, vectors.map((bits, at) => `{${kind}${at}} ${lineOf(bits)}\n`).join(""));
    return path;
  });
  return { paths, poolSize: captured.length };
}

/** Whole processes, start-up and reading included. */
function timed(program, args, cwd) {
  const started = performance.now();
  const { stdout, error } = spawnSync(program, args, {
    cwd,
    timeout,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error && error.code !== "ETIMEDOUT")
    throw new Error(`cannot run ${program}: ${error.message}`);
  return { stdout, seconds: (performance.now() - started) / 1000, timedOut: error !== undefined };
}

function compare(folder, penalty) {
  const { paths, poolSize } = writeCorelsInput(folder, Number(penalty));
  const pool = flags["no-negations"] ? ["--no-negations"] : [];
  const ours = timed(process.execPath, [
    BIN,
    "rules",
    file,
    "--rule-penalty",
    penalty,
    ...pool,
    "--json",
  ]);
  const { status, cost, seconds } = JSON.parse(ours.stdout);
  // Its default cap of 100,000 nodes would end the search before the proof.
  const options = ["-r", penalty, "-c", "2", "-p", "1", "-n", "2000000000", "-v", "progress"];
  const theirs = timed("corels", [...options, ...paths], join(folder, "run"));
  if (theirs.stdout.includes("no_minor")) throw new Error("CORELS skipped the minority file");
  const optimum = Number(/final min_objective: ([\d.]+)/.exec(theirs.stdout)?.[1]);
  const finished = !theirs.timedOut && optimum >= 0;
  if (status !== "optimal" || (finished && Math.abs(optimum - cost) > 1e-5)) process.exitCode = 1;
  const ownTime = Number(/final total time: ([\d.]+)/.exec(theirs.stdout)?.[1]);
  const race = (ourTime, theirTime) => [
    ourTime.toFixed(3),
    `${finished ? "" : ">"}${theirTime.toFixed(3)}`,
    `${finished ? "" : "<"}${(ourTime / theirTime).toPrecision(2)}`,
  ];
  return [
    penalty,
    String(poolSize),
    `${cost.toFixed(5)}${status === "optimal" ? "" : " unproven"}`,
    finished ? optimum.toFixed(5) : "unfinished",
    ...race(seconds, finished ? ownTime : theirs.seconds),
    ...race(ours.seconds, theirs.seconds),
  ];
}

const folder = mkdtempSync(join(tmpdir(), "treesat-corels-"));
try {
  // CORELS writes to ../logs.
  for (const name of ["run", "logs"]) mkdirSync(join(folder, name));
  const pair = ["treesat", "CORELS"];
  const head = [
    ["", "", "optimum", "", "after reading (s)", "", "", "whole process (s)", "", ""],
    ["lambda", "pool", ...pair, ...pair, "ratio", ...pair, "ratio"],
  ];
  const rows = flags.penalties.split(",").map((penalty) => compare(folder, penalty));
  console.log(columnsText([...head, ...rows]).trimEnd());
} finally {
  rmSync(folder, { recursive: true, force: true });
}
