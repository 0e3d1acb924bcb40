import type { Lit, Term } from "../../cnf/literal.js";
import { ClauseList } from "../../cnf/sink.js";
import { addCounters, type SolverCounters } from "../counters.js";
import type { SatSolver, SolverFactory } from "../solver.js";
import { type CheckedModel, callSolver, type Listeners, solverFault } from "./call.js";
import type { SolverCommand } from "./command.js";
import { type Query, softWeightOf } from "./query.js";

/** Solvers that keep their clauses here, and start the program afresh at every call. */
export function externalSolvers(command: SolverCommand, stop: AbortSignal): SolverFactory {
  const program = new Program(command, stop);
  return async (): Promise<SatSolver> => {
    const clauses = new ClauseList();
    let clauseCount = 0;
    let contradictory = false;
    let work: SolverCounters = {};
    const onWork = (counters: SolverCounters): void => {
      work = addCounters(work, counters);
    };
    const ask = async (
      variables: number,
      assumptions: readonly Lit[],
      terms: readonly Term[],
    ): Promise<CheckedModel | undefined> =>
      // Not every solver reads an empty clause.
      contradictory
        ? undefined
        : program.ask({ variables, clauses, clauseCount, assumptions, terms }, { onWork });
    return {
      name: command.name,
      add(clause) {
        clauses.add(clause);
        clauseCount++;
        contradictory ||= clause.length === 0;
      },
      async solve(variables, assumptions) {
        const model = await ask(variables, assumptions, []);
        return model
          ? { satisfiable: true, values: model.values }
          : { satisfiable: false, core: assumptions };
      },
      minimise:
        command.dialect === "cnf" ? undefined : (variables, terms) => ask(variables, [], terms),
      counters: () => work,
      dispose() {},
    };
  };
}

/** (x₁ ∨ x₂) ∧ ¬x₁ */
const SATISFIABLE: Query = {
  variables: 2,
  clauses: ClauseList.of(Int32Array.of(1, 2, 0, -1, 0)),
  clauseCount: 2,
  assumptions: [],
  terms: [],
};

class Program {
  private trusted = false;

  constructor(
    private readonly command: SolverCommand,
    private readonly stop: AbortSignal,
  ) {}

  async ask(query: Query, listeners?: Listeners): Promise<CheckedModel | undefined> {
    const model = await this.call(query, listeners);
    // Some solvers call any file unsatisfiable that they cannot read.
    if (!model && !this.trusted && !(await this.call(SATISFIABLE))) {
      throw solverFault(this.command, "calls a satisfiable formula unsatisfiable");
    }
    this.trusted = true;
    return model;
  }

  private call(query: Query, listeners?: Listeners): Promise<CheckedModel | undefined> {
    const { command, stop } = this;
    if (command.dialect === "cnf") return callSolver(command, query, stop, listeners);
    const padded = withSpareTerm(query);
    const top = softWeightOf(padded) + 1;
    if (top >= command.weightLimit) {
      throw solverFault(
        command,
        `misreads weights from ${command.weightLimit} on, and this formula needs ${top}; ` +
          "use smaller weights or another solver",
      );
    }
    return callSolver(command, padded, stop, listeners);
  }
}

/**
 * MaxSAT solvers disagree on a file without soft clauses, and some drop trailing variables that no
 * clause mentions. A soft clause on a new last variable costs nothing and settles both.
 */
function withSpareTerm(query: Query): Query {
  const variables = query.variables + 1;
  return { ...query, variables, terms: [...query.terms, { lit: variables as Lit, weight: 1 }] };
}
