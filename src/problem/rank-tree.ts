import { indexOfMax } from "../support/numbers.js";
import { classWeights, type Instance } from "./instance.js";

/** A tree over an `Instance`: rows whose rank in `feature` is at most `cut` go to `yes`. */
export type RankTree = RankLeaf | RankSplit;

export interface RankLeaf {
  readonly label: number;
}

export interface Cut {
  readonly feature: number;
  readonly cut: number;
}

export interface RankSplit extends Cut {
  readonly yes: RankTree;
  readonly no: RankTree;
}

export const isLeaf = (tree: RankTree): tree is RankLeaf => "label" in tree;

export const splitCount = (tree: RankTree): number =>
  isLeaf(tree) ? 0 : 1 + splitCount(tree.yes) + splitCount(tree.no);

export const treeDepth = (tree: RankTree): number =>
  isLeaf(tree) ? 0 : 1 + Math.max(treeDepth(tree.yes), treeDepth(tree.no));

export function leafOfRow(instance: Instance, tree: RankTree, row: number): RankLeaf {
  let node = tree;
  while (!isLeaf(node)) {
    node = instance.features[node.feature].ranks[row] <= node.cut ? node.yes : node.no;
  }
  return node;
}

export function misclassifiedRows(instance: Instance, tree: RankTree): number[] {
  const rows: number[] = [];
  for (let row = 0; row < instance.rowCount; row++) {
    if (leafOfRow(instance, tree, row).label !== instance.labels[row]) rows.push(row);
  }
  return rows;
}

export function allRows(instance: Instance): Int32Array {
  const rows = new Int32Array(instance.rowCount);
  for (let row = 0; row < rows.length; row++) rows[row] = row;
  return rows;
}

/** Reorders `rows` in place and returns views of its yes and no parts. */
export function partitionRows(
  instance: Instance,
  rows: Int32Array,
  { feature, cut }: Cut,
): [yes: Int32Array, no: Int32Array] {
  const { ranks } = instance.features[feature];
  let boundary = 0;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    if (ranks[row] > cut) continue;
    rows[at] = rows[boundary];
    rows[boundary++] = row;
  }
  return [rows.subarray(0, boundary), rows.subarray(boundary)];
}

/** The cut halfway between two sets of rows that the feature with these `ranks` parts. */
export function middleCut(ranks: ArrayLike<number>, yes: Int32Array, no: Int32Array): number {
  const below = yes.reduce((highest, row) => Math.max(highest, ranks[row]), 0);
  const above = no.reduce((lowest, row) => Math.min(lowest, ranks[row]), Infinity);
  return (below + above - 1) >> 1;
}

export const majorityLeaf = (instance: Instance, rows: Iterable<number>): RankLeaf => ({
  label: indexOfMax(classWeights(instance, rows)),
});

/** Relabels leaves by majority and removes idle splits. Errors, splits and depth never rise. */
export function tidied(instance: Instance, tree: RankTree, rows = allRows(instance)): RankTree {
  if (isLeaf(tree)) return majorityLeaf(instance, rows);
  const [yesRows, noRows] = partitionRows(instance, rows, tree);
  if (noRows.length === 0) return tidied(instance, tree.yes, rows);
  if (yesRows.length === 0) return tidied(instance, tree.no, rows);
  const yes = tidied(instance, tree.yes, yesRows);
  const no = tidied(instance, tree.no, noRows);
  if (isLeaf(yes) && isLeaf(no) && yes.label === no.label) return yes;
  return { feature: tree.feature, cut: tree.cut, yes, no };
}
