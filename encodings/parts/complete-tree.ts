// A complete tree in heap order: the root is node 0, and node q has children 2q+1 and 2q+2.
// The leaves follow the inner nodes, and are also numbered among themselves from 0.

import type { RankTree } from "../../src/problem/rank-tree.js";
import type { Assignment } from "../../src/sat/cnf/assignment.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { type Lit, not } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";

export const innerCount = (depth: number): number => 2 ** depth - 1;
export const leftOf = (node: number): number => 2 * node + 1;
export const rightOf = (node: number): number => 2 * node + 2;
export const levelOf = (node: number): number => 31 - Math.clz32(node + 1);

export interface Step {
  readonly node: number;
  readonly right: boolean;
}

/** The way from the root down to a node, which is left out. */
export function pathTo(node: number): Step[] {
  const steps: Step[] = [];
  for (let at = node; at > 0; at = (at - 1) >> 1) {
    steps.push({ node: (at - 1) >> 1, right: at % 2 === 0 });
  }
  return steps.reverse();
}

export const leafPaths = (depth: number): Step[][] =>
  range(2 ** depth).map((leaf) => pathTo(innerCount(depth) + leaf));

/** Per leaf, a literal that is true if it has a label. */
export function labelledLeaves(formula: Formula, labels: readonly Lit[][]): Lit[] {
  formula.describe("used", "leaf");
  const used = formula.grid("used", labels.length).row();
  labels.forEach((choices, leaf) => {
    for (const label of choices) formula.add([not(label), used[leaf]]);
  });
  return used;
}

/**
 * Per inner node, a literal that is true if both its sides hold a labelled leaf. Only these nodes
 * survive `withoutUnlabelled`, so they are the tree's splits.
 */
export function forksOver(formula: Formula, labelled: readonly Lit[]): Lit[] {
  formula.family("a node with labels on both sides is a split");
  formula.describe("holdsLabel", "node");
  formula.describe("splits", "node");
  const inner = range(labelled.length - 1).map((node) => formula.fresh("holdsLabel", node));
  const holdsLabel = [...inner, ...labelled];
  return range(labelled.length - 1).map((node) => {
    const sides = [holdsLabel[leftOf(node)], holdsLabel[rightOf(node)]];
    for (const side of sides) formula.add([not(side), holdsLabel[node]]);
    const fork = formula.fresh("splits", node);
    formula.add([...sides.map(not), fork]);
    return fork;
  });
}

/** `Encoder.levels`, from a literal per inner node that is true if the node splits. */
export function levelsOver(formula: Formula, depth: number, splits: readonly Lit[]): Lit[] {
  formula.family("the levels in use");
  formula.describe("levels", "level");
  const levels = formula.grid("levels", depth).row();
  for (const [node, split] of splits.entries()) formula.add([not(split), levels[levelOf(node)]]);
  for (let level = 1; level < depth; level++) formula.add([not(levels[level]), levels[level - 1]]);
  return levels;
}

/** Reads `labels(leaf, class)`. A node with no label on one side gives way to its other side. */
export function withoutUnlabelled(
  model: Assignment,
  depth: number,
  splitAt: (node: number, left: RankTree, right: RankTree) => RankTree,
): RankTree {
  const treeAt = (node: number): RankTree | undefined => {
    if (node >= innerCount(depth)) {
      const label = model.firstTrue("labels", node - innerCount(depth));
      return label < 0 ? undefined : { label };
    }
    const [left, right] = [treeAt(leftOf(node)), treeAt(rightOf(node))];
    return left && right ? splitAt(node, left, right) : (left ?? right);
  };
  return treeAt(0) ?? { label: 0 };
}
