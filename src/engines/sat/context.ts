import type { Encoding, Question } from "../../../encodings/encoding.js";
import type { RankTree } from "../../problem/rank-tree.js";
import type { Task } from "../../problem/task.js";
import type { CardinalityMethod } from "../../sat/cnf/formula.js";
import type { MaxSatAlgorithm } from "../../sat/solvers/algorithms.js";
import type { SolverFactory } from "../../sat/solvers/solver.js";
import type { Scoreboard } from "../../support/scoreboard.js";

/** The plain settings of a SAT run, which can be sent to a thread. */
export interface SatSettings {
  readonly task: Task;
  readonly encodingOptions: Question["options"];
  readonly cardinality?: CardinalityMethod;
  readonly incremental: boolean;
  readonly maxsat: MaxSatAlgorithm;
  readonly seed: number;
  readonly memoryBytes: number;
}

export interface SatContext extends SatSettings {
  readonly encoding: Encoding;
  readonly board: Scoreboard<RankTree>;
  readonly newSolver: SolverFactory;
  /** Awaited between rows, for a run that shares its thread with the caller. */
  readonly pause?: () => Promise<void> | undefined;
}
