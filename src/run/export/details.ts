import type { Question } from "../../../encodings/encoding.js";
import type { FeatureSpec } from "../../data/features.js";
import type { Problem } from "../../problem/problem.js";
import type { Score } from "../../support/scoreboard.js";

/** What the decoding file of a tree formula holds, beside the data and the variables' names. */
export interface TreeDetails {
  readonly encoding: string;
  /** If not, the user names the encoding again: a data file never decides what code is loaded. */
  readonly builtIn: boolean;
  readonly problem: Problem;
  readonly features: readonly FeatureSpec[];
  readonly question: Pick<Question, "depth" | "splits" | "countSplits" | "countLevels" | "options">;
  /** Absent from the files of treesat 0.1, whose majorities broke ties by the order of rows. */
  readonly ties?: "class-order";
  /** The score of a tree that the formula holds. It exposes false claims of a solver. */
  readonly knownScore?: Score;
}
