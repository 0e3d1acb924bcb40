import type { Formula } from "../../src/sat/cnf/formula.js";
import { type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import type { Slot } from "./skeleton.js";
import type { TreeVariables } from "./tree-variables.js";

/** The counter is quadratic in the budget; past this the caller's own encodings are smaller. */
const MOST_UNARY_SPLITS = 256;

/**
 * Literals of which as many are true as the tree has splits. They come from a unary counter of
 * the tree's own shape, so the solver can learn what a subtree needs whatever its cousins do.
 */
export function splitLiterals(formula: Formula, tree: TreeVariables): Lit[] {
  const { root } = tree.skeleton;
  if (root.budget > MOST_UNARY_SPLITS) return tree.inner.map((slot) => tree.splits(slot));

  /** At position `k`, a literal that holds if the slot's subtree has at least `k` splits. */
  const sizesOf = (slot: Slot): Lit[] => {
    if (!slot.children) return [TRUE];
    const [first, second] = slot.children.map(sizesOf);
    const sizes = [TRUE, tree.splits(slot)];
    for (let size = 2; size <= slot.budget; size++) {
      sizes.push(formula.fresh());
      formula.add([not(sizes[size]), sizes[size - 1]]);
    }
    for (let a = 0; a < first.length; a++) {
      for (let b = a === 0 ? 1 : 0; b < second.length && a + b <= slot.budget; b++) {
        // A total past the budget has no literal, and so is forbidden.
        formula.add([not(first[a]), not(second[b]), ...sizes.slice(a + b + 1, a + b + 2)]);
      }
    }
    return sizes;
  };
  return sizesOf(root).slice(1);
}
