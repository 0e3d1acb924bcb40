import type { Dataset } from "../data/dataset.js";
import { testAt } from "../data/features.js";
import { indicesWhere } from "../support/numbers.js";
import { partitionByTest } from "../tree/route.js";
import { type Tree, type TreeNode, treeOf } from "../tree/tree.js";
import type { Instance } from "./instance.js";
import { meanOf, type Targets } from "./objectives/squared.js";
import { isLeaf, type RankTree } from "./rank-tree.js";

/**
 * Restates an engine's tree in the user's names, with class counts at the leaves. With `targets`
 * it is a regression tree, whose leaves hold their rows' mean and weight.
 */
export function toTree(
  dataset: Dataset,
  instance: Instance,
  tree: RankTree,
  targets?: Targets,
): Tree {
  const restate = (node: RankTree, rows: Int32Array): TreeNode => {
    if (isLeaf(node) && targets) {
      const merged = new Set(rows.map((row) => instance.mergedInto[row]));
      const value = meanOf(targets, instance.weights, merged);
      const weight = rows.reduce((total, row) => total + dataset.weights[row], 0);
      return { kind: "leaf", label: String(value), counts: [withoutFloatNoise(weight)], value };
    }
    if (isLeaf(node)) {
      const counts = dataset.classes.map(() => 0);
      for (let at = 0; at < rows.length; at++) {
        counts[dataset.labels[rows[at]]] += dataset.weights[rows[at]];
      }
      const label = dataset.classes[node.label];
      return { kind: "leaf", label, counts: counts.map(withoutFloatNoise) };
    }
    const { spec } = instance.features[node.feature];
    const test = testAt(dataset, spec, node.cut);
    const [yes, no] = partitionByTest(rows, test, dataset.columns[spec.column]);
    return { kind: "split", test, yes: restate(node.yes, yes), no: restate(node.no, no) };
  };
  const counted = indicesWhere(instance.mergedInto, (merged) => merged >= 0);
  return treeOf(targets ? { ...dataset, classes: [] } : dataset, restate(tree, counted));
}

const withoutFloatNoise = (total: number): number =>
  Number.isInteger(total) ? total : Number(total.toPrecision(12));
