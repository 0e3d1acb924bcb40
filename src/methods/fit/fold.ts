// One fold of the cross-validation. A tree that is found for one setting is also a candidate for
// all others, once it is cut back to their depth and penalty; so a few searches rate every setting.
import { type Column, type Dataset, selectRows } from "../../data/dataset.js";
import { partitionByTest } from "../../tree/route.js";
import type { TreeNode } from "../../tree/tree.js";
import type { RowSplit } from "../evaluate/splits.js";
import type { FitProblem, FitSettings } from "./options.js";
import { feesFor, type Pricing } from "./pricing.js";

/** Held-out rows are dealt into this many blocks, whose spread shows how much is noise. */
export const BLOCKS = 20;

/** Per block, totals over held-out rows: see `Pricing`. */
export interface HeldOut {
  readonly losses: Float64Array;
  readonly errors: Float64Array;
}

/** How a tree does on one fold. */
export interface FoldResult extends HeldOut {
  readonly splits: number;
  /** On the training rows, with the penalty. */
  readonly cost: number;
}

/** A node with what it would cost as a leaf. */
interface RatedNode extends HeldOut {
  readonly trainingLoss: number;
  readonly children?: readonly [RatedNode, RatedNode];
}

/** Sums of weights differ by this share for the order of their terms alone. */
const ROUNDING = 1e-12;

export class Fold {
  readonly training: Dataset;
  /** Per block, the weight of its rows. */
  readonly blockWeights = new Float64Array(BLOCKS);
  /** Per setting, the cheapest of the trees so far, cut back to suit it. */
  readonly cheapest = new Map<FitSettings, FoldResult>();
  /** Per setting, the tree of its own search. */
  readonly searched = new Map<FitSettings, FoldResult>();
  private readonly blockOfRow: Uint8Array;
  private readonly columns: ReadonlyMap<string, Column>;

  constructor(
    private readonly dataset: Dataset,
    readonly split: RowSplit,
    private readonly problem: FitProblem,
    private readonly pricing: Pricing,
  ) {
    this.training = selectRows(dataset, split.train);
    this.columns = new Map(dataset.columns.map((column) => [column.name, column]));
    this.blockOfRow = new Uint8Array(dataset.labels.length);
    split.test.forEach((row, at) => {
      this.blockOfRow[row] = at % BLOCKS;
      this.blockWeights[at % BLOCKS] += dataset.weights[row];
    });
  }

  /** Offers a tree to every setting of `grid`. `searchedFor` is the one that it was found for. */
  offer(root: TreeNode, grid: readonly FitSettings[], searchedFor?: FitSettings): void {
    const { train, test } = this.split;
    const rated = this.rate(root, Int32Array.from(train), Int32Array.from(test), []);
    for (const setting of grid) {
      const leaves: RatedNode[] = [];
      const cost = cutBack(rated, setting.maxDepth, setting.splitPenalty, leaves);
      const rival = this.cheapest.get(setting);
      const margin = rival ? rival.cost - cost : Infinity;
      const isTie = Math.abs(margin) <= ROUNDING * cost;
      if (isTie ? leaves.length - 1 < (rival?.splits ?? 0) : margin > 0) {
        this.cheapest.set(setting, resultOf(leaves, cost));
      }
    }
    if (searchedFor) this.searched.set(searchedFor, resultOf(leavesOf(rated), Number.NaN));
  }

  private rate(node: TreeNode, train: Int32Array, test: Int32Array, path: string[]): RatedNode {
    const { pricing, blockOfRow } = this;
    const { weights } = this.dataset;
    const prediction = node.kind === "leaf" ? pricing.predictionOf(node) : pricing.best(train);
    const fee = feesFor(this.problem, path);
    let trainingLoss = 0;
    for (let at = 0; at < train.length; at++) {
      trainingLoss += weights[train[at]] * pricing.loss(prediction, train[at], fee);
    }
    const [losses, errors] = [new Float64Array(BLOCKS), new Float64Array(BLOCKS)];
    for (let at = 0; at < test.length; at++) {
      const row = test[at];
      losses[blockOfRow[row]] += weights[row] * pricing.loss(prediction, row, fee);
      errors[blockOfRow[row]] += weights[row] * pricing.error(prediction, row);
    }
    if (node.kind === "leaf") return { trainingLoss, losses, errors };
    const column = this.columns.get(node.test.column) as Column;
    const [trains, tests] = [train, test].map((rows) => partitionByTest(rows, node.test, column));
    const below = [...path, column.name];
    const yes = this.rate(node.yes, trains[0], tests[0], below);
    const no = this.rate(node.no, trains[1], tests[1], below);
    return { trainingLoss, losses, errors, children: [yes, no] };
  }
}

/** Appends the leaves of the cheapest pruning within `depth`, and returns its cost. */
function cutBack(node: RatedNode, depth: number, penalty: number, leaves: RatedNode[]): number {
  const { children, trainingLoss } = node;
  if (children && depth > 0 && trainingLoss > penalty) {
    const before = leaves.length;
    const cost =
      penalty +
      cutBack(children[0], depth - 1, penalty, leaves) +
      cutBack(children[1], depth - 1, penalty, leaves);
    if (cost < trainingLoss * (1 - ROUNDING)) return cost;
    leaves.length = before;
  }
  leaves.push(node);
  return trainingLoss;
}

const leavesOf = (node: RatedNode): RatedNode[] => node.children?.flatMap(leavesOf) ?? [node];

function resultOf(leaves: readonly RatedNode[], cost: number): FoldResult {
  const [losses, errors] = [new Float64Array(BLOCKS), new Float64Array(BLOCKS)];
  for (const leaf of leaves) {
    for (let block = 0; block < BLOCKS; block++) {
      losses[block] += leaf.losses[block];
      errors[block] += leaf.errors[block];
    }
  }
  return { splits: leaves.length - 1, cost, losses, errors };
}
