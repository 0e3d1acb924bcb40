import { isLeaf, type RankTree, splitCount } from "../../src/problem/rank-tree.js";
import { not } from "../../src/sat/cnf/literal.js";
import type { SpelledNode } from "../encoding.js";
import type { Slot } from "./skeleton.js";
import type { TreeVariables } from "./tree-variables.js";

/** The literals that make the variables hold `known`, as far as it fits the skeleton. */
export function spell(tree: TreeVariables, known: RankTree): SpelledNode[] {
  const visit = (node: RankTree, slot: Slot, path: string): SpelledNode[] => {
    if (!slot.children) return [];
    if (isLeaf(node)) return [{ path, shape: [not(tree.splits(slot))], threshold: [] }];
    const reversed = slot.reversible && splitCount(node.yes) > splitCount(node.no);
    const [yes, no] = reversed ? slot.children.toReversed() : slot.children;
    const direction = reversed ? tree.reversed(slot) : not(tree.reversed(slot));
    const shape = [tree.tests(slot, node.feature), direction];
    return [
      { path, shape, threshold: tree.cutsAt(slot, node) },
      ...visit(node.yes, yes, `${path}y`),
      ...visit(node.no, no, `${path}n`),
    ];
  };
  return visit(known, tree.skeleton.root, "");
}
