// Certificates for `errors`, constraints and the SAT engine. Once the run has its optimum, one
// more formula, "a strictly better tree exists", is refuted by a solver that writes a proof.
import { DEFAULT_ENCODING } from "../../../encodings/registry.js";
import type { Problem } from "../../problem/problem.js";
import type { ClauseList } from "../../sat/cnf/sink.js";
import { checkProof } from "../../sat/proof/check.js";
import { signalWithin, solveWithProof } from "../../sat/proof/logging.js";
import { InputError, VerificationError } from "../../support/errors.js";
import { flagOf } from "../../support/option-table.js";
import { IMPOSSIBLE } from "../../support/scoreboard.js";
import { FORMAT, sealOf } from "../../verify/certificate.js";
import {
  betterTreeFormula,
  builtInName,
  digestOf,
  encodingFor,
  FORMULA_PROBLEM_KEYS,
} from "../../verify/formula.js";
import type { SolveOptions } from "../options.js";
import { variablesOf } from "../verify.js";
import type { Method, Proof } from "./certifier.js";

/** Writes a checked and trimmed LRAT proof. Undefined if the formula has a model. */
type Refuter = (cnf: ClauseList, signal: AbortSignal) => Promise<Proof["write"] | undefined>;

const refusal = (cause: string): InputError => new InputError(`--certificate: ${cause}`);

export async function refutationMethod(
  problem: Problem,
  options: SolveOptions,
  deadline: number,
): Promise<Method> {
  const unknown = Object.keys(problem).filter((key) => !FORMULA_PROBLEM_KEYS.includes(key));
  if (unknown.length > 0)
    throw refusal(`there is no proof for ${unknown.map(flagOf).join(" or ")}`);
  if (options.gap) throw refusal("a refutation proves only an optimum, so it cannot honour --gap");
  const { encoding = DEFAULT_ENCODING, encodingOptions, cardinality } = options;
  const asRefusal = (error: unknown): never => {
    throw error instanceof InputError ? refusal(error.message) : error;
  };
  const refute = await refuterFor(options).catch(asRefusal);
  const name = await Promise.resolve(encoding).then(builtInName).catch(asRefusal);
  const recipe = { encoding: name, encodingOptions, cardinality };

  return {
    async prepare(task, jobs) {
      await encodingFor(task, recipe).catch(asRefusal);
      return jobs;
    },

    async prove(outcome, { tree, ...subject }, run) {
      if (outcome.status === "feasible" || outcome.status === "unknown") {
        return "a refutation proves only an optimum, and the run ended before it had one";
      }
      const signal = signalWithin(deadline - performance.now(), options.signal);
      try {
        const score = run?.board.upperBound ?? IMPOSSIBLE;
        const cnf = await betterTreeFormula(run?.task, score, recipe, signal);
        const write = await refute(cnf, signal);
        if (!write) throw new VerificationError(`the ${name} encoding holds a better tree`);
        const header = {
          proof: "refutation" as const,
          status: outcome.status,
          lowerBound: outcome.status === "optimal" ? outcome.cost : undefined,
          problem: { ...problem },
          ...subject,
          formula: { ...recipe, sha256: digestOf(cnf) },
        };
        const seal = sealOf({ format: FORMAT, version: 1, ...header, tree });
        return { header: { ...header, seal, tree }, write };
      } catch (error) {
        if (!signal.aborted || error instanceof VerificationError) throw error;
        const cause = options.signal?.aborted ? "it was interrupted" : "the time limit was reached";
        return `${cause} before the refutation was complete`;
      }
    },
  };
}

async function refuterFor({
  solver = "auto",
  solverCommand,
  seed,
}: SolveOptions): Promise<Refuter> {
  if (solverCommand === undefined && (solver === "auto" || solver === "cadical")) {
    return async (cnf, signal) => {
      const verdict = await solveWithProof(cnf, { signal, seed, lrat: true });
      return verdict.satisfiable ? undefined : verdict.write;
    };
  }
  const { provingCommand, solveExternallyWithProof } = await import(
    "../../sat/solvers/external/proving.js"
  );
  const command = await provingCommand(
    solverCommand === undefined ? { solver } : { solverCommand },
  );
  return async (cnf, signal) => {
    const name = `the proof of ${command.name}`;
    const verdict = await solveExternallyWithProof(command, cnf, variablesOf(cnf), signal, (path) =>
      checkProof(cnf, path, { name, signal, trim: true }),
    );
    return verdict.satisfiable ? undefined : verdict.result.writeLrat;
  };
}
