import { counted } from "../data/cells.js";
import { type Leaf, leavesOf, type Tree, type TreeNode } from "./tree.js";

/** Stands for a subtree that is not shown. It is only ever printed or drawn. */
interface Fold extends Leaf {
  readonly folded: true;
}

export const isFold = (leaf: Leaf): leaf is Fold => "folded" in leaf;

/** The tree with at most `maxDepth` levels of splits, and a summary for each part below them. */
export function foldTree(tree: Tree, maxDepth: number): Tree {
  const visit = (node: TreeNode, depth: number): TreeNode => {
    if (node.kind === "leaf") return node;
    if (depth === maxDepth) return foldOf(leavesOf(node));
    return { ...node, yes: visit(node.yes, depth + 1), no: visit(node.no, depth + 1) };
  };
  return { ...tree, root: visit(tree.root, 0) };
}

function foldOf(leaves: readonly Leaf[]): Fold {
  const counts: number[] = [];
  for (const leaf of leaves)
    for (const [at, count] of leaf.counts.entries()) counts[at] = (counts[at] ?? 0) + count;
  const byValue = leaves
    .filter(({ value }) => value !== undefined)
    .sort((a, b) => Number(a.value) - Number(b.value));
  const span = byValue.length > 0 ? `, ${byValue[0].label} to ${byValue.at(-1)?.label}` : "";
  const label = `… ${counted(leaves.length - 1, "more split")}${span}`;
  return { kind: "leaf", label, counts, folded: true };
}
