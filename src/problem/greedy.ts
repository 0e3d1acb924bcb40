import { indexOfMax, sum } from "../support/numbers.js";
import { bestGiniCut, type GainedCut } from "./gini.js";
import { bestCategory, type CategoryGroup, groupedFeatures } from "./greedy-categories.js";
import { classWeights, type Feature, type Instance } from "./instance.js";
import { sortedByRank } from "./rank-order.js";
import { allRows, type Cut, type RankTree } from "./rank-tree.js";
import type { AllowedCuts } from "./terms/allowed-cuts.js";

/** Gini can peel one row a level; past this depth splits halve the rows, which bounds nesting. */
const HALVING_DEPTH = 200;

export interface GreedyLimits {
  readonly maxDepth: number;
  readonly maxSplits: number;
  /** Above 0, the tree is cut back to the splits that save more weight of errors than this. */
  readonly splitCost?: number;
  /** Chooses the cuts under constraints, or for another loss than errors. */
  readonly allowed?: AllowedCuts;
  /** With `allowed`: whether a leaf with these rows is too cheap for any split to pay. */
  readonly isCheap?: (rows: Int32Array) => boolean;
}

interface Bud {
  readonly rows: Int32Array;
  readonly depth: number;
  /** The weight of each class. */
  readonly totals: Float64Array;
  readonly allowed?: AllowedCuts;
  split?: Cut & { readonly gain: number };
  children?: readonly [Bud, Bud];
}

const errorsAsLeaf = ({ totals }: Bud): number => sum(totals) - totals[indexOfMax(totals)];

/** A tree grown by Gini gain, best leaf first. It is pure if the limits and the data allow. */
export function greedyTree(instance: Instance, limits: GreedyLimits): RankTree {
  const growth = new GreedyGrowth(instance, limits);
  for (const _ of growth.steps());
  return growth.tree();
}

/** The same growth in short steps, for a caller that must stay responsive or stop early. */
export class GreedyGrowth {
  private readonly root: Bud;
  private readonly choices: readonly (number | CategoryGroup)[];

  constructor(
    private readonly instance: Instance,
    private readonly limits: GreedyLimits,
  ) {
    this.root = this.bud(allRows(instance), 0, limits.allowed);
    this.choices = limits.allowed ? [] : groupedFeatures(instance);
  }

  *steps(): Generator<void> {
    const { instance, limits } = this;
    // Order matters only when the budget of splits can run out. Otherwise the tree grows level by
    // level, so that it is even if it is stopped early.
    const ordered = limits.maxSplits < Math.min(instance.pointCount, 2 ** limits.maxDepth) - 1;
    const open: Bud[] = [];
    let fresh: readonly Bud[] = [this.root];
    for (let splits = 0; splits < limits.maxSplits; splits++) {
      for (const bud of fresh) {
        if (bud.depth >= limits.maxDepth) continue;
        yield* bud.allowed ? this.chooseAllowedSplit(bud, bud.allowed) : this.chooseSplit(bud);
        if (bud.split) open.push(bud);
      }
      if (ordered) open.sort((a, b) => (a.split?.gain ?? 0) - (b.split?.gain ?? 0));
      const next = ordered ? open.pop() : open[splits];
      if (!next?.split) return;
      const [yes, no] = partitionInOrder(instance, next.rows, next.split);
      const [depth, allowed] = [next.depth + 1, next.allowed?.after(next.split.feature)];
      next.children = [this.bud(yes, depth, allowed), this.bud(no, depth, allowed)];
      fresh = next.children;
    }
  }

  tree(): RankTree {
    return this.subtree(this.root).tree;
  }

  private bud(rows: Int32Array, depth: number, allowed?: AllowedCuts): Bud {
    return { rows, depth, allowed, totals: classWeights(this.instance, rows) };
  }

  private subtree(bud: Bud): { tree: RankTree; cost: number } {
    const { splitCost = 0 } = this.limits;
    const leaf = { tree: { label: indexOfMax(bud.totals) }, cost: errorsAsLeaf(bud) };
    if (!bud.split || !bud.children) return leaf;
    const [yes, no] = [this.subtree(bud.children[0]), this.subtree(bud.children[1])];
    const cost = splitCost + yes.cost + no.cost;
    if (splitCost > 0 && cost >= leaf.cost) return leaf;
    const { feature, cut } = bud.split;
    return { tree: { feature, cut, yes: yes.tree, no: no.tree }, cost };
  }

  private *chooseAllowedSplit(bud: Bud, allowed: AllowedCuts): Generator<void> {
    const { rows, depth } = bud;
    if (depth >= HALVING_DEPTH || !allowed.mayGain(rows) || this.limits.isCheap?.(rows)) return;
    for (const feature of this.instance.features.keys()) {
      const { cut, gain } = allowed.best(feature, rows);
      if (gain > (bud.split?.gain ?? -Infinity)) bud.split = { feature, cut, gain };
      if (rows.length > 1000) yield;
    }
    yield;
  }

  private *chooseSplit(bud: Bud): Generator<void> {
    const { instance } = this;
    const { rows, totals } = bud;
    if (errorsAsLeaf(bud) <= (this.limits.splitCost ?? 0)) return;
    for (const choice of this.choices) {
      const feature =
        typeof choice === "number" ? choice : bestCategory(instance, choice, rows, totals);
      const tests = instance.features[feature];
      const { cut, gain } =
        bud.depth < HALVING_DEPTH
          ? bestGiniCut(instance, tests, rows, totals)
          : halvingCut(tests, rows);
      if (gain > (bud.split?.gain ?? -Infinity)) bud.split = { feature, cut, gain };
      if (rows.length > 1000) yield;
    }
    yield;
  }
}

/** As `partitionRows`, but both parts keep their order, in which columns read fastest. */
function partitionInOrder(
  { features }: Instance,
  rows: Int32Array,
  { feature, cut }: Cut,
): [yes: Int32Array, no: Int32Array] {
  const { ranks } = features[feature];
  const no = new Int32Array(rows.length);
  let boundary = 0;
  for (let at = 0; at < rows.length; at++) {
    if (ranks[rows[at]] <= cut) rows[boundary++] = rows[at];
    else no[at - boundary] = rows[at];
  }
  rows.set(no.subarray(0, rows.length - boundary), boundary);
  return [rows.subarray(0, boundary), rows.subarray(boundary)];
}

/** The cut that parts the rows most evenly. */
function halvingCut({ ranks, rankCount }: Feature, rows: Int32Array): GainedCut {
  const sorted = sortedByRank(rows, ranks, rankCount);
  let best = { cut: 0, gain: -Infinity };
  for (let at = 1; at < sorted.length; at++) {
    const [below, above] = [ranks[sorted[at - 1]], ranks[sorted[at]]];
    const gain = -Math.abs(2 * at - sorted.length);
    if (below < above && gain > best.gain) best = { cut: (below + above - 1) >> 1, gain };
  }
  return best;
}
