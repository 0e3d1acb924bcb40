// Checks solvers' DRAT proofs with `treesat verify` and with drat-trim, as whole processes, and
// gives treesat's own proofs to drat-trim and cake_lpr. It needs cadical, kissat, drat-trim and
// cake_lpr on the PATH. Usage: node benchmarks/proofs.js [PATTERN]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const ROOT = join(import.meta.dirname, "..");
const folder = mkdtempSync(join(tmpdir(), "treesat-proofs-"));
const [cnf, drat, lrat] = ["f.cnf", "f.drat", "f.lrat"].map((name) => join(folder, name));
const range = (count) => Array.from({ length: count }, (_, at) => at);

/** Returns the seconds that the program took. Its output must match `expected`. */
function run(expected, program, ...args) {
  const started = performance.now();
  const { stdout, stderr, error } = spawnSync(program, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  if (error || !expected.test(stdout))
    throw new Error(`${program} ${args.join(" ")}: ${error ?? stdout + stderr}`);
  return (performance.now() - started) / 1000;
}

const treesat = (expected, ...args) =>
  run(expected, process.execPath, join(ROOT, "bin/treesat.js"), ...args);
const encoded =
  (name, ...flags) =>
  () =>
    treesat(/^/, "encode", join(ROOT, "instances", `${name}.csv`), ...flags, "-o", cnf);

function write(clauses) {
  const variables = clauses.reduce((most, clause) => Math.max(most, ...clause.map(Math.abs)), 0);
  const lines = clauses.map((clause) => `${clause.join(" ")} 0\n`);
  writeFileSync(cnf, `p cnf ${variables} ${clauses.length}\n${lines.join("")}`);
}

function pigeons(holes) {
  const sits = (pigeon, hole) => pigeon * holes + hole + 1;
  const apart = (pigeon, hole) =>
    range(pigeon).map((other) => [-sits(pigeon, hole), -sits(other, hole)]);
  return range(holes + 1).flatMap((pigeon) => [
    range(holes).map((hole) => sits(pigeon, hole)),
    ...range(holes).flatMap((hole) => apart(pigeon, hole)),
  ]);
}

function randomThreeSat(variables, clauses) {
  let state = 1;
  const below = (limit) => {
    state = (state * 48271) % 2147483647;
    return state % limit;
  };
  return range(clauses).map(() => range(3).map(() => (1 + below(variables)) * (below(2) ? 1 : -1)));
}

const FORMULAS = {
  "iris, 6 splits": encoded("iris", "--max-splits", "6"),
  "monk2, depth 4": encoded("monk2", "--max-depth", "4"),
  "mux11, 7 splits": encoded("mux11", "--max-splits", "7"),
  "pigeons, 8 holes": () => write(pigeons(8)),
  "random 3-SAT, 250 variables": () => write(randomThreeSat(250, 1100)),
};

const [UNSAT, VERIFIED] = [/^s UNSATISFIABLE/m, /s VERIFIED/];
const SOLVERS = {
  cadical: () => run(UNSAT, "cadical", "-q", cnf, drat),
  kissat: () => run(UNSAT, "kissat", "-q", "--force", cnf, drat),
  treesat: () => treesat(UNSAT, "sat", cnf, "--proof", drat),
};

const ratios = [];
try {
  console.log("formula                      solver       MB  drat-trim s  treesat s  ratio");
  for (const [name, make] of Object.entries(FORMULAS)) {
    if (!new RegExp(process.argv[2] ?? "").test(name)) continue;
    make();
    for (const [solver, solve] of Object.entries(SOLVERS)) {
      solve();
      const theirs = run(VERIFIED, "drat-trim", cnf, drat);
      const ours = treesat(/^verified/m, "verify", drat, cnf);
      treesat(/^verified/m, "verify", drat, cnf, "--lrat", lrat);
      run(/^s VERIFIED UNSAT/m, "cake_lpr", cnf, lrat);
      if (solver !== "treesat") ratios.push(ours / theirs);
      const cells = [statSync(drat).size / 1e6, theirs, ours, ours / theirs];
      const figures = cells.map((cell, at) => cell.toFixed(2).padStart([7, 13, 11, 7][at]));
      console.log(`${name.padEnd(29)}${solver.padEnd(8)}${figures.join("")}`);
    }
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
const mean = Math.exp(ratios.reduce((total, ratio) => total + Math.log(ratio), 0) / ratios.length);
console.log(
  `\nOn native solvers' proofs: ${mean.toFixed(2)} of drat-trim's time in geometric mean, ${Math.max(...ratios).toFixed(2)} at worst.`,
);
console.log("drat-trim accepted every DRAT proof, and cake_lpr every trimmed LRAT proof.");
