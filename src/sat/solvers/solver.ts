import type { Lit, Term, Values } from "../cnf/literal.js";
import type { SolverCounters } from "./counters.js";

/** A solver answers or throws: giving up is never `unsatisfiable`. */
export type Verdict =
  | { readonly satisfiable: true; readonly values: Values }
  /** `core` holds assumptions that cannot all be true; without core support, all of them. */
  | { readonly satisfiable: false; readonly core: readonly Lit[] };

/** A live solver: clauses accumulate between calls. */
export interface SatSolver {
  /** The solver that is answering now. */
  readonly name: string;
  add(clause: readonly Lit[]): void;
  /** `variables` is how many the formula has allocated. */
  solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict>;
  /**
   * Present on a solver in the caller's thread. Undefined means that `conflicts` more were not
   * enough; the solver keeps what it has learned.
   */
  solveWithin?(
    variables: number,
    assumptions: readonly Lit[],
    conflicts: number,
  ): Promise<Verdict | undefined>;
  /** The work of all calls so far. */
  counters?(): SolverCounters;
  /**
   * Present on a solver that is itself a MaxSAT solver: a model with the least sum of `terms` (maybe none),
   * or undefined if there is no model. Stopped early, it returns its best model, unproven.
   */
  minimise?(
    variables: number,
    terms: readonly Term[],
  ): Promise<{ readonly values: Values; readonly proven: boolean } | undefined>;
  dispose(): void;
}

export type SolverFactory = () => Promise<SatSolver>;
