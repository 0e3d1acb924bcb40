import { hasEntropy } from "../../src/problem/constraints/rows.js";
import type { Fraction } from "../../src/problem/terms/terms.js";
import { atMost } from "../../src/sat/cnf/cardinality.js";
import { type Lit, not, type Term } from "../../src/sat/cnf/literal.js";
import { range, sum } from "../../src/support/numbers.js";
import type { Slot } from "../ordered/skeleton.js";
import { atLeastFew, outweighsByAtMost } from "./inequalities.js";
import type { RoutedTree } from "./routed-tree.js";

/** The constraints that count rows or errors (Nijssen and Fromont 2010), as guarded sums. */
export function constrainRows(tree: RoutedTree): void {
  const { formula, rules } = tree;
  const { limits, terms } = rules;
  if (limits.errors > 0 && limits.errors < Infinity) {
    formula.family("at most so many errors");
    const wrong = Array.from(terms.masses, (weight, row) => ({
      lit: tree.wrong(row),
      weight,
    }));
    atMost(formula, wrong, limits.errors);
  }
  const minority = limits.minEntropy > 0 && leastMinority(sum(terms.counts), limits.minEntropy);
  for (const slot of tree.slots) {
    demandSupport(tree, slot);
    if (limits.leafErrors < limits.errors) limitLeafErrors(tree, slot);
    if (rules.limitsBalance && slot.children) demandBalance(tree, slot, slot.children);
    if (!minority) continue;
    // Diverse leaves make every node above them diverse, so this needs no guard.
    formula.family("each leaf has enough entropy");
    const [first, second] = [0, 1].map((label) => rowsAt(tree, slot, label));
    demandShares(tree, first, second, minority);
  }
}

/** A term per row of the class, or of any class, that counts it if it reaches the slot. */
function rowsAt(tree: RoutedTree, slot: Slot, label?: number): Term[] {
  const { instance, terms } = tree.rules;
  return range(instance.rowCount)
    .filter((row) => label === undefined || instance.labels[row] === label)
    .map((row) => ({ lit: tree.reaches(row)[slot.id], weight: terms.counts[row] }));
}

function demandSupport(tree: RoutedTree, slot: Slot): void {
  const { formula } = tree;
  const { minLeaf, classSupport } = tree.rules.limits;
  formula.family("each leaf has enough rows");
  if (minLeaf > 0) atLeastFew(formula, rowsAt(tree, slot), minLeaf, tree.holdsNode(slot));
  if (!classSupport) return;
  const supporters = classSupport.map((least, label) => {
    const supports = formula.fresh();
    atLeastFew(formula, rowsAt(tree, slot, label), least, supports);
    return supports;
  });
  formula.add([not(tree.holdsNode(slot)), ...supporters]);
}

function limitLeafErrors(tree: RoutedTree, slot: Slot): void {
  const { formula, variables, rules } = tree;
  formula.family("at most so many errors in a leaf");
  const wrongHere = Array.from(rules.terms.masses, (weight, row) => {
    const [lit, right] = [formula.fresh(), variables.labels(slot, rules.instance.labels[row])];
    formula.add([not(tree.reaches(row)[slot.id]), variables.splits(slot), right, lit]);
    return { lit, weight };
  });
  atMost(formula, wrongHere, rules.limits.leafErrors);
}

function demandBalance(tree: RoutedTree, slot: Slot, children: readonly Slot[]): void {
  const { maxImbalance, minBalance } = tree.rules.limits;
  tree.formula.family("each split is balanced");
  const [first, second] = children.map((child) => rowsAt(tree, child));
  const splits = tree.variables.splits(slot);
  if (maxImbalance < Infinity) {
    outweighsByAtMost(tree.formula, first, second, maxImbalance, splits);
    outweighsByAtMost(tree.formula, second, first, maxImbalance, splits);
  }
  if (minBalance.numerator > 0) demandShares(tree, first, second, minBalance, splits);
}

/** Each of two sums is at least `share` of their total. */
function demandShares(tree: RoutedTree, a: Term[], b: Term[], share: Fraction, when?: Lit): void {
  const { numerator, denominator } = share;
  const times = (terms: Term[], factor: number): Term[] =>
    terms.map(({ lit, weight }) => ({ lit, weight: weight * factor }));
  outweighsByAtMost(tree.formula, times(a, numerator), times(b, denominator - numerator), 0, when);
  outweighsByAtMost(tree.formula, times(b, numerator), times(a, denominator - numerator), 0, when);
}

/** Of two classes in up to `rows` rows, the least minority share with this entropy; 1 if none has. */
function leastMinority(rows: number, bits: number): Fraction {
  let best = { numerator: 1, denominator: 1 };
  for (let size = 2, minority = 1; size <= rows; size++) {
    while (2 * minority <= size && !hasEntropy([minority, size - minority], bits)) minority++;
    if (2 * minority > size) minority = size >> 1;
    else if (minority * best.denominator < best.numerator * size) {
      best = { numerator: minority, denominator: size };
    }
  }
  return best;
}
