import type { OwnRules } from "../../../src/problem/constraints/whole-tree/options.js";
import type { RankFact } from "../../../src/problem/constraints/whole-tree/whole-tree.js";
import type { Instance } from "../../../src/problem/instance.js";
import type { Formula } from "../../../src/sat/cnf/formula.js";
import { FALSE, type Lit, not } from "../../../src/sat/cnf/literal.js";
import { range } from "../../../src/support/numbers.js";
import type { Slot } from "../../ordered/skeleton.js";
import type { TreeVariables } from "../../ordered/tree-variables.js";

const FAMILY = "your own rules";

/** Restates the user's clauses with a literal of the tree in the place of each fact. */
export function demandOwnRules(
  formula: Formula,
  instance: Instance,
  tree: TreeVariables,
  { facts, clauses }: OwnRules<RankFact>,
): void {
  const turnsAt = routerFor(instance, tree);

  /** The node's slot depends on which of the splits above it are reversed. */
  const atNode = (slot: Slot, path: string, literalAt: (slot: Slot) => Lit): Lit => {
    if (!slot.children) return FALSE;
    if (path === "") return literalAt(slot);
    const [straight, crossed] = path[0] === "y" ? slot.children : slot.children.toReversed();
    const plain = atNode(straight, path.slice(1), literalAt);
    if (!slot.reversible) return plain;
    const [other, reversed] = [atNode(crossed, path.slice(1), literalAt), tree.reversed(slot)];
    const either = formula.fresh();
    for (const [unless, lit] of [
      [reversed, plain],
      [not(reversed), other],
    ]) {
      formula.add([unless, not(lit), either]);
      formula.add([unless, lit, not(either)]);
    }
    return either;
  };

  const literalOf = (fact: RankFact): Lit => {
    if (fact.kind === "uses") return tree.uses(fact.column);
    // A class that only rows of weight 0 have is never predicted.
    if (fact.kind === "predicts" && fact.label < 0) return FALSE;
    if (fact.kind === "predicts") return tree.predicts(turnsAt(fact.ranks), fact.label);
    formula.family(FAMILY);
    return atNode(tree.skeleton.root, fact.node, (slot) =>
      fact.kind === "splits" ? tree.splits(slot) : tree.testsColumn(slot, fact.column),
    );
  };

  const lits = new Map(facts.map(([variable, fact]) => [variable, literalOf(fact)]));
  formula.family(FAMILY);
  const restated = (given: number): Lit => {
    const lit = lits.get(Math.abs(given)) ?? formula.fresh();
    lits.set(Math.abs(given), lit);
    return given > 0 ? lit : not(lit);
  };
  for (const clause of clauses) formula.add(clause.map(restated));
}

/** A point that a training row holds shares that row's variables. */
function routerFor(instance: Instance, tree: TreeVariables): (ranks: readonly number[]) => Lit[] {
  let rows: Map<string, number> | undefined;
  const keyOf = (row: number): string => instance.features.map(({ ranks }) => ranks[row]).join();
  return (ranks) => {
    rows ??= new Map(range(instance.rowCount).map((row) => [keyOf(row), row]));
    const row = rows.get(ranks.join());
    return row === undefined ? tree.turns((feature) => ranks[feature]) : tree.turnsOfRow(row);
  };
}
