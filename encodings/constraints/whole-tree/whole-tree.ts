import { atMost, atMostOne } from "../../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../../src/sat/cnf/formula.js";
import type { Question } from "../../encoding.js";
import type { TreeVariables } from "../../ordered/tree-variables.js";
import { demandFairness } from "./fairness.js";
import { demandMonotone } from "./monotone.js";
import { demandOwnRules } from "./own-rules.js";

/** Adds the task's rules over the whole tree. They hold whichever rows the formula has. */
export function constrainWholeTree(
  formula: Formula,
  { task, instance }: Question,
  tree: TreeVariables,
): void {
  const { maxColumns, monotone, fairness, own } = task.wholeTree ?? {};
  // These rules also speak of what a tree does not test or predict, so nothing may be left open.
  if (monotone || own) {
    formula.family("a split has only one test");
    for (const slot of tree.inner) atMostOne(formula, tree.testsOf(slot));
  }
  if (fairness || own) tree.labelEveryLeaf();

  if (maxColumns !== undefined) {
    const columns = new Set(instance.features.map(({ spec }) => spec.column));
    const used = [...columns].map((column) => tree.uses(column));
    formula.family("at most so many columns");
    atMost(formula, used, maxColumns);
  }
  if (monotone) demandMonotone(formula, tree, monotone);
  if (fairness) demandFairness(formula, tree, fairness);
  if (own) demandOwnRules(formula, instance, tree, own);
}
