import type { Instance } from "../src/problem/instance.js";
import type { Objective } from "../src/problem/problem.js";
import type { RankTree } from "../src/problem/rank-tree.js";
import type { Task } from "../src/problem/task.js";
import type { Assignment } from "../src/sat/cnf/assignment.js";
import type { Formula } from "../src/sat/cnf/formula.js";
import type { Lit } from "../src/sat/cnf/literal.js";

/** What one formula must express: the trees over `instance` within `depth` and `splits`. */
export interface Question {
  readonly instance: Instance;
  readonly objective: Objective;
  /** At least 1. Only an encoding that `limitsDepth` need honour it. */
  readonly depth: number;
  /** At least 1. An encoding need not enforce it: the caller bounds `Encoder.splits`. */
  readonly splits: number;
  /** Whether `Encoder.splits` or `Encoder.levels` will be used. If not, they may be left out. */
  readonly countSplits: boolean;
  readonly countLevels: boolean;
  /** The encoding's own options, with defaults filled in. */
  readonly options: Readonly<Record<string, string>>;
  /** @internal Trees with fewer splits are refuted, so the formula may leave them out. */
  readonly leastSplits?: number;
  /** @internal Costs and constraints, for an encoding that lists `demands`. */
  readonly task: Task;
}

/** @internal Divides a formula's models by a literal, and says how to divide each part further. */
export type Fork = () => [lit: Lit, whenTrue?: Fork, whenFalse?: Fork];

/** @internal The literals that fix one node of a tree. `path` holds the answers above it. */
export interface SpelledNode {
  readonly path: string;
  /** The node is a leaf, or tests its feature. */
  readonly shape: readonly Lit[];
  readonly threshold: readonly Lit[];
}

/** A formula under construction. */
export interface Encoder {
  /**
   * Demands that a row is classified correctly; for `errors`, by a soft clause of the row's
   * weight. Rows come in any order, at most once, and possibly after the solver has run.
   */
  addRow(row: number): void;
  /** In any model at least as many are true as the tree has splits, and in some model no more. */
  readonly splits?: readonly Lit[];
  /** Soft weights for `splits` in place of 1, for an encoding that uses them in list order. */
  readonly splitWeights?: readonly number[];
  /** `levels[d]` is true if the tree is deeper than `d`, and can be false otherwise. */
  readonly levels?: readonly Lit[];
  /** @internal How to cut the formula into cubes. It must not depend on the rows so far. */
  readonly fork?: Fork;
  /** @internal Per feature, a literal that a tree needs only if its root tests that feature. */
  readonly rootTests?: readonly Lit[];
  /** @internal Lets the engine look for a better tree near a known one. */
  spell?(tree: RankTree): SpelledNode[];
  /** @internal For costs and constraints, which need every row from the start. */
  readonly terms?: {
    /** What every tree costs on top of its soft clauses and splits. */
    readonly offset: number;
    /** Called once, after the last row. */
    complete?(): void;
    /** If the formula underrates the tree, adds clauses that correct this and returns true. */
    refute?(tree: RankTree): boolean;
  };
}

/** A way to write trees as clauses, and to read them back. A lone leaf need not be expressible. */
export interface Encoding {
  readonly name: string;
  /** One line, with the paper's authors and year. */
  readonly description: string;
  readonly objectives: readonly Objective[];
  /**
   * How the formula's size is set, which decides the series of formulas that a proof takes:
   * - `depth`: by depth, raised a level at a time.
   * - `splits`: by splits, raised one at a time. A formula may hold only trees of exactly that
   *   size, if every smaller tree can be padded to it.
   * - `bound`: one formula, as large as the best tree known.
   */
  readonly growth: "depth" | "splits" | "bound";
  /** Whether it honours `Question.depth`. If not, `--max-depth` is refused. */
  readonly limitsDepth: boolean;
  /** Whether it offers `Encoder.splits`, which `depth-size` and `errors` need. */
  readonly countsSplits: boolean;
  /** Per option, its values; the first is the default. */
  readonly options?: Readonly<Record<string, readonly string[]>>;
  /** @internal The keys of `Task.demands` that it honours. */
  readonly demands?: readonly string[];
  /** @internal Set on loading an encoding that is not built in. */
  readonly isOwn?: boolean;
  /** Roughly how many literals the formula has with `rowCount` rows, without building it. */
  estimateLiterals?(question: Question, rowCount: number): number;
  build(formula: Formula, question: Question): Encoder;
  /**
   * Reads the tree from named variables alone, as it may run in another process or a later
   * release than `build`. `rows` are those that the formula holds.
   */
  decode(model: Assignment, question: Question, rows: readonly number[]): RankTree;
}
