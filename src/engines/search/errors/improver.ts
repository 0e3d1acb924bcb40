import { isLeaf, type RankTree, splitCount, treeDepth } from "../../../problem/rank-tree.js";
import { EXACT, type Level } from "./kernel.js";
import type { Run } from "./run.js";
import { joined, type Priced, UNLABELLED } from "./solver.js";

type Rebuild = (side: Level, subtree: RankTree) => Priced;

/** Finds good trees early by solving shallow problems exactly, a level deeper each time. */
export class Improver {
  private lookahead: number;
  private grown = false;
  private deadline = 0;
  private cutShort = false;
  private spareSplits = 0;

  constructor(private readonly run: Run) {
    // Without the SIMD sweeps even depth 2 may take long.
    this.lookahead = run.solver.rules?.loss.nonlinear ? 1 : 2;
  }

  /** Works until the count of work passes `deadline`, or only the whole problem is left. */
  improve(deadline: number): void {
    const { solver, goal, board, splits, safeDepth } = this.run;
    const depth = Math.min(this.run.depth, safeDepth);
    [this.deadline, this.cutShort] = [deadline, false];
    while (this.lookahead < Math.min(solver.task.maxDepth, solver.kernel.affordable(goal.best))) {
      const best = board.best?.value;
      if (best && treeDepth(best) <= safeDepth) {
        this.spareSplits = splits - splitCount(best);
        goal.offer(this.polish(solver.root, solver.reoriented(best), depth));
      }
      if (!this.grown && splits === Infinity) {
        this.attempt(() => goal.offer(this.grow(solver.root, depth)));
        this.grown = !this.cutShort;
      }
      if (this.cutShort) return;
      [this.lookahead, this.grown] = [this.lookahead + 1, false];
    }
  }

  private attempt(search: () => void): void {
    this.cutShort ||= !this.run.solver.pace.until(this.deadline, search);
  }

  /** Takes the root of the best shallow tree, and does the same on each side. */
  private grow(level: Level, depth: number): Priced {
    const reach = Math.min(depth, this.lookahead);
    const best = this.run.solver.bestTree(level, reach, Infinity, Infinity);
    if (!best || depth === reach) return best ?? { tree: UNLABELLED, cost: Infinity };
    return this.withSides(level, best.tree, (side) => this.grow(side, depth - 1));
  }

  /** From the leaves up, replaces each subtree that a shallow tree beats. */
  private polish(level: Level, tree: RankTree, depth: number): Priced {
    let best = this.withSides(level, tree, (side, below) => this.polish(side, below, depth - 1));
    this.attempt(() => {
      const reach = Math.min(depth, this.lookahead);
      const splits = splitCount(best.tree) + this.spareSplits;
      best = this.run.solver.bestTree(level, reach, splits, best.cost) ?? best;
      this.spareSplits = splits - splitCount(best.tree);
    });
    return best;
  }

  /** The tree's root, over what `rebuild` makes of its sides. */
  private withSides(level: Level, tree: RankTree, rebuild: Rebuild): Priced {
    const { kernel, pace } = this.run.solver;
    pace.breathe();
    if (isLeaf(tree)) return { tree, cost: kernel.leafCost(level, EXACT) };
    const { feature, cut } = tree;
    kernel.setTolls(level, EXACT);
    const toll = kernel.tollOf(level, EXACT, feature);
    const yes = rebuild(kernel.descend(level, feature, cut, true), tree.yes);
    return joined(tree, toll, yes, rebuild(kernel.descend(level, feature, cut, false), tree.no));
  }
}
