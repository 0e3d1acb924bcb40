import type { Encoding, Question } from "../../../encodings/encoding.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Task } from "../../problem/task.js";
import type { CardinalityMethod } from "../../sat/cnf/formula.js";
import type { MaxSatAlgorithm } from "../../sat/solvers/algorithms.js";
import type { SolverFactory } from "../../sat/solvers/solver.js";
import type { Scoreboard } from "../../support/scoreboard.js";
import type { FormulaOrder } from "./options.js";
import type { Team } from "./team.js";

/** The plain settings of a SAT run, which can be sent to a thread. */
export interface SatSettings {
  readonly task: Task;
  readonly encodingOptions: Question["options"];
  readonly cardinality?: CardinalityMethod;
  readonly incremental: boolean;
  readonly maxsat: MaxSatAlgorithm;
  /** Absent: ascending, but a formula that holds every size is solved alone. */
  readonly formulaOrder?: FormulaOrder;
  /** Whether to look for better trees between the proof's solver calls. */
  readonly improve?: boolean;
  /** Present if other threads work on the same proof. */
  readonly team?: Team;
  readonly seed: number;
  readonly memoryBytes: number;
}

export interface SatContext extends SatSettings {
  readonly encoding: Encoding;
  readonly board: Scoreboard<RankTree>;
  readonly newSolver: SolverFactory;
  /** Marks a formula outside the proof, whose size the statistics should not give. */
  readonly aside?: boolean;
  /** Awaited between rows, for a run that shares its thread with the caller. */
  readonly pause?: () => Promise<void> | undefined;
}
