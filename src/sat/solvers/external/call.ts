import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "../../../host/files.js";
import { tmpdir } from "../../../host/machine.js";
import { join } from "../../../host/paths.js";
import { fileError, InputError } from "../../../support/errors.js";
import { Stopped } from "../../../support/scoreboard.js";
import { plain } from "../../../tree/wording.js";
import { type Values, weightOf } from "../../cnf/literal.js";
import { parseSolverOutput, type SolverAnswer } from "../../cnf/solver-output.js";
import { countersIn, type SolverCounters } from "../counters.js";
import { atLatestOnExit } from "./cleanup.js";
import { filledArgs, type SolverCommand, writesResultFile } from "./command.js";
import { type Exit, graceFor, runInGroup } from "./process-group.js";
import { type Query, satisfies, writeQuery } from "./query.js";

/** A model that satisfies the clauses. `proven` is the solver's word that none costs less. */
export interface CheckedModel {
  readonly values: Values;
  readonly proven: boolean;
}

interface Output extends Exit {
  readonly answer: string;
  /** Its standard output, which is the answer too unless that goes to a file. */
  readonly log: string;
  readonly complaints: string;
}

/** Just under the longest string. */
const MOST_OUTPUT_BYTES = 500 * 2 ** 20;
/** With any other exit code, "unsatisfiable" may stand for a failure. */
const UNSATISFIABLE_CODES: readonly (number | null)[] = [0, 20];

export const solverFault = ({ name }: SolverCommand, cause: string): InputError =>
  new InputError(`the solver ${name} ${cause}`);

export interface Listeners {
  onWork?(counters: SolverCounters): void;
  /** Asks for a proof, and gets its path if the solver says that there is no model. */
  onProof?(path: string): Promise<void>;
}

/** Runs the solver once. Undefined means that it says there is no model. */
export async function callSolver(
  command: SolverCommand,
  query: Query,
  stop: AbortSignal,
  { onWork, onProof }: Listeners = {},
): Promise<CheckedModel | undefined> {
  let folder: string | undefined;
  const remove = atLatestOnExit(() => folder && rmSync(folder, { recursive: true, force: true }));
  try {
    folder = mkdtempSync(join(tmpdir(), "treesat-"));
    const proof = onProof && join(folder, "proof");
    const output = await runIn(folder, command, query, stop, proof);
    onWork?.(countersIn(output.log));
    if (stop.aborted) {
      const values = salvage(output.answer, query.variables, (model) => satisfies(model, query));
      if (values) return { values, proven: false };
      throw new Stopped();
    }
    const model = checkedModel(command, output, query);
    if (model || !proof) return model;
    if (!existsSync(proof)) throw solverFault(command, "says unsatisfiable, but wrote no proof");
    await onProof(proof);
    return undefined;
  } catch (error) {
    throw fileError("write", folder ?? tmpdir(), error);
  } finally {
    remove();
  }
}

function checkedModel(
  command: SolverCommand,
  output: Output,
  query: Query,
): CheckedModel | undefined {
  const answer = parsed(command, output, query);
  if (answer.status === "unsatisfiable" && UNSATISFIABLE_CODES.includes(output.code)) return;
  if (!("values" in answer)) {
    const what = answer.status === "unknown" ? "gave up" : "says unsatisfiable, but failed";
    throw solverFault(command, `${what} (${describeEnd(output)})`);
  }
  const { values, status, cost: claimed } = answer;
  if (!satisfies(values, query)) throw solverFault(command, "gave a model that breaks a clause");
  const cost = weightOf(values, query.terms);
  if (status === "optimum" && claimed !== undefined && claimed !== cost) {
    throw solverFault(command, `claims the optimum ${claimed}, but its model costs ${cost}`);
  }
  return { values, proven: status === "optimum" || cost === 0 };
}

async function runIn(
  folder: string,
  command: SolverCommand,
  query: Query,
  stop: AbortSignal,
  proof: string | undefined,
): Promise<Output> {
  // Several solvers tell the format by the suffix.
  const names = [command.dialect === "cnf" ? "in.cnf" : "in.wcnf", "result", "out", "err"];
  const [formula, result, stdout, stderr] = names.map((name) => join(folder, name));
  await writeQuery(formula, query, command.dialect, stop);
  if (stop.aborted) throw new Stopped();
  const args = filledArgs(command, formula, result, proof);
  const grace = graceFor(command, statSync(formula).size);
  const exit = await runInGroup(command.path, args, [stdout, stderr], stop, grace).catch(
    (error) => {
      throw solverFault(command, `cannot be started: ${error.message}`);
    },
  );
  const log = readOutput(command, stdout);
  const answer = writesResultFile(command) ? readOutput(command, result) : log;
  return { ...exit, answer, log, complaints: readOutput(command, stderr) };
}

function readOutput(command: SolverCommand, path: string): string {
  if (!existsSync(path)) return "";
  if (statSync(path).size > MOST_OUTPUT_BYTES) throw solverFault(command, "printed over 500 MB");
  return readFileSync(path, "utf8");
}

function parsed(command: SolverCommand, output: Output, { variables }: Query): SolverAnswer {
  try {
    return parseSolverOutput(output.answer, variables, "its answer");
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw solverFault(command, `failed (${describeEnd(output)}): ${error.message}`);
  }
}

function describeEnd({ code, signal, complaints }: Output): string {
  const ending = signal ? `ended by ${signal}` : `exit code ${code}`;
  const last = complaints.trim().slice(-300);
  return last ? `${ending}, "${plain(last.replace(/\s+/g, " "))}"` : ending;
}

/** The last whole model of a solver that was stopped. Its status line, if any, proves nothing. */
export function salvage(
  text: string,
  variables: number,
  isModel: (values: Values) => boolean,
): Values | undefined {
  const lines = text.split("\n").slice(0, -1);
  const models = lines.filter((line) => line.startsWith("v"));
  // The last model may be cut short, and then the one before it ends at the last closing 0.
  const whole = models.slice(0, models.findLastIndex((line) => /\s0\s*$/.test(line)) + 1);
  for (const candidate of [models, whole]) {
    try {
      const answer = parseSolverOutput(`${candidate.join("\n")}\ns UNKNOWN\n`, variables, "");
      if ("values" in answer && isModel(answer.values)) return answer.values;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}
