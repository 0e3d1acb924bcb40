import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { readDataset, solve } from "../../../src/index.js";
import { parseSolverOutput, writeFormula } from "../../../src/sat/cnf/index.js";
import { checkProof } from "../../../src/sat/proof/check.js";
import { competitionText } from "../../../src/sat/solvers/competition-text.js";
import { solveFormula } from "../../../src/sat/solvers/solve-formula.js";
import { seededRandom } from "../../../src/support/random.js";
import { BIN, instance, runCli, scratchFolder } from "../../support/cli.js";
import { costUnder, pigeonholes, satisfies } from "../../support/dimacs.js";
import { itNeeding } from "../../support/environment.js";

const ROUNDS = Number(process.env.FUZZ_RUNS ?? 40);

/** Clauses of three literals, near the ratio at which half of such formulas have a model. */
function randomFormula(seed, softCount, unit = 1) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const variables = 10 + below(softCount ? 20 : 90);
  const clause = (length) =>
    Array.from({ length }, () => (1 + below(variables)) * (below(2) ? 1 : -1));
  const hard = Array.from({ length: variables * (softCount ? 3.5 : 4.4) }, () => clause(3));
  const soft = Array.from({ length: softCount }, () => [
    unit * (1 + below(20)),
    clause(1 + below(2)),
  ]);
  return { variables: variables + below(3), hard, soft };
}

function textOf({ variables, hard, soft }, dialect) {
  const top = soft.reduce((total, [weight]) => total + weight, 1);
  const count = hard.length + soft.length;
  const [header, mark] = {
    cnf: [`p cnf ${variables} ${count}\n`, ""],
    classic: [`p wcnf ${variables} ${count} ${top}\n`, `${top} `],
    2022: ["", "h "],
  }[dialect];
  const line = (prefix, lits) => `${prefix}${[...lits, 0].join(" ")}\n`;
  const lines = [
    ...hard.map((lits) => line(mark, lits)),
    ...soft.map(([weight, lits]) => line(`${weight} `, lits)),
  ];
  return header + lines.join("");
}

/** Our printed answer, with its model checked here. */
async function ours(formula, dialect, options) {
  const answer = await solveFormula({ text: textOf(formula, dialect) }, options);
  const { status, values, cost } = parseSolverOutput(
    competitionText(answer),
    answer.formula.variables,
  );
  const isTrue = (lit) => values[Math.abs(lit)] === Number(lit > 0);
  if (values)
    expect([satisfies(isTrue, formula.hard), costUnder(isTrue, formula.soft)]).toEqual([
      true,
      cost ?? 0,
    ]);
  return { status, cost };
}

function theirs(program, formula, dialect) {
  const { stdout } = spawnSync(program, { input: textOf(formula, dialect), encoding: "utf8" });
  const [, status] = /^s (\w+)/m.exec(stdout);
  const cost = [...stdout.matchAll(/^o (\d+)/gm)].at(-1)?.[1];
  // With nothing to minimise, clasp says only that there is a model.
  if (dialect !== "cnf" && status === "SATISFIABLE") return { status: "optimum", cost: 0 };
  return { status: status.toLowerCase(), cost: cost && Number(cost) };
}

const EDGES = [
  { variables: 0, hard: [], soft: [] },
  { variables: 5, hard: [], soft: [] },
  { variables: 2, hard: [[1], []], soft: [] },
  {
    variables: 9,
    hard: [
      [4, -4],
      [3, 3],
    ],
    soft: [],
  },
];

itNeeding(
  { programs: ["cadical"] },
  "agrees with cadical on random formulas and edge cases",
  async () => {
    const seen = new Set();
    const random = Array.from({ length: ROUNDS }, (_, seed) => randomFormula(seed, 0));
    for (const formula of [...EDGES, ...random]) {
      const expected = theirs("cadical", formula, "cnf");
      for (const solver of ["cadical", "minisat"])
        expect(await ours(formula, "cnf", { solver })).toEqual(expected);
      seen.add(expected.status);
    }
    expect(seen.size).toBe(2);
  },
);

itNeeding({ programs: ["clasp"] }, "agrees with clasp, also with weights past 2^32", async () => {
  const emptySoft = {
    variables: 1,
    hard: [],
    soft: [
      [3, []],
      [2, [1]],
      [4, [-1]],
    ],
  };
  for (const formula of [...EDGES, emptySoft]) {
    expect(await ours(formula, "classic")).toEqual(theirs("clasp", formula, "classic"));
  }
  for (let seed = 0; seed < ROUNDS; seed++) {
    const { status, cost } = theirs("clasp", randomFormula(seed, 25), "classic");
    const options = {
      solver: seed % 2 ? "minisat" : "cadical",
      maxsat: seed % 3 ? "oll" : "linear",
    };
    expect(await ours(randomFormula(seed, 25), "classic", options)).toEqual({ status, cost });
    // clasp cannot read such weights, but the optimum scales with them.
    const unit = 2 ** 33 + 1;
    expect(await ours(randomFormula(seed, 25, unit), "2022", options)).toEqual({
      status,
      cost: cost && cost * unit,
    });
  }
});

it.each([
  ["p cnf 3 1\n2 0\n", "s SATISFIABLE\nv -1 2 -3 0\n"],
  ["p cnf 2000000000 1\n2 0\n", "s SATISFIABLE\nv -1 2 0\n"],
  ["p cnf 2147483647 2\n-7 2147483647 0 7 0\n", "s SATISFIABLE\nv 7 2147483647 0\n"],
  ["h 2000000000 0\n4 -2000000000 0\n", "o 4\ns OPTIMUM FOUND\nv 2000000000 0\n"],
  ["h 1 2 0\n3 -1 0\n5 -2 0\n", "o 3\ns OPTIMUM FOUND\nv 10\n"],
  ["p inccnf\n1 2 0\na -1 -2 0\na -1 0\n", "s SATISFIABLE\nv -1 2 0\n"],
  ["p inccnf\n1 2 0\na -1 -2 0\n", "s UNSATISFIABLE\n"],
])("answers %j", async (text, printed) => {
  expect(competitionText(await solveFormula({ text })).replace(/^c .*\n/gm, "")).toBe(printed);
});

it.each([
  ["p cnf 1 1\n1 0\n", 10, /^c conflicts: 0$/m],
  [gzipSync("p cnf 1 2\n1 0 -1 0\n"), 20, /^s UNSATISFIABLE$/m],
  ["2 1 0\n3 -1 0\n", 30, /^o 2$/m],
  ["p cnf 1 1\n1 0\nx\n", 2, /^treesat: standard input: line 3: /],
])("exits as competition solvers do (%#)", (input, code, line) => {
  const { status, stdout, stderr } = runCli(["sat", "-"], { input });
  expect([status, stdout + stderr]).toEqual([code, expect.stringMatching(line)]);
});

it("serves as a --solver-command", async () => {
  const weather = await readDataset(instance("weather"));
  const solverCommand = [process.execPath, BIN, "sat", "{wcnf2022}"];
  const problem = { objective: "errors", maxDepth: 2 };
  const { cost } = await solve(weather, problem);
  expect(await solve(weather, { ...problem, solverCommand })).toMatchObject({
    status: "optimal",
    cost,
  });
});

async function pigeonFile(name, holes) {
  const path = join(scratchFolder(), name);
  await writeFormula(path, (formula) => {
    const on = formula.variable("on");
    pigeonholes(formula, holes, on);
    if (name.endsWith(".wcnf")) formula.soft([on], 7);
    else formula.add([on]);
  });
  return path;
}

it("says UNKNOWN at the time limit, even while it waits for input", async () => {
  const answer = await solveFormula(await pigeonFile("f.cnf", 14), { timeLimit: 0.3 });
  expect(answer).toMatchObject({ status: "unknown", reason: "timeout" });
  const waiting = spawn(process.execPath, [BIN, "sat", "-", "--time-limit", "0.1"]);
  const [text, [code]] = await Promise.all([waiting.stdout.toArray(), once(waiting, "exit")]);
  expect([code, text.join("")]).toEqual([0, expect.stringMatching(/^s UNKNOWN$/m)]);
});

it("prints its best model on SIGTERM", async () => {
  const child = spawn(process.execPath, [BIN, "sat", await pigeonFile("f.wcnf", 14)]);
  let text = "";
  child.stdout.on("data", (piece) => {
    if (text === "") child.kill("SIGTERM");
    text += piece;
  });
  expect(await once(child, "close")).toEqual([10, null]);
  expect(parseSolverOutput(text, 211)).toMatchObject({ status: "satisfiable", cost: 7 });
});

async function expectProofs(options) {
  const path = await pigeonFile("f.cnf", 5);
  for (const [name, format] of [
    ["drat.gz", "drat"],
    ["lrat", "lrat"],
  ]) {
    const proof = `${path}.${name}`;
    expect((await solveFormula(path, { ...options, proof })).status).toBe("unsatisfiable");
    expect((await checkProof(path, proof)).format).toBe(format);
  }
  const proof = `${path}.none`;
  expect((await solveFormula({ text: "p cnf 1 1\n1 0\n" }, { ...options, proof })).status).toBe(
    "satisfiable",
  );
  expect(existsSync(proof)).toBe(false);
}

it("writes proofs", () => expectProofs({}));

itNeeding({ programs: ["cadical"] }, "writes the checked proofs of an external solver", () =>
  expectProofs({ solver: "cadical-native" }),
);

it("refuses a proof that it cannot give, or that is wrong", async () => {
  const proof = join(scratchFolder(), "proof");
  const liar =
    'require("fs").writeFileSync(process.argv[2], "0\\n"); console.log("s UNSATISFIABLE")';
  for (const [text, options, cause] of [
    ["h 1 0\n", {}, "needs a CNF"],
    ["p cnf 1 0\n", { solver: "minisat" }, "writes no proofs"],
    ["p cnf 1 0\n", { solverCommand: [process.execPath] }, "not known to write proofs"],
    [
      "p cnf 2 1\n1 2 0\n",
      { solverCommand: [process.execPath, "-e", liar, "{cnf}", "{proof}"] },
      "its proof",
    ],
  ]) {
    await expect(solveFormula({ text }, { ...options, proof })).rejects.toThrow(cause);
  }
  expect(existsSync(proof)).toBe(false);
});
