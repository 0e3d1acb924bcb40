// Two inputs that differ in one column part at a split on that column, and end in a leaf on each
// side of it. So a tree is monotone exactly if every such pair of leaves has its labels in order,
// unless no two inputs of that kind can reach them.
import type { Monotone } from "../../../src/problem/constraints/whole-tree/whole-tree.js";
import type { Formula } from "../../../src/sat/cnf/formula.js";
import { type Lit, not, TRUE } from "../../../src/sat/cnf/literal.js";
import { range, sum } from "../../../src/support/numbers.js";
import type { Slot } from "../../ordered/skeleton.js";
import type { TreeVariables } from "../../ordered/tree-variables.js";

interface Leaf {
  readonly slot: Slot;
  /** Whether the slot gives the label of a leaf of the tree. */
  readonly live: Lit;
  /** Per domain and cell, true if the path's tests on that column let the cell through. */
  readonly admits: readonly (readonly Lit[])[];
  /** Per entry of `Monotone.kept`, true only if they let through no value but missing. */
  readonly barren: readonly Lit[];
}

const mostCells = ({ domains }: Monotone): number =>
  domains.reduce((most, { cells }) => Math.max(most, cells.length), 0);

export function monotoneLiterals(monotone: Monotone, slots: number, perPoint: number): number {
  const cells = sum(monotone.domains.map((domain) => domain.cells.length));
  return slots * (mostCells(monotone) * perPoint + cells * (12 + 1.5 * slots));
}

export function demandMonotone(formula: Formula, tree: TreeVariables, monotone: Monotone): void {
  const { domains } = monotone;
  const kept = monotone.kept
    .map((rule) => ({ ...rule, at: domains.findIndex(({ column }) => column === rule.column) }))
    .filter(({ at }) => at >= 0);
  // Made-up row i holds cell i of every column, so its turn at a split is that cell's.
  const turns = range(mostCells(monotone)).map((cell) => {
    const ranks: number[] = [];
    for (const { features, cells } of domains) {
      const own = cells[Math.min(cell, cells.length - 1)];
      for (const [at, feature] of features.entries()) ranks[feature] = own[at];
    }
    return tree.turns((feature) => ranks[feature]);
  });

  const narrowed = (slot: Slot, side: number, admits: Leaf["admits"]): Lit[][] =>
    domains.map(({ column }, at) => {
      const tested = tree.testsColumn(slot, column);
      formula.family("the values that a path lets through");
      return admits[at].map((above, cell) => {
        const [here, first] = [formula.fresh(), turns[cell][slot.id]];
        formula.add([not(above), tested, here]);
        formula.add([not(above), side === 0 ? not(first) : first, here]);
        return here;
      });
    });
  const noneOf = (conjunctions: readonly (readonly Lit[])[]): Lit => {
    const none = formula.fresh();
    for (const lits of conjunctions) formula.add([not(none), ...lits.map(not)]);
    return none;
  };

  const demandOrder = (fork: Slot, first: Leaf, second: Leaf): void => {
    const apart = first.admits.map((cells, at) =>
      noneOf(cells.map((lit, cell) => [lit, second.admits[at][cell]])),
    );
    kept.forEach(({ column, label, at }, rule) => {
      const unless = [
        ...[tree.testsColumn(fork, column), first.live, second.live].map(not),
        ...[first.barren[rule], second.barren[rule], ...apart.toSpliced(at, 1)],
      ];
      const [a, b] = [first, second].map(({ slot }) => tree.labels(slot, label));
      formula.add([...unless, tree.reversed(fork), not(a), b]);
      formula.add([...unless, not(tree.reversed(fork)), not(b), a]);
    });
  };

  const leavesBelow = (slot: Slot, live: Lit, admits: Leaf["admits"]): Leaf[] => {
    if (!slot.children) {
      const barren = kept.map(({ at }) =>
        noneOf(admits[at].slice(0, domains[at].presentCount).map((lit) => [lit])),
      );
      return [{ slot, live, admits, barren }];
    }
    const [firsts, seconds] = slot.children.map((child, side) =>
      leavesBelow(child, side === 0 ? tree.splits(slot) : live, narrowed(slot, side, admits)),
    );
    formula.family("labels rise with a monotone column");
    for (const first of firsts) for (const second of seconds) demandOrder(slot, first, second);
    return [...firsts, ...seconds];
  };
  const everything = domains.map(({ cells }) => cells.map(() => TRUE));
  leavesBelow(tree.skeleton.root, TRUE, everything);
}
