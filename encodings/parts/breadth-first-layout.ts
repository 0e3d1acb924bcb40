// The shape of a tree whose nodes are numbered breadth first from 1 (Narodytska et al. 2018).
// Equation numbers are those of appendix A in Alòs et al. 2021, which restates that encoding.
import { atMostOne } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import { defineAnyOf } from "./clauses.js";

export const PRUNING_OPTION = { pruning: ["on", "off"] } as const;

/** Names an axis of a grid with an entry per node. */
export const nodeAxis = (at: number): string => `node ${at + 1}`;

/** The even nodes in [node + 1, min(2·node, nodeCount − 1)]. The right child is the next node. */
export function leftCandidates(node: number, nodeCount: number): number[] {
  const candidates: number[] = [];
  const last = Math.min(2 * node, nodeCount - 1);
  for (let child = node + 2 - (node % 2); child <= last; child += 2) candidates.push(child);
  return candidates;
}

/**
 * - `leaf(node - 1)`: v, the node is a leaf.
 * - `left(node, k)`, `right(node, k)`: l and r, its children are its k-th candidates.
 * - `used(k)`: η, nodes 2k+2 and 2k+3 are in the tree. Absent when the size is exact.
 */
export class Layout {
  readonly nodes: readonly number[];
  /** η₃, η₅, …: one is true for each split. */
  readonly usedPairs: readonly Lit[];
  private readonly leaves: readonly Lit[];
  /** Per child, the literal that attaches it to each possible parent. It stands in for p (23). */
  private readonly edges: Map<number, Lit>[];

  constructor(
    private readonly formula: Formula,
    splits: number,
    size: "exact" | "atMost",
  ) {
    this.nodes = range(2 * splits + 1).map((at) => at + 1);
    formula.describe("leaf", nodeAxis);
    formula.describe("used", (pair) => `nodes ${2 * pair + 2} and ${2 * pair + 3}`);
    for (const side of ["left", "right"]) formula.describe(side, "node", "candidate");
    formula.family("the root splits, and nodes are used in order", "16-19");
    this.leaves = formula.grid("leaf", this.nodes.length).row();
    this.edges = range(this.nodes.length + 1).map(() => new Map());
    this.usedPairs =
      size === "exact" ? range(splits).map(() => TRUE) : formula.grid("used", splits).row();

    this.useNodesInOrder();
    // (19) The root splits.
    formula.add([not(this.leaf(1))]);
    formula.family("a split has two children, side by side", "20-23");
    for (const node of this.nodes) this.attachChildren(node);
    formula.family("a used node has one parent", 24);
    for (const node of this.nodes.slice(1)) {
      const edges = [...this.parents(node).values()];
      formula.add([not(this.used(node)), ...edges]);
      atMostOne(formula, edges);
    }
  }

  leaf(node: number): Lit {
    return this.leaves[node - 1];
  }

  used(node: number): Lit {
    return node === 1 ? TRUE : this.usedPairs[(node >> 1) - 1];
  }

  parents(child: number): ReadonlyMap<number, Lit> {
    return this.edges[child];
  }

  /** (34)–(38): the leaves and splits so far leave each node one place for its children. */
  prune(): void {
    this.formula.family("counts of leaves and splits rule out children", "34-38");
    const forbid = (count: Lit, node: number, left: number): void => {
      for (const child of [left, left + 1]) {
        this.formula.add([not(count), not(this.edges[child]?.get(node) ?? FALSE)]);
      }
    };
    // (34) At least none of each.
    let [leaves, splits] = [[TRUE], [TRUE]];
    for (const node of this.nodes) {
      // (35), (36)
      leaves = this.countOn(leaves, node >> 1, [this.leaf(node), this.used(node)]);
      splits = this.countOn(splits, node, [not(this.leaf(node)), this.used(node)]);
      // (37), (38)
      for (let t = 1; t <= node >> 1; t++) forbid(leaves[t], node, 2 * (node - t + 1));
      for (let t = Math.ceil(node / 2); t <= node; t++) forbid(splits[t], node, 2 * (t - 1));
    }
  }

  private useNodesInOrder(): void {
    const { formula } = this;
    for (const node of this.nodes.slice(1)) {
      // (16) An unused node is no leaf.
      formula.add([this.used(node), not(this.leaf(node))]);
      // (17) Used nodes come first.
      if (node % 2 === 1) formula.add([not(this.used(node)), this.used(node - 2)]);
    }
    // (18), with the paper's lower bound of 3 nodes.
    formula.add([this.used(3)]);
  }

  private attachChildren(node: number): void {
    const { formula } = this;
    const candidates = leftCandidates(node, this.nodes.length);
    const lefts = formula.gridFor("left", node, candidates.length).row();
    const rights = formula.gridFor("right", node, candidates.length).row();
    candidates.forEach((child, at) => {
      this.edges[child].set(node, lefts[at]);
      this.edges[child + 1].set(node, rights[at]);
      // (20) A leaf has no children.
      formula.add([not(this.leaf(node)), not(lefts[at])]);
      // (21) Siblings are neighbours.
      formula.add([not(lefts[at]), rights[at]]);
      formula.add([lefts[at], not(rights[at])]);
      // Missing from the paper: without it, rows can hide under unused children.
      formula.add([not(lefts[at]), this.used(child)]);
    });
    // (22) A used split has one left child; with no candidates this is the rest of (20).
    formula.add([this.leaf(node), not(this.used(node)), ...lefts]);
    atMostOne(formula, lefts);
  }

  /** One step of a unary counter: `counts[t]` says at least t, and `event` adds one. */
  private countOn(counts: readonly Lit[], most: number, event: readonly Lit[]): Lit[] {
    return range(most + 1).map((t) => {
      if (t === 0) return TRUE;
      const reached = this.formula.fresh();
      defineAnyOf(this.formula, reached, [[counts[t] ?? FALSE], [counts[t - 1], ...event]]);
      return reached;
    });
  }
}
