import { GreedyGrowth } from "../../../problem/greedy.js";
import { allRows, type RankTree, splitCount, treeDepth } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import { Outgrown, type Pause } from "./kernel.js";
import { shallowTree } from "./shallow.js";
import { findSites, penalisedSize, substituted } from "./sites.js";
import { Treatments } from "./treatments.js";
import type { Resources } from "./workbench.js";

/** Unwinds an attempt that has used up its share of the work. */
class OutOfWork extends Error {}

/** The range of the work that a subtree gets per split. */
const MIN_EFFORT = 30_000;
const MAX_EFFORT = 10_000_000;
const LONG_ATTEMPT = 5e8;
/** The part of the work that goes into fresh shallow trees while the draft is too deep. */
const SHALLOW_SHARE = 0.1;
/** Per row, for scoring a tree. */
const SCORING_WORK = 600;

/** Shrinks trees in sweeps. Each sweep picks some subtrees and treats them all in one way. */
export class Improver {
  work = 0;
  /** The work done when it last found a best tree. */
  workAtSuccess = 0;
  private workLimit = Infinity;
  private shallowWork = 0;
  private readonly resources: Resources;
  private readonly treatments: Treatments;
  /** Per depth aimed at, the pure tree that comes nearest. It may break the limits. */
  private readonly drafts = new Map<number, RankTree>();

  constructor(
    private readonly task: Task,
    private readonly board: Scoreboard<RankTree>,
    resources: Resources,
  ) {
    const pause: Pause = (work) => {
      this.work += work;
      resources.pause(work);
      if (this.work > this.workLimit || board.settled) throw new OutOfWork();
    };
    this.resources = { ...resources, pause };
    this.treatments = new Treatments(this.resources);
  }

  /** Never ends. Each step treats one subtree. */
  *steps(): Generator<void, never> {
    for (;;) {
      const depth = this.depthToAimAt();
      const tooDeep = treeDepth(this.draftFor(depth)) > depth;
      if (tooDeep && this.shallowWork <= SHALLOW_SHARE * this.work) this.growShallow(depth);
      else yield* this.sweep(depth, tooDeep);
      yield;
    }
  }

  private depthToAimAt(): number {
    const { objective, maxDepth } = this.task;
    const [reached] = this.board.upperBound;
    if (objective === "size" || reached === Infinity) return maxDepth;
    if (reached === this.board.lowerBound[0]) return reached;
    return objective === "depth" || this.resources.random() < 0.75 ? reached - 1 : reached;
  }

  private growShallow(depth: number): void {
    const start = this.work;
    const tree = this.attempt(Infinity, () =>
      shallowTree(this.resources, allRows(this.task.instance)),
    );
    this.shallowWork += this.work - start;
    if (!tree) return;
    this.publish(tree);
    if (penalisedSize(tree, depth) < penalisedSize(this.draftFor(depth), depth)) {
      this.drafts.set(depth, tree);
    }
  }

  private *sweep(depth: number, tooDeep: boolean): Generator<void> {
    const { instance } = this.task;
    const scoringWork = SCORING_WORK * instance.rowCount;
    const draft = this.draftFor(depth);
    const stalled = this.workAtSuccess < this.work / 2;
    // Sweeps lengthen with the run, so none keeps the proof waiting for long by comparison.
    const effort = Math.min(MAX_EFFORT, MIN_EFFORT + this.work / (10 * splitCount(draft) + 1));
    const treatment = this.treatments.choose(draft, effort, stalled);
    const sites = findSites(instance, draft, depth, treatment.suits).filter(
      (site) => !tooDeep || treeDepth(site.tree) > site.depth,
    );
    const replacements = new Map<RankTree, RankTree>();
    let [publishedAt, improved] = [this.work, false];
    this.work += scoringWork;
    for (const site of sites) {
      const allowance = Math.min(treatment.allowance(site), this.work + LONG_ATTEMPT);
      const tree = this.attempt(allowance, () => treatment.apply(site));
      const before = penalisedSize(site.tree, site.depth);
      const gain = tree ? before - penalisedSize(tree, site.depth) : -1;
      // Equal trees are taken too: a different shape opens different gains.
      if (tree && gain >= 0) replacements.set(site.tree, tree);
      improved ||= gain > 0;
      if (site === sites.at(-1) || this.work - publishedAt > 10 * scoringWork) {
        const revised = substituted(draft, (subtree) => replacements.get(subtree));
        this.drafts.set(depth, revised);
        if (improved) this.publish(revised);
        [publishedAt, improved] = [this.work, false];
      }
      yield;
    }
  }

  private publish(tree: RankTree): void {
    if (this.board.offer(candidateOf(this.task, tree))) this.workAtSuccess = this.work;
  }

  private draftFor(depth: number): RankTree {
    const [own, best] = [this.drafts.get(depth), this.board.best?.value];
    if (own && best) return penalisedSize(best, depth) < penalisedSize(own, depth) ? best : own;
    return own ?? best ?? this.greedyDraft(depth);
  }

  private greedyDraft(depth: number): RankTree {
    const limits = { maxDepth: Infinity, maxSplits: Infinity };
    const growth = new GreedyGrowth(this.task.instance, limits);
    for (const _ of growth.steps()) this.board.checkpoint();
    const tree = growth.tree();
    this.drafts.set(depth, tree);
    this.publish(tree);
    return tree;
  }

  private attempt(allowance: number, build: () => RankTree | undefined): RankTree | undefined {
    this.workLimit = this.work + allowance;
    try {
      return build();
    } catch (error) {
      if (error instanceof OutOfWork || error instanceof Outgrown) return undefined;
      throw error;
    }
  }
}
