import { classWeights } from "../../../problem/instance.js";
import {
  allRows,
  isLeaf,
  partitionRows,
  type RankTree,
  splitCount,
  treeDepth,
} from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import { indexOfMax, sum } from "../../../support/numbers.js";
import { LEAF, type Level } from "./kernel.js";
import type { Run } from "./run.js";

interface Priced {
  readonly tree: RankTree;
  readonly cost: number;
}

/** Finds good trees early by solving shallow problems exactly, a level deeper each time. */
export class Improver {
  private lookahead = 2;
  private isPruned = false;
  private grown = false;
  private deadline = 0;
  private cutShort = false;
  private spareSplits = 0;

  constructor(private readonly run: Run) {}

  /** Works until the count of work passes `deadline`, or only the whole problem is left. */
  improve(deadline: number): void {
    const { run } = this;
    const { solver } = run;
    this.deadline = deadline;
    this.cutShort = false;
    if (!this.isPruned) this.pruneBest();
    while (this.lookahead < Math.min(run.depth, solver.affordable(run.best))) {
      this.polishBest();
      if (!this.grown && run.splits === Infinity) {
        const depth = Math.min(run.depth, run.safeDepth);
        this.attempt(() => run.offer(this.grow(solver.rows.root, depth)));
        this.grown = !this.cutShort;
      }
      if (this.cutShort) return;
      this.lookahead++;
      this.grown = false;
    }
  }

  private attempt(search: () => void): void {
    this.cutShort ||= !this.run.solver.pace.until(this.deadline, search);
  }

  /** Takes the root of the best shallow tree, and does the same on each side. */
  private grow(level: Level, depth: number): RankTree {
    const { solver } = this.run;
    const { kernel } = solver;
    const cost = solver.solve(level, Math.min(depth, this.lookahead), Infinity, Infinity);
    const [feature, cut] = [kernel.chosenFeature(level), kernel.chosenRank(level)];
    if (depth <= this.lookahead || feature === LEAF) return solver.chosenTree(level, depth, cost);
    const yes = this.grow(kernel.descend(level, feature, cut, true), depth - 1);
    const no = this.grow(kernel.descend(level, feature, cut, false), depth - 1);
    return { feature, cut, yes, no };
  }

  /** A greedy tree ignores the penalty, and may be far too large to polish. */
  private pruneBest(): void {
    const { board, input } = this.run;
    this.isPruned = true;
    if (!board.best || input.task.splitCost === 0) return;
    board.offer(candidateOf(input.task, pruned(input.task, board.best.value).tree));
  }

  private polishBest(): void {
    const { run } = this;
    const { rows } = run.solver;
    const best = run.board.best?.value;
    if (!best || treeDepth(best) > run.safeDepth) return;
    this.spareSplits = run.splits - splitCount(best);
    const depth = Math.min(run.depth, run.safeDepth);
    const { tree, cost } = this.polish(rows.root, rows.reoriented(best), depth);
    if (cost < run.best) run.offer(tree);
  }

  /** From the leaves up, replaces each subtree that a shallow tree beats. */
  private polish(level: Level, tree: RankTree, depth: number): Priced {
    const { solver } = this.run;
    let best = this.polishSides(level, tree, depth);
    this.attempt(() => {
      const reach = Math.min(depth, this.lookahead);
      const splits = splitCount(best.tree) + this.spareSplits;
      const cost = solver.solve(level, reach, splits, best.cost);
      if (cost >= best.cost) return;
      best = { tree: solver.chosenTree(level, reach, cost), cost };
      this.spareSplits = splits - splitCount(best.tree);
    });
    return best;
  }

  private polishSides(level: Level, tree: RankTree, depth: number): Priced {
    const { kernel, pace, splitCost } = this.run.solver;
    pace.breathe();
    if (isLeaf(tree)) return { tree, cost: kernel.measure(level) };
    const { feature, cut } = tree;
    const yes = this.polish(kernel.descend(level, feature, cut, true), tree.yes, depth - 1);
    const no = this.polish(kernel.descend(level, feature, cut, false), tree.no, depth - 1);
    return {
      tree: { feature, cut, yes: yes.tree, no: no.tree },
      cost: yes.cost + no.cost + splitCost,
    };
  }
}

/** Turns each subtree that does not pay for its splits into a leaf. Costs are the task's own. */
function pruned(task: Task, tree: RankTree, rows = allRows(task.instance)): Priced {
  const totals = classWeights(task.instance, rows);
  const label = indexOfMax(totals);
  const leaf = { tree: { label }, cost: sum(totals) - totals[label] };
  if (isLeaf(tree) || leaf.cost <= task.splitCost) return leaf;
  const [yesRows, noRows] = partitionRows(task.instance, rows, tree);
  const [yes, no] = [pruned(task, tree.yes, yesRows), pruned(task, tree.no, noRows)];
  const cost = yes.cost + no.cost + task.splitCost;
  return cost < leaf.cost ? { tree: { ...tree, yes: yes.tree, no: no.tree }, cost } : leaf;
}
