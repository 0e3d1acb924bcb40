import type { Dataset } from "../../data/dataset.js";
import { InputError } from "../../support/errors.js";
import { indexOfMax, sum } from "../../support/numbers.js";
import { checkOptions } from "../../support/option-table.js";
import { checkTree } from "../../tree/check.js";
import {
  depthOf,
  type Leaf,
  leavesOf,
  splitsOf,
  type Tree,
  type TreeNode,
} from "../../tree/tree.js";
import { logCostMoment, logErrorMoment, logShareError, logSum } from "./moments.js";
import { PRUNE_OPTIONS, type PruneOptions } from "./options.js";
import { pricesOf } from "./prices.js";

type Estimate = NonNullable<Leaf["estimate"]>;

export interface Pruning {
  readonly splits: number;
  readonly removedSplits: number;
  readonly nodes: number;
  readonly depth: number;
  /** The weight of the misclassified training rows. */
  readonly errors: number;
  /** Of the whole tree. The deviation includes differences between leaves. */
  readonly estimate: Estimate;
  /** The λ that was used. */
  readonly classSmoothing: number;
  /** Every leaf has an `estimate`. */
  readonly tree: Tree;
}

/** A subtree with the logarithms of its first, second and k-th moments, and of what is minimised. */
interface Rated {
  readonly node: TreeNode;
  readonly counts: readonly number[];
  readonly logs: readonly number[];
}

const CRITERION = 3;

/** Logarithms this close are equal but for rounding, and then the smaller tree wins. */
const TIE = 1e-12;

/** The pruning with the least k-norm of its posterior error rate (Zhong 2007). It needs no data. */
export function prune(tree: Tree, options: PruneOptions = {}): Pruning {
  checkOptions(PRUNE_OPTIONS, options);
  const pruner = new Pruner(checkTree(tree, "prune"), options);
  const { node: root, logs } = pruner.best(tree.root);
  const splits = splitsOf(root);
  const wrong = ({ counts, label }: Leaf): number =>
    sum(counts.filter((_, at) => tree.classes[at] !== label));
  return {
    splits,
    removedSplits: splitsOf(tree.root) - splits,
    nodes: 2 * splits + 1,
    depth: depthOf(root),
    errors: withoutNoise(sum(leavesOf(root).map(wrong))),
    estimate: pruner.estimateOf(logs),
    classSmoothing: pruner.classSmoothing,
    tree: { ...tree, root },
  };
}

class Pruner {
  readonly classSmoothing: number;
  private readonly norm: number;
  private readonly prices: number[][] | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly options: PruneOptions,
  ) {
    const { classes } = tree;
    if (classes.length === 0)
      throw new InputError("a regression tree has no error rate to prune by");
    const leaves = leavesOf(tree.root);
    const totals = classes.map((_, at) => sum(leaves.map(({ counts }) => counts[at])));
    const rows = sum(totals);
    if (!(rows > 0 && rows < Infinity)) {
      throw new InputError(`pruning needs the leaves' class counts, and they add up to ${rows}`);
    }
    const { classSmoothing = 0.5, norm = 2 } = options;
    const forGrownTree = (100 * leaves.length) / (classes.length ** 2 * rows);
    this.classSmoothing = classSmoothing === "auto" ? forGrownTree : classSmoothing;
    this.norm = norm;
    this.prices = pricesOf(rowPerClass(tree, totals), options);
    if (this.prices && options.probabilities) {
      throw new InputError("--probabilities cannot honour --cost-matrix or --class-weight");
    }
  }

  best(node: TreeNode): Rated {
    if (node.kind === "leaf") return this.leaf(node.counts, node.label);
    const [yes, no] = [this.best(node.yes), this.best(node.no)];
    const leaf = this.leaf(yes.counts.map((count, at) => withoutNoise(count + no.counts[at])));
    const { branchSmoothing = 0.5 } = this.options;
    const sizes = [yes, no].map(({ counts }) => sum(counts) + branchSmoothing);
    const [yesShare, noShare] = sizes.map((size) => Math.log(size / sum(sizes)));
    const logs = yes.logs.map((log, at) => logSum([log + yesShare, no.logs[at] + noShare]));
    if (!(logs[CRITERION] < leaf.logs[CRITERION] - TIE)) return leaf;
    return { node: { ...node, yes: yes.node, no: no.node }, counts: leaf.counts, logs };
  }

  estimateOf([first, second, kth]: readonly number[]): Estimate {
    const mean = Math.exp(first);
    const deviation = Math.sqrt(Math.max(0, Math.exp(second) - mean * mean));
    return { mean, deviation, norm: Math.exp(kth / this.norm) };
  }

  /** A leaf keeps its label unless another is better. */
  private leaf(counts: readonly number[], present?: string): Rated {
    const { prices, norm } = this;
    const { classes } = this.tree;
    const smoothed = counts.map((count) => count + this.classSmoothing);
    const moment = (label: number, k: number): number =>
      prices ? logCostMoment(smoothed, prices[label], k) : logErrorMoment(smoothed, label, k);
    const merits = prices ? prices.map((_, label) => -moment(label, norm)) : counts;
    const [best, given] = [
      indexOfMax(merits),
      present === undefined ? -1 : classes.indexOf(present),
    ];
    const label = given >= 0 && merits[given] >= merits[best] - TIE ? given : best;
    const logs = [1, 2, norm].map((k) => moment(label, k));
    logs[CRITERION] = this.options.probabilities ? logShareError(smoothed) : logs[2];
    const estimate = this.estimateOf(logs);
    return { node: { kind: "leaf", label: classes[label], counts, estimate }, counts, logs };
  }
}

const withoutNoise = (total: number): number => Number(total.toPrecision(15));

/** All that a tree remembers of its training data, for resolving costs by class. */
const rowPerClass = ({ classes, target }: Tree, totals: readonly number[]): Dataset => ({
  source: "the tree",
  columns: [],
  target,
  classes,
  labels: Int32Array.from(classes.keys()),
  weights: Float64Array.from(totals),
  lines: new Int32Array(classes.length),
  notes: [],
});
