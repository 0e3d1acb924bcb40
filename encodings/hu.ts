import { exactlyOne } from "../src/sat/cnf/cardinality.js";
import type { Formula } from "../src/sat/cnf/formula.js";
import { FALSE, type Lit, not } from "../src/sat/cnf/literal.js";
import { range } from "../src/support/numbers.js";
import type { Encoding } from "./encoding.js";
import {
  breadthFirstEncoder,
  breadthFirstLiterals,
  decodeBreadthFirst,
} from "./parts/breadth-first.js";
import { Layout, PRUNING_OPTION } from "./parts/breadth-first-layout.js";
import { levelOf } from "./parts/complete-tree.js";

/** `narodytska` with bounds on size and depth, and a soft literal that guards each row. */
export const hu: Encoding = {
  name: "hu",
  description: "fewest errors within a depth and a size (Hu, Siala, Hebrard and Huguet 2020)",
  objectives: ["errors"],
  growth: "splits",
  limitsDepth: true,
  countsSplits: true,
  options: PRUNING_OPTION,

  estimateLiterals: (question, rowCount) =>
    breadthFirstLiterals(question, rowCount) + question.depth * question.splits ** 2,

  build(formula, question) {
    const layout = new Layout(formula, question.splits, "atMost");
    limitDepth(formula, layout, question.depth);
    return { ...breadthFirstEncoder(formula, question, layout), splits: layout.usedPairs };
  },

  decode: decodeBreadthFirst,
};

export function limitDepth(formula: Formula, layout: Layout, limit: number): void {
  formula.family("nodes keep within the depth");
  formula.describe("depth", "node", (at) => `${at} below its least depth`);
  const depths: Map<number, Lit>[] = [];
  for (const node of layout.nodes) {
    // A node lies between its depth in a complete tree and its depth in a chain.
    const least = levelOf(node - 1);
    const count = Math.max(0, Math.min(node >> 1, limit) - least + 1);
    const lits = formula.gridFor("depth", node, count).row();
    depths[node] = new Map(range(count).map((at) => [least + at, lits[at]]));
    const at = (depth: number): Lit => depths[node].get(depth) ?? FALSE;

    // Each node has one depth, which for the root is 0.
    exactlyOne(formula, lits);
    // A child is one deeper than its parent.
    for (const [parent, edge] of layout.parents(node)) {
      for (const [depth, lit] of depths[parent]) formula.add([not(edge), not(lit), at(depth + 1)]);
    }
    // A used node at the limit is a leaf.
    formula.add([not(at(limit)), not(layout.used(node)), layout.leaf(node)]);
  }
}
