import type { Path } from "../../../problem/constraints/paths.js";
import { isLeaf, type RankTree, splitCount, treeDepth } from "../../../problem/rank-tree.js";
import { LEAF, type Level } from "./kernel.js";
import type { Run } from "./run.js";
import { UNLABELLED } from "./solver.js";

interface Priced {
  readonly tree: RankTree;
  readonly cost: number;
}

/** Finds good trees early by solving shallow problems exactly, a level deeper each time. */
export class Improver {
  private lookahead: number;
  private grown = false;
  private deadline = 0;
  private cutShort = false;
  private spareSplits = 0;

  constructor(private readonly run: Run) {
    // Without the SIMD sweeps even depth 2 may take long.
    this.lookahead = run.solver.rows.isLinear ? 2 : 1;
  }

  /** Works until the count of work passes `deadline`, or only the whole problem is left. */
  improve(deadline: number): void {
    const { run } = this;
    const { solver } = run;
    this.deadline = deadline;
    this.cutShort = false;
    while (this.lookahead < Math.min(run.input.task.maxDepth, solver.affordable(run.best))) {
      this.polishBest();
      if (!this.grown && run.splits === Infinity) {
        const depth = Math.min(run.depth, run.safeDepth);
        this.attempt(() => run.offer(this.grow(solver.rows.root, depth, run.path)));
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
  private grow(level: Level, depth: number, path?: Path): RankTree {
    const { solver } = this.run;
    const { kernel } = solver;
    const cost = solver.solve(level, Math.min(depth, this.lookahead), Infinity, Infinity, 0, path);
    if (cost === Infinity) return UNLABELLED;
    const [feature, cut] = [kernel.chosenFeature(level), kernel.chosenRank(level)];
    if (depth <= this.lookahead || feature === LEAF) {
      return solver.chosenTree(level, depth, cost, path);
    }
    const below = solver.after(path, feature);
    const yes = this.grow(kernel.descend(level, feature, cut, true), depth - 1, below);
    const no = this.grow(kernel.descend(level, feature, cut, false), depth - 1, below);
    return { feature, cut, yes, no };
  }

  private polishBest(): void {
    const { run } = this;
    const { rows } = run.solver;
    const best = run.board.best?.value;
    if (!best || treeDepth(best) > run.safeDepth) return;
    this.spareSplits = run.splits - splitCount(best);
    const depth = Math.min(run.depth, run.safeDepth);
    const { tree, cost } = this.polish(rows.root, rows.reoriented(best), depth, run.path);
    if (cost < run.best) run.offer(tree);
  }

  /** From the leaves up, replaces each subtree that a shallow tree beats. */
  private polish(level: Level, tree: RankTree, depth: number, path?: Path): Priced {
    const { solver } = this.run;
    let best = this.polishSides(level, tree, depth, path);
    this.attempt(() => {
      const reach = Math.min(depth, this.lookahead);
      const splits = splitCount(best.tree) + this.spareSplits;
      const cost = solver.solve(level, reach, splits, best.cost, 0, path);
      if (cost >= best.cost) return;
      best = { tree: solver.chosenTree(level, reach, cost, path), cost };
      this.spareSplits = splits - splitCount(best.tree);
    });
    return best;
  }

  private polishSides(level: Level, tree: RankTree, depth: number, path?: Path): Priced {
    const { solver } = this.run;
    const { kernel } = solver;
    solver.pace.breathe();
    if (isLeaf(tree)) return { tree, cost: solver.leafCost(level, path) };
    const { feature, cut } = tree;
    const mode = solver.modeAt(path);
    kernel.setTolls(level, mode, -1);
    const [toll, below] = [kernel.tollOf(level, mode, feature), solver.after(path, feature)];
    const yes = this.polish(kernel.descend(level, feature, cut, true), tree.yes, depth - 1, below);
    const no = this.polish(kernel.descend(level, feature, cut, false), tree.no, depth - 1, below);
    return { tree: { feature, cut, yes: yes.tree, no: no.tree }, cost: yes.cost + no.cost + toll };
  }
}
