import { COUNT, checkArgument, TEXT } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import type { Values } from "./literal.js";

/** In `values`, a variable that the solver left out. It reads as false. */
export const UNASSIGNED = 2;

export type SolverAnswer =
  | { readonly status: "unsatisfiable" | "unknown" }
  | {
      /** `optimum` is a MaxSAT solver's claim that no model costs less. */
      readonly status: "satisfiable" | "optimum";
      readonly values: Values;
      /** The last cost that the solver printed. */
      readonly cost?: number;
    };

const STATUSES = new Map<string, SolverAnswer["status"]>([
  ["SATISFIABLE", "satisfiable"],
  ["SAT", "satisfiable"],
  ["sat", "satisfiable"],
  ["OPTIMUM FOUND", "optimum"],
  ["UNSATISFIABLE", "unsatisfiable"],
  ["UNSAT", "unsatisfiable"],
  ["unsat", "unsatisfiable"],
  ["UNKNOWN", "unknown"],
  ["INDETERMINATE", "unknown"],
  ["INDET", "unknown"],
  ["unknown", "unknown"],
  ["timeout", "unknown"],
]);

/** What runsolver puts before each line: processor and wall-clock seconds. */
const TIMESTAMP = /^\d+(?:\.\d+)?\/\d+(?:\.\d+)?(?=\s|$)/;

interface ModelLine {
  readonly number: number;
  readonly words: readonly string[];
}

/**
 * Reads the competition formats, the result files of MiniSat and Glucose, and Z3's output. Anything cut short or
 * self-contradictory is an `InputError` that names `source`. The model is not checked here.
 */
export function parseSolverOutput(
  text: string,
  variables: number,
  source = "the solver's output",
): SolverAnswer {
  checkArgument("parseSolverOutput", "text", text, TEXT);
  checkArgument("parseSolverOutput", "variables", variables, COUNT);
  checkArgument("parseSolverOutput", "source", source, TEXT);
  const fail = (cause: string, line?: number): never => {
    throw new InputError(`${source}${line ? `: line ${line}` : ""}: ${cause}`);
  };
  const statuses = new Set<SolverAnswer["status"]>();
  const modelLines: ModelLine[] = [];
  let cost: number | undefined;
  let gaveUp = false;
  // Glucose's result file holds the literals alone.
  let bareModel = !/[^-\d\s]/.test(text) && /(^|\s)0$/.test(text.trimEnd().slice(-2));
  text.split("\n").forEach((raw, index) => {
    const line = raw.replace(TIMESTAMP, "").trim();
    const tagged = /^[sov](\s|$)/.test(line) ? line[0] : "";
    const body = tagged ? line.slice(1).trim() : line;
    const status = tagged === "s" || !tagged ? STATUSES.get(body) : undefined;
    if (status) statuses.add(status);
    else if (tagged === "s") fail(`"${line.slice(0, 40)}" is not a known status`, index + 1);
    else if (tagged === "o") {
      cost = /^\d+$/.test(body) ? Number(body) : fail("the cost is not a whole number", index + 1);
    } else if (tagged === "v" || (bareModel && /^-?\d/.test(line))) {
      if (body) modelLines.push({ number: index + 1, words: body.split(/\s+/) });
    }
    bareModel ||= line === "SAT";
    gaveUp ||= line === "c UNKNOWN";
  });

  if (statuses.has("optimum")) statuses.delete("satisfiable");
  if (statuses.size > 1) fail(`it gives several answers: ${[...statuses].join(" and ")}`);
  const [status = gaveUp ? "unknown" : undefined] = statuses;
  if (!status && modelLines.length > 0) {
    return { status: "satisfiable", values: readModel(modelLines, variables, false, fail), cost };
  }
  if (!status) return fail("there is no status line: the output is cut short, or not a solver's");
  if (status === "unsatisfiable") {
    return modelLines.length > 0 ? fail("it says unsatisfiable, yet gives a model") : { status };
  }
  if (modelLines.length > 0) {
    const values = readModel(modelLines, variables, /\n\s*$/.test(text.slice(-1000)), fail);
    return { status: status === "unknown" ? "satisfiable" : status, values, cost };
  }
  if (status === "unknown") return { status };
  if (text.includes("(define-fun")) return readZ3Model(text, variables, fail);
  if (variables === 0) return { status, values: new Uint8Array(1), cost };
  return fail(
    "it says satisfiable but has no model: the output is cut short, or the solver needs a flag " +
      "to print one (MiniSat: give its result file; Z3: -model; RC2: -vv)",
  );
}

type Fail = (cause: string, line?: number) => never;

function readModel(
  lines: readonly ModelLine[],
  variables: number,
  endsInNewline: boolean,
  fail: Fail,
): Values {
  const bits = readBits(lines, variables, fail);
  if (bits) return bits;

  // Some solvers print every improving model, each closed by 0 or on a line of its own.
  let values = new Uint8Array(0);
  let [assigned, closed, firstLine] = [0, true, 0];
  for (const { number, words } of lines) {
    for (const word of words) {
      if (!/^-?\d{1,15}$/.test(word)) fail(`"${word.slice(0, 20)}" is not a literal`, number);
      const lit = Number(word);
      const variable = Math.abs(lit);
      if (variable > variables) {
        fail(
          `variable ${variable} is not among the formula's ${variables}: is this the answer to another formula?`,
          number,
        );
      }
      if (closed || (assigned === variables && lit !== 0)) {
        values = new Uint8Array(variables + 1).fill(UNASSIGNED);
        [assigned, firstLine] = [0, number];
      }
      closed = lit === 0;
      if (closed) continue;
      if (values[variable] !== UNASSIGNED) fail(`variable ${variable} appears twice`, number);
      values[variable] = lit > 0 ? 1 : 0;
      assigned++;
    }
  }
  // Z3 alone leaves out both variables and the closing 0, and it prints one whole line.
  const lastLine = lines[lines.length - 1].number;
  if (!closed && assigned < variables && !(endsInNewline && firstLine === lastLine)) {
    fail(`the model stops after ${assigned} of ${variables} variables: it is cut short`, lastLine);
  }
  return values;
}

/** The positional form, `v 0110`. Only the count of variables tells `v 1 0` from literals. */
function readBits(lines: readonly ModelLine[], variables: number, fail: Fail): Values | undefined {
  if (!lines.every(({ words }) => words.every((word) => /^[01]+$/.test(word)))) return undefined;
  const last = lines[lines.length - 1];
  const lastBits = last.words.join("");
  const bits =
    lastBits.length === variables ? lastBits : lines.flatMap(({ words }) => words).join("");
  if (bits.length === variables) return Uint8Array.from(`0${bits}`, Number);
  if (last.words.length > 1 || lastBits.length < 2) return undefined;
  return fail(
    `the model has ${bits.length} bits for ${variables} variables: it is cut short, or answers another formula`,
    last.number,
  );
}

/** Z3 ends a WCNF answer with the bare cost, and only once it has proven the optimum. */
function readZ3Model(text: string, variables: number, fail: Fail): SolverAnswer {
  const values = new Uint8Array(variables + 1);
  const definitions = /\(define-fun k!(\d+) \(\) Bool\s+(true|false)\)/g;
  for (const [, variable, value] of text.matchAll(definitions)) {
    if (Number(variable) > variables) {
      fail(`variable ${variable} is not among the formula's ${variables}`);
    }
    values[Number(variable)] = value === "true" ? 1 : 0;
  }
  const cost = /\)\s+(\d+)\r?\n\s*$/.exec(text.slice(-200));
  if (cost) return { status: "optimum", values, cost: Number(cost[1]) };
  // Without soft clauses it prints no cost.
  if (/\)\r?\n\s*$/.test(text.slice(-200))) return { status: "satisfiable", values };
  return fail("the model is not followed by its cost: it is cut short");
}
