import { assertWritable } from "../../host/atomic-file.js";
import { InputError } from "../../support/errors.js";
import { piecesOf } from "../cnf/input.js";
import type { Values } from "../cnf/literal.js";
import { openOutput, withoutPackingSuffix } from "../cnf/output.js";
import type { ClauseList } from "../cnf/sink.js";
import { checkProof } from "../proof/check.js";
import { solveWithProof } from "../proof/logging.js";
import { chooseSolver } from "./choice.js";
import { solverFault } from "./external/call.js";
import { provingCommand, solveExternallyWithProof } from "./external/proving.js";
import type { SessionOptions } from "./session.js";

/** Gives a model, or undefined once a checked proof that there is none has been written. */
type Prover = (
  clauses: ClauseList,
  variables: number,
  stop: AbortSignal,
) => Promise<Values | undefined>;

/** Refuses at once a solver that writes no proofs, and a path that cannot be written. */
export async function proverFor(options: SessionOptions, path: string): Promise<Prover> {
  if (path === "-" || /\.xz$/i.test(path)) {
    throw new InputError(`--proof takes a plain or .gz file, not "${path}"`);
  }
  assertWritable(path);
  const lrat = /\.lrat$/i.test(withoutPackingSuffix(path));
  const chosen = await chooseSolver(options);
  if (chosen.name === "minisat" && chosen.kind === "embedded") {
    throw new InputError("the embedded MiniSat writes no proofs; use --solver cadical");
  }
  if (chosen.kind === "embedded") {
    return async (clauses, _, signal) => {
      const verdict = await solveWithProof(clauses, { signal, seed: options.seed, lrat });
      if (verdict.satisfiable) return verdict.values;
      await save(path, (write) => verdict.write(write));
      return undefined;
    };
  }
  const command = await provingCommand(options);
  return async (clauses, variables, signal) => {
    const keep = async (proof: string): Promise<void> => {
      const checking = { signal, trim: lrat, name: "its proof" };
      const { writeLrat } = await checkProof(clauses, proof, checking).catch((error) => {
        throw error instanceof InputError
          ? solverFault(command, `failed: ${error.message}`)
          : error;
      });
      await save(path, async (write) => {
        if (writeLrat) writeLrat(write);
        else for await (const piece of piecesOf(proof, proof)) write(piece);
      });
    };
    const verdict = await solveExternallyWithProof(command, clauses, variables, signal, keep);
    return verdict.satisfiable ? verdict.values : undefined;
  };
}

async function save(
  path: string,
  produce: (write: (bytes: Uint8Array) => void) => void | Promise<void>,
): Promise<void> {
  const output = openOutput(path);
  try {
    await produce((bytes) => output.write(bytes));
    output.commit();
  } finally {
    output.discard();
  }
}
