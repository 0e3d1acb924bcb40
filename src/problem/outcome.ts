import type { Tree } from "../tree/tree.js";
import type { Objective } from "./problem.js";

/** Counts and timings of a run. Which keys appear depends on the engine. */
export type Statistics = Readonly<Record<string, number | string>>;

/** The parts of a tree's cost, each summed over all rows. */
export interface CostBreakdown {
  /** The cost of the predictions: errors, worst-case errors, the cost matrix's sum or the score. */
  readonly loss: number;
  readonly fees: number;
  /** For splits and leaves. */
  readonly penalty: number;
  readonly total: number;
  /** The weight of all rows. With a leaf penalty, `cost` is `total / weight`. */
  readonly weight: number;
}

export interface TreeFigures {
  readonly tree: Tree;
  readonly cost: number;
  readonly splits: number;
  readonly nodes: number;
  readonly depth: number;
  /** The weight of the misclassified rows; in regression, the sum of squared errors. */
  readonly errors: number;
  /** Present for `errors` with costs or constraints. */
  readonly breakdown?: CostBreakdown;
}

export type StopReason = "timeout" | "aborted" | "memory" | "gap" | "incomplete";

/** `optimal` and `infeasible` are proofs. */
export type Outcome = {
  readonly objective: Objective;
  readonly seconds: number;
  readonly statistics: Statistics;
  /** From the SAT engine: the size of its last formula, by family of clauses. */
  readonly families?: readonly {
    readonly name: string;
    readonly equation?: string;
    readonly variables: number;
    readonly clauses: number;
    readonly literals: number;
  }[];
  /** Sentences for the user, such as why the best tree is a single leaf. */
  readonly notes: readonly string[];
  /** With the option of this name: the path written, or the bytes. Absent if none was finished. */
  readonly certificate?: string | Uint8Array;
} & (
  | ({ readonly status: "optimal"; readonly lowerBound: number } & TreeFigures)
  | ({
      readonly status: "feasible";
      readonly lowerBound: number;
      readonly reason: StopReason;
    } & TreeFigures)
  | { readonly status: "infeasible" }
  | { readonly status: "unknown"; readonly lowerBound: number; readonly reason: StopReason }
);
