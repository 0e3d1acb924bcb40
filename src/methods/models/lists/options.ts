import { SAT_OPTIONS, type SatOptions } from "../../../engines/sat/options.js";
import { MAXSAT_ALGORITHMS } from "../../../sat/solvers/algorithms.js";
import { choice, type OptionTable, toggle } from "../../../support/option-table.js";

export type SolverOptions = Pick<SatOptions, "solver" | "solverCommand" | "maxsat">;

export const SOLVER_OPTIONS: OptionTable<SolverOptions> = {
  solver: SAT_OPTIONS.solver,
  solverCommand: SAT_OPTIONS.solverCommand,
  maxsat: choice(MAXSAT_ALGORITHMS, "SAT-UNSAT or core-guided (default: oll, if the solver can)"),
};

export interface ExportOptions {
  /** Default `classic`. */
  readonly wcnf?: "classic" | "2022";
  /** Names each variable and family of clauses in comments. */
  readonly annotate?: boolean;
}

export const WCNF_OPTIONS: OptionTable<ExportOptions> = {
  wcnf: choice(["classic", "2022"], "the dialect for --encode (default: classic)"),
  annotate: toggle("for --encode: name the variables and clause families in comments"),
};
