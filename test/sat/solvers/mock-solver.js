// A solver for tests. Its first argument says how it behaves, and the second is the formula.
import { spawn } from "node:child_process";
import { readFileSync, renameSync, writeFileSync, writeSync } from "node:fs";

const args = process.argv.slice(2);
const [mode, input, result] = args;
const formula = readFileSync(input.replace("--in=", ""), "utf8");

function log(more) {
  const path = process.env.MOCK_SOLVER_LOG;
  if (!path) return;
  writeFileSync(`${path}.draft`, JSON.stringify({ args, formula: formula.slice(0, 20), ...more }));
  renameSync(`${path}.draft`, path);
}

function print(text) {
  if (result?.endsWith("result")) writeFileSync(result, text);
  else writeSync(1, text);
}

/** The lines for a best model, or undefined if there is none. */
async function optimum() {
  const { weightOf } = await import("../../../dist/src/sat/cnf/literal.js");
  const { embeddedSolver } = await import("../../../dist/src/sat/solvers/embedded.js");
  const { LiveFormula } = await import("../../../dist/src/sat/solvers/live-formula.js");
  const { leastModel } = await import("../../../dist/src/compare/conformance/trial.js");
  const live = new LiveFormula(await embeddedSolver("cadical"));
  const variables = read(live.formula);
  const values = await leastModel(live);
  if (!values) return undefined;
  const lits = Array.from({ length: variables }, (_, at) => (values[at + 1] ? at + 1 : -at - 1));
  return `o ${weightOf(values, live.penalties)}\nv ${lits.join(" ")} 0\n`;
}

function read(target) {
  const lines = formula.trim().split("\n");
  const header = lines[0].startsWith("p") ? lines.shift().split(" ") : ["p", "wcnf", 0, 0, "h"];
  for (const line of lines) {
    const words = line.split(" ").slice(0, -1);
    const weight = header[1] === "wcnf" ? words.shift() : undefined;
    const clause = words.map(Number);
    while (target.size.variables < Math.max(header[2], ...clause.map(Math.abs))) target.fresh();
    if (weight === header[4]) target.add(clause);
    else target.soft(clause, Number(weight));
  }
  return target.size.variables;
}

/** Stays, with a child that ignores SIGTERM. */
function linger(onSigterm = () => {}) {
  process.on("SIGTERM", onSigterm);
  const script = 'process.on("SIGTERM", () => {}); console.log(); setTimeout(() => {}, 100_000);';
  const child = spawn(process.execPath, ["-e", script]);
  child.stdout.once("data", () => log({ pids: [process.pid, child.pid] }));
}

const MODES = {
  async honest() {
    const model = await optimum();
    const status = formula.startsWith("p cnf") ? "SATISFIABLE" : "OPTIMUM FOUND";
    print(model ? `${model}s ${status}\n` : "s UNSATISFIABLE\n");
  },
  crashes() {
    console.error("out of luck");
    process.exit(7);
  },
  "is-silent"() {},
  "gives-up": () => print("s UNKNOWN\n"),
  "cuts-short": () => print("s SATISFIABLE\nv 1 -2"),
  "says-all-false": () => print(`s SATISFIABLE\nv ${"0".repeat(formula.split(" ")[2])}\n`),
  "says-unsatisfiable": () => print("s UNSATISFIABLE\n"),
  "fails-as-unsatisfiable"() {
    print("s UNSATISFIABLE\n");
    process.exit(1);
  },
  miscounts: async () => print(`${await optimum()}o 999\ns OPTIMUM FOUND\n`),
  "proves-nothing": async () => print(`${await optimum()}s SATISFIABLE\n`),
  hangs: linger,
  async "hangs-after-model"() {
    print(`${await optimum()}v 1 -2\nv 3`);
    linger();
  },
  async "answers-on-sigterm"() {
    const model = await optimum();
    linger(async () => {
      // As EvalMaxSAT does, which reads the formula again first.
      await new Promise((resolve) => setTimeout(resolve, 800));
      print(`${model}s SATISFIABLE\n`);
      process.exit(10);
    });
  },
};

log();
await MODES[mode]();
