import type { Formula } from "../../src/sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import type { Fork } from "../encoding.js";
import type { Slot } from "./skeleton.js";
import type { TreeVariables } from "./tree-variables.js";

/** The counter is quadratic in the budget; past this the caller's own encodings are smaller. */
export const MOST_UNARY_SPLITS = 256;

/**
 * A unary counter of the tree's own shape, so that the solver can learn what a subtree needs
 * whatever its cousins do.
 */
export class SubtreeSizes {
  /** Per slot id, at position `k`, a literal that holds exactly if it has at least `k` splits. */
  private readonly sizes: Lit[][] = [];

  constructor(
    private readonly formula: Formula,
    private readonly tree: TreeVariables,
  ) {
    formula.family("subtrees count their splits");
    formula.describe("size", "node", (splits) => `at least ${splits} splits`);
    this.count(tree.skeleton.root);
    formula.family("the smaller subtree goes first");
    for (const slot of tree.inner) if (slot.reversible) this.putSmallerFirst(slot);
  }

  /** As many of these are true as the tree has splits. */
  get splits(): Lit[] {
    return this.sizes[this.tree.skeleton.root.id].slice(1);
  }

  atLeast(slot: Slot, splits: number): Lit {
    return this.sizes[slot.id][splits] ?? FALSE;
  }

  /** Divides the trees by the sizes of the first children down the spine, and then by `rest`. */
  forkByShape(rest: Fork | undefined): Fork | undefined {
    const fork = (slot: Slot, budget: number, first: number): Fork | undefined => {
      if (!slot.children || !slot.reversible || budget < 3) return rest;
      const [small, large] = slot.children;
      const below = (): Fork | undefined => fork(large, budget - 1 - first, 0);
      if (2 * (first + 1) > budget - 1 || first === small.budget) return below();
      return () => [this.atLeast(small, first + 1), fork(slot, budget, first + 1), below()];
    };
    const { root } = this.tree.skeleton;
    return fork(root, root.budget, 0);
  }

  private count(slot: Slot): Lit[] {
    const { formula } = this;
    const sizes = slot.children ? [TRUE, this.tree.splits(slot)] : [TRUE];
    this.sizes[slot.id] = sizes;
    if (!slot.children) return sizes;
    const [first, second] = slot.children.map((child) => this.count(child));
    for (let size = 2; size <= slot.budget; size++) {
      sizes.push(formula.fresh("size", slot.id, size));
      formula.add([not(sizes[size]), sizes[size - 1]]);
    }
    for (let a = 0; a < first.length; a++) {
      for (let b = 0; b < second.length && a + b <= slot.budget; b++) {
        // A total past the budget has no literal, and so is forbidden.
        if (a + b > 0) formula.add([not(first[a]), not(second[b]), sizes[a + b + 1] ?? FALSE]);
        formula.add([
          first[a + 1] ?? FALSE,
          second[b + 1] ?? FALSE,
          not(sizes[a + b + 2] ?? FALSE),
        ]);
      }
    }
    return sizes;
  }

  /** Of a tree's spellings, this leaves one: a tie is not reversed. */
  private putSmallerFirst(slot: Slot): void {
    if (!slot.children) return;
    const [first, second] = slot.children;
    for (let size = 1; size <= first.budget; size++) {
      const smaller = not(this.atLeast(first, size));
      this.formula.add([smaller, this.atLeast(second, size)]);
      this.formula.add([smaller, not(this.tree.reversed(slot)), this.atLeast(second, size + 1)]);
    }
  }
}
