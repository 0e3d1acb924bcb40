import type { RankTree } from "../../src/problem/rank-tree.js";
import type { Assignment } from "../../src/sat/cnf/assignment.js";
import type { Question } from "../encoding.js";
import { lastLeafOf, type Slot, skeletonFor } from "./skeleton.js";

export function decodeOrdered(model: Assignment, { instance, depth, splits }: Question): RankTree {
  const { names } = model;
  const { root, innerCount } = skeletonFor(depth, splits);
  const labelAt = (slot: Slot): number => {
    const chosen = model.firstTrue("labels", lastLeafOf(slot).id - innerCount);
    return instance.classCount === 2 ? chosen + 1 : Math.max(0, chosen);
  };

  const cutAt = (slot: Slot, feature: number): number => {
    let [below, above] = [0, instance.features[feature].rankCount - 1];
    for (const [rank, grid] of names.gridsFor(`above:${feature}`)) {
      if (model.isTrue(grid.at(slot.id))) above = Math.min(above, rank);
      else below = Math.max(below, rank);
    }
    return (below + above - 1) >> 1;
  };

  const treeAt = (slot: Slot): RankTree => {
    if (!slot.children || (names.has("splits") && !model.get("splits", slot.id))) {
      return { label: labelAt(slot) };
    }
    const feature = model.firstTrue("tests", slot.id);
    const reversed = names.gridsFor("reversed").get(slot.id);
    const subtrees = slot.children.map(treeAt);
    const [yes, no] = reversed && model.isTrue(reversed.at()) ? subtrees.reverse() : subtrees;
    return { feature, cut: cutAt(slot, feature), yes, no };
  };
  return treeAt(root);
}
