import { parseSolverOutput, type SolverAnswer } from "../../sat/cnf/solver-output.js";
import { salvage } from "../../sat/solvers/external/call.js";
import { InputError } from "../../support/errors.js";
import type { Answer, RunResult } from "../record.js";
import type { Execution } from "./execute.js";
import type { HeldFormula } from "./held-formula.js";
import { crashOf } from "./protocol.js";

type Verdict = Omit<RunResult, "seconds">;

/** With any other exit code, "unsatisfiable" may stand for a failure. */
const UNSATISFIABLE_CODES: readonly (number | null)[] = [0, 20];
const CLAIMS_A_MODEL = /^(s )?(SATISFIABLE|SAT|sat|OPTIMUM FOUND)\s*$/m;

const wrong = (message: string): Verdict => ({ status: "failed", reason: "verification", message });

/**
 * Holds what a solver printed against the formula and its known answer.
 * `variables` is how many the solver was told of.
 */
export function judge(
  formula: HeldFormula,
  expected: Answer,
  text: string,
  { cutShort, code, signal, output }: Execution,
  variables = formula.summary.variables,
): Verdict {
  const known = `the manifest has ${typeof expected === "number" ? "the optimum " : ""}${expected}`;
  if (cutShort) {
    const values = salvage(text, variables, (each) => formula.costOf(each) !== undefined);
    const cost = values && formula.costOf(values);
    if (cost !== undefined && isBetter(cost, expected))
      return wrong(`${modelOf(cost, expected)}, but ${known}`);
    if (cost === undefined || expected === "SAT") return { status: "unknown", reason: cutShort };
    return { status: "feasible", reason: cutShort, cost };
  }

  const answer = parsed(text, variables);
  const crash = crashOf(code, signal, output);
  if (typeof answer === "string") {
    if (!CLAIMS_A_MODEL.test(text)) return crash;
    if (expected === "UNSAT") return wrong(`it answers SAT, but ${known}`);
    return signal ? crash : { ...crash, message: answer };
  }
  if (!("values" in answer)) {
    if (answer.status === "unknown") return { status: "unknown", reason: "incomplete" };
    if (expected !== "UNSAT") return wrong(`it answers UNSAT, but ${known}`);
    return UNSATISFIABLE_CODES.includes(code) ? { status: "unsatisfiable" } : crash;
  }

  const cost = formula.costOf(answer.values);
  if (cost === undefined) return wrong(`its model breaks a clause, and ${known}`);
  if (isBetter(cost, expected)) return wrong(`${modelOf(cost, expected)}, but ${known}`);
  if (expected === "SAT") return { status: "satisfiable" };
  if (answer.status !== "optimum" && cost > 0)
    return { status: "feasible", reason: "incomplete", cost };
  if (answer.cost !== undefined && answer.cost !== cost) {
    return wrong(`it claims the optimum ${answer.cost}, but its model costs ${cost}`);
  }
  if (cost !== expected) return wrong(`it claims the optimum ${cost}, but ${known}`);
  return { status: "optimal", cost, lowerBound: cost };
}

/** Whether a checked model of this cost refutes the manifest. */
const isBetter = (cost: number, expected: Answer): boolean =>
  expected === "UNSAT" || (expected !== "SAT" && cost < expected);

const modelOf = (cost: number, expected: Answer): string =>
  `it has a valid model${expected === "UNSAT" ? "" : ` of cost ${cost}`}`;

/** The answer, or why it cannot be read. */
function parsed(text: string, variables: number): SolverAnswer | string {
  try {
    return parseSolverOutput(text, variables, "its answer");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.message;
  }
}
