import type { FileAnswer } from "./solve-formula.js";

const STATUS_LINES = {
  satisfiable: "s SATISFIABLE",
  optimum: "s OPTIMUM FOUND",
  unsatisfiable: "s UNSATISFIABLE",
  unknown: "s UNKNOWN",
} as const;

export const COMPETITION_EXIT_CODES = {
  satisfiable: 10,
  unsatisfiable: 20,
  optimum: 30,
  unknown: 0,
};

const REASONS = {
  timeout: "the time limit was reached",
  aborted: "interrupted",
  memory: "the solver ran out of memory",
  incomplete: "the solver ended without a proof",
} as const;

const LITERALS_PER_LINE = 20;

/**
 * An answer as the SAT Competition and the MaxSAT Evaluation want it. `lastPrinted` is the cost
 * of the last `o` line, if such lines have gone out already.
 */
export function competitionText(answer: FileAnswer, lastPrinted?: number): string {
  const { status, formula, model, cost, lowerBound, reason, counters = {} } = answer;
  const lines = Object.entries(counters).map(([name, count]) => `c ${name}: ${count}`);
  if (reason) lines.push(`c ${REASONS[reason]}${lowerBound ? `; lower bound ${lowerBound}` : ""}`);
  if (cost !== undefined && cost !== lastPrinted) lines.push(`o ${cost}`);
  lines.push(STATUS_LINES[status]);
  // The rules that brought the WCNF without a header want a bit for each variable.
  if (model && formula?.dialect === "2022" && model.length === formula.variables) {
    lines.push(`v ${model.map((lit) => Number(lit > 0)).join("")}`);
  } else if (model) {
    for (let at = 0; at <= model.length; at += LITERALS_PER_LINE) {
      const lits = [...model.subarray(at, at + LITERALS_PER_LINE)];
      lines.push(`v ${(lits.length < LITERALS_PER_LINE ? [...lits, 0] : lits).join(" ")}`);
    }
  }
  return `${lines.join("\n")}\n`;
}
