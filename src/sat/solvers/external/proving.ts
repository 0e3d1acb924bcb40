import { InputError } from "../../../support/errors.js";
import type { Values } from "../../cnf/literal.js";
import type { ClauseList } from "../../cnf/sink.js";
import { externalCommand, type SolverRequest } from "../choice.js";
import { callSolver } from "./call.js";
import type { SolverCommand } from "./command.js";
import { PRESETS } from "./presets.js";

/** The command for an external solver to write a proof with. One that cannot is refused. */
export async function provingCommand({
  solver = "",
  solverCommand,
}: SolverRequest): Promise<SolverCommand> {
  const command = await externalCommand(solver, solverCommand);
  const preset = solverCommand === undefined ? PRESETS.get(command.name) : undefined;
  const args = preset?.writesProof ? [...command.args, "{proof}"] : command.args;
  if (command.dialect === "cnf" && args.some((arg) => arg.includes("{proof}"))) {
    return { ...command, args };
  }
  const able = [...PRESETS].filter(([, { writesProof }]) => writesProof).map(([name]) => name);
  throw new InputError(
    `the solver ${command.name} is not known to write proofs; use cadical, ${able.join(", ")}, ` +
      "or a --solver-command with {cnf} and {proof}",
  );
}

/**
 * Runs a `provingCommand` once. If it says unsatisfiable, `use` gets the path of its proof, which
 * is unchecked and lasts only as long as that call. It throws `Stopped` after `stop` fires.
 */
export async function solveExternallyWithProof<T>(
  command: SolverCommand,
  clauses: ClauseList,
  variables: number,
  stop: AbortSignal,
  use: (proofPath: string) => Promise<T>,
): Promise<{ satisfiable: true; values: Values } | { satisfiable: false; result: T }> {
  const clauseCount = clauses.flat.reduce((count, lit) => (lit === 0 ? count + 1 : count), 0);
  const query = { variables, clauses, clauseCount, assumptions: [], terms: [] };
  const results: T[] = [];
  const model = await callSolver(command, query, stop, {
    onProof: async (path) => void results.push(await use(path)),
  });
  return model
    ? { satisfiable: true, values: model.values }
    : { satisfiable: false, result: results[0] };
}
