// One solver on one formula of a suite. As in the competitions, every solver is a process that is
// given a file, and its time is its wall time. The embedded ones run as `treesat sat`.

import { existsSync, mkdtempSync, readFileSync, rmSync } from "../../host/files.js";
import { tmpdir } from "../../host/machine.js";
import { join } from "../../host/paths.js";
import { thisProcess } from "../../host/processes.js";
import { countersIn } from "../../sat/solvers/counters.js";
import {
  filledArgs,
  type SolverCommand,
  writesResultFile,
} from "../../sat/solvers/external/command.js";
import { InputError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";
import type { PlannedRun } from "../plan/plan.js";
import { externalSolverOf } from "../plan/suites.js";
import type { Answer, RunResult } from "../record.js";
import { commandPath } from "./environment.js";
import { execute } from "./execute.js";
import { HeldFormula } from "./held-formula.js";
import { judge } from "./judge.js";
import type { Send } from "./protocol.js";

/** Twice this still fits a string. */
const KEPT_CHARACTERS = 200 << 20;
/** Less than the overtime after which the parent kills the run. */
const GRACE_SECONDS = 1.5;

export async function runFormula(
  run: PlannedRun,
  expected: Answer,
  send: Send,
  stop: AbortSignal,
): Promise<RunResult> {
  const scratch = mkdtempSync(join(tmpdir(), "treesat-"));
  try {
    const formula = await HeldFormula.read(run.dataFile, stop);
    const { variables, clauses, literals, softWeight, dialect } = formula.summary;
    if ((dialect === "cnf") === (typeof expected === "number")) {
      throw new InputError(`${run.dataFile}: a CNF is SAT or UNSAT, and a WCNF has an optimum`);
    }
    const solver = await externalSolverOf(run.spec.options);
    if (solver && softWeight + 1 >= solver.weightLimit) {
      return { status: "unsupported", message: "the solver misreads such weights", seconds: 0 };
    }
    const resultFile = join(scratch, "result");
    const [path, ...args] = solver
      ? [
          solver.path,
          ...filledArgs(solver, await fileFor(solver, run, formula, scratch), resultFile),
        ]
      : embeddedCommand(run);
    const limits = { seconds: run.spec.timeLimit, graceSeconds: GRACE_SECONDS };
    send({ kind: "started" });
    const execution = await execute(path, args, { ...limits, characters: KEPT_CHARACTERS }, stop);
    send({ kind: "checking" });

    const { seconds, peakMegabytes, printed } = execution;
    const answer = solver && writesResultFile(solver) ? textOf(resultFile) : printed;
    // Without a header, a solver cannot know of variables that no clause has.
    const told = solver?.dialect === "2022" ? formula.summary.largestVariable : variables;
    const verdict = judge(formula, expected, answer, execution, told);
    const statistics = { variables, clauses, literals, ...countersIn(printed) };
    if (verdict.cost !== undefined) {
      send({
        kind: "progress",
        point: [seconds, verdict.cost, verdict.lowerBound ?? 0],
        statistics,
      });
    }
    return { ...verdict, seconds, wallSeconds: seconds, peakMegabytes, statistics };
  } catch (error) {
    if (stop.aborted) return { status: "unknown", reason: "aborted", seconds: 0 };
    if (!(error instanceof InputError)) throw error;
    return { status: "failed", reason: "input", message: error.message, seconds: 0 };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

const textOf = (path: string): string => (existsSync(path) ? readFileSync(path, "utf8") : "");

/** The suite's own file, unless it is packed or in a dialect that the solver does not read. */
async function fileFor(
  { dialect }: SolverCommand,
  { dataFile }: PlannedRun,
  formula: HeldFormula,
  scratch: string,
): Promise<string> {
  // Several solvers tell the format by the suffix.
  const suffix = dialect === "cnf" ? ".cnf" : ".wcnf";
  if (dialect === formula.summary.dialect && dataFile.endsWith(suffix)) return dataFile;
  const copy = join(scratch, `formula${suffix}`);
  await formula.copyTo(copy, dialect);
  return copy;
}

function embeddedCommand({ dataFile, spec }: PlannedRun): string[] {
  const { solver, maxsat } = spec.options;
  const flags = Object.entries({ solver, maxsat, seed: spec.seed || undefined }).flatMap(
    ([key, value]) => (value === undefined ? [] : [flagOf(key), String(value)]),
  );
  return [thisProcess.execPath, commandPath(), "sat", dataFile, ...flags];
}
