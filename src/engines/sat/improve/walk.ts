import { columnsOf } from "../../../problem/constraints/whole-tree/obey.js";
import { greedyTree } from "../../../problem/greedy.js";
import {
  leafOfRow,
  type RankSplit,
  type RankTree,
  tidied,
  treeDepth,
} from "../../../problem/rank-tree.js";
import { type Candidate, candidateOf } from "../../../problem/score.js";
import { LiveFormula } from "../../../sat/solvers/live-formula.js";
import { range } from "../../../support/numbers.js";
import { type Random, shuffled } from "../../../support/random.js";
import type { SatContext } from "../context.js";
import { Meter, workOf } from "../work.js";
import { grownPiece, replaced, rowsAt, type Site, sitesOf } from "./pieces.js";
import { refit, type Window } from "./window.js";

/** Beside its own features, a window of 2 splits may test this many others. */
const OTHER_FEATURES = 40;
/** Each further split cuts those to this share, so that large windows stay about as quick. */
const FEATURES_PER_SPLIT = 0.45;
const LARGEST_WINDOW = 6;
const CONFLICTS_PER_WINDOW = 400;
/** How often a window must lose a split. One that need only differ often loses one too. */
const SHRINKING_SHARE = 0.15;
/** What a step costs apart from its formula, and per row of the data, in propagations. */
const [STEP_WORK, ROW_WORK] = [5000, 10];

/**
 * A random walk over trees that get the same rows right. A step makes a window smaller or
 * shallower, or only different, which moves rows and so gives later steps their chance.
 */
export class Walk {
  /** Where the walk is now. */
  tree: RankTree | undefined;
  /** Per row, how often pieces got it wrong. */
  private readonly failures: Float64Array;
  private lastBest: Candidate | undefined;

  constructor(
    private readonly context: SatContext,
    private readonly random: Random,
  ) {
    this.failures = new Float64Array(context.task.instance.rowCount);
  }

  /** Returns the work done. */
  async step(): Promise<number> {
    const { task, board } = this.context;
    const overhead = STEP_WORK + ROW_WORK * task.instance.rowCount;
    const sites = sitesOf(this.current() ?? { label: 0 });
    const move = this.lowering(sites) ?? this.reshaping(sites);
    if (!move) return overhead;
    const [site, window] = move;
    const live = new LiveFormula(await this.context.newSolver(), {
      onGrowth: () => board.checkpoint(),
    });
    try {
      const subtree = await refit(live, task, window, this.failures);
      new Meter(board).record(live, { windows: 1 });
      if (subtree) this.moveTo(replaced(site, subtree));
      return overhead + workOf(live);
    } finally {
      live.solver.dispose();
    }
  }

  /** A pure tree that breaks only the limits is a start too, as the steps can bring it within. */
  private get mayBreakLimits(): boolean {
    const { task, board } = this.context;
    return !board.best && task.objective !== "errors" && task.demands.length === 0;
  }

  private current(): RankTree | undefined {
    const { task, board } = this.context;
    if (board.best !== this.lastBest) this.tree = board.best?.value;
    this.lastBest = board.best;
    if (this.mayBreakLimits)
      this.tree ??= greedyTree(task.instance, { maxDepth: Infinity, maxSplits: Infinity });
    return this.tree;
  }

  private moveTo(tree: RankTree): void {
    const { task, board } = this.context;
    const candidate = candidateOf(task, tree);
    if (candidate && candidate.score[0] <= board.upperBound[0]) this.tree = candidate.value;
    else if (this.mayBreakLimits) this.tree = tidied(task.instance, tree);
    board.offer(candidate);
  }

  /** A window on a path that is too long, to be made a level lower at the price of a split. */
  private lowering(sites: readonly Site[]): [Site, Window] | undefined {
    const { task, board } = this.context;
    const byDepth = task.objective.startsWith("depth") && board.lowerBound[0] < board.upperBound[0];
    const allowed = Math.min(task.maxDepth, byDepth ? board.upperBound[0] - 1 : Infinity);
    const tall = sites.filter(({ depth, height }) => height > 1 && depth + height > allowed);
    if (tall.length === 0 || this.random() < 0.5) return undefined;
    const site = tall[this.below(tall.length)];
    const priority = (node: RankSplit, depth: number): number =>
      depth + treeDepth(node) + 2 * this.random();
    const piece = grownPiece(site.node, 2 + this.below(4), priority);
    return [site, this.windowOn(site, piece, piece.opened.length + 1, site.height - 1)];
  }

  private reshaping(sites: readonly Site[]): [Site, Window] | undefined {
    const { task, board } = this.context;
    const shrinks = !board.settled && this.random() < SHRINKING_SHARE;
    const least = shrinks ? 3 : 1;
    const size = least + this.below(LARGEST_WINDOW - least + 1);
    const most = sites.at(-1)?.splits ?? 0;
    if (most < 2) return undefined;
    const roomy = sites.filter(({ splits }) => splits >= Math.min(size, most));
    const site = roomy[this.below(roomy.length)];
    const piece = grownPiece(site.node, size, this.random);
    const limit = task.objective.startsWith("depth") ? board.upperBound[0] - 1 : Infinity;
    const height = Math.max(site.height, Math.min(task.maxDepth, limit) - site.depth);
    const window = this.windowOn(site, piece, piece.opened.length - Number(shrinks), height);
    return [
      site,
      shrinks || this.random() < 0.5 ? window : { ...window, shunned: site.node.feature },
    ];
  }

  private windowOn(
    site: Site,
    { opened, kept }: ReturnType<typeof grownPiece>,
    splits: number,
    height: number,
  ): Window {
    const { instance } = this.context.task;
    const isRight = (row: number): boolean =>
      leafOfRow(instance, site.node, row).label === instance.labels[row];
    const count = Math.max(2, Math.ceil(OTHER_FEATURES * FEATURES_PER_SPLIT ** (splits - 2)));
    const others = shuffled(this.allowedFeatures(), this.random).slice(0, count);
    const features = new Set([...opened.map(({ feature }) => feature), ...others]);
    const depth = Math.min(splits, height);
    return {
      rows: shuffled(rowsAt(instance, site).filter(isRight), this.random),
      kept,
      // The solver prefers what comes first, so the order varies what it finds.
      features: shuffled(features, this.random),
      frame: { depth, splits: Math.min(splits, 2 ** depth - 1) },
      height,
      conflicts: CONFLICTS_PER_WINDOW,
    };
  }

  /** Those of the tree's own columns, once it has as many as it may. */
  private allowedFeatures(): number[] {
    const { instance, wholeTree } = this.context.task;
    const all = range(instance.features.length);
    if (wholeTree?.maxColumns === undefined || !this.tree) return all;
    const used = columnsOf(instance, this.tree);
    if (used.size < wholeTree.maxColumns) return all;
    return all.filter((feature) => used.has(instance.features[feature].spec.column));
  }

  private below(count: number): number {
    return Math.floor(this.random() * count);
  }
}
