// Helps the SAT engine with rules over the whole tree. Without them the search gives a lower
// bound, and a limit on the columns it can meet exactly, by choosing which ones to leave out.
import { columnsOf } from "../../../problem/constraints/whole-tree/obey.js";
import { WHOLE_TREE_DEMANDS } from "../../../problem/constraints/whole-tree/options.js";
import { isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import type { Job } from "../../../support/job.js";
import { IMPOSSIBLE, isBelow, type Score, type Scoreboard } from "../../../support/scoreboard.js";
import { bindingLimits } from "./limits.js";
import { Optima } from "./optima.js";

export interface ColumnSetsInput {
  readonly task: Task;
  readonly cacheBytes: number;
}

export const job: Job<ColumnSetsInput, RankTree> = ({ task, cacheBytes }, board) =>
  new ColumnSets(task, cacheBytes, board).complete();

class ColumnSets {
  private readonly free: Task;
  /** The best score of a tree within the limit on columns, whatever other rule it breaks. */
  private least: Score = IMPOSSIBLE;
  private breaksTies = true;

  constructor(
    private readonly task: Task,
    private readonly cacheBytes: number,
    private readonly board: Scoreboard<RankTree>,
  ) {
    const demands = task.demands.filter((key) => !WHOLE_TREE_DEMANDS.includes(key));
    this.free = { ...task, demands, wholeTree: undefined };
  }

  complete(): void {
    const columns = this.task.instance.features.map(({ spec }) => spec.column);
    this.branch([...new Set(columns)], [], true);
    this.raise(this.limit);
  }

  private get limit(): Score {
    return isBelow(this.least, this.board.upperBound) ? this.least : this.board.upperBound;
  }

  /** Among the trees that test only `allowed` columns, and all the `kept` ones. */
  private branch(allowed: readonly number[], kept: readonly number[], isRoot = false): void {
    const { maxColumns = Infinity } = this.task.problem;
    const best = candidateOf(this.free, this.bestTree(kept.length === maxColumns ? kept : allowed));
    if (!best || !isBelow(best.score, this.limit)) return;
    if (isRoot) this.raise(best.score);
    const used = [...columnsOf(this.task.instance, best.value)];
    if (used.length <= maxColumns) {
      this.least = best.score;
      this.board.offer(candidateOf(this.task, best.value));
      return;
    }
    // A tree within the limit lacks one of these columns: each case has it lack the first.
    const open = used.filter((column) => !kept.includes(column));
    open.slice(0, maxColumns - kept.length + 1).forEach((column, at) => {
      const rest = allowed.filter((each) => each !== column);
      this.branch(rest, [...kept, ...open.slice(0, at)]);
    });
  }

  /** The best tree on these columns if it beats the limit, and otherwise a leaf. */
  private bestTree(columns: readonly number[]): RankTree {
    const { free, cacheBytes, board } = this;
    const { features } = free.instance;
    const chosen = [...features.keys()].filter((at) => columns.includes(features[at].spec.column));
    const instance = { ...free.instance, features: chosen.map((at) => features[at]) };
    const checkpoint = (): void => board.checkpoint();
    const optima = new Optima({ ...free, instance }, { cacheBytes, checkpoint, breakTies: true });
    this.breaksTies &&= optima.prices.breaksTies;
    const restored = (tree: RankTree): RankTree => {
      if (isLeaf(tree)) return tree;
      const [yes, no] = [restored(tree.yes), restored(tree.no)];
      return { feature: chosen[tree.feature], cut: tree.cut, yes, no };
    };
    const { depth, splits } = bindingLimits(free);
    checkpoint();
    return restored(optima.treeBelow(depth, splits, this.limit) ?? { label: 0 });
  }

  private raise([cost, splits]: Score): void {
    this.board.raise(this.breaksTies || cost === Infinity ? [cost, splits] : [cost, 0]);
  }
}
