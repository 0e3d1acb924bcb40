import type { Instance } from "../../src/problem/instance.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { not } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { Slot } from "./skeleton.js";
import type { TreeVariables } from "./tree-variables.js";

/**
 * Forbids trees that a smaller or mirrored one replaces. These rules hold whichever rows the
 * formula has, but they need early leaves: without those, idle splits are the padding.
 */
export function forbidDominatedTrees(
  formula: Formula,
  instance: Instance,
  tree: TreeVariables,
): void {
  const { features, classCount } = instance;
  const binary = range(features.length).filter((feature) => features[feature].rankCount === 2);
  const visit = (slot: Slot, ancestors: readonly Slot[]): void => {
    if (!slot.children) return;
    const [first, second] = slot.children;
    // A path that repeats a yes-or-no test leaves one side empty.
    for (const ancestor of ancestors) {
      for (const feature of binary) {
        formula.add([not(tree.tests(ancestor, feature)), not(tree.tests(slot, feature))]);
      }
    }
    // Sibling leaves differ.
    const notTwig = [not(tree.splits(slot)), tree.splits(first), tree.splits(second)];
    for (let label = 0; label < classCount; label++) {
      formula.add([...notTwig, not(tree.labels(first, label)), not(tree.labels(second, label))]);
    }
    // Reversing serves only to put a larger subtree second.
    formula.add([not(tree.reversed(slot)), tree.splits(second)]);
    for (const child of slot.children) visit(child, [...ancestors, slot]);
  };
  visit(tree.skeleton.root, []);
}
