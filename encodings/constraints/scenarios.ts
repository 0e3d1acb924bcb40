import { allRows, type RankTree } from "../../src/problem/rank-tree.js";
import { type Move, worstScenario } from "../../src/problem/shifts/adversary.js";
import type { InstanceShifts } from "../../src/problem/terms/terms.js";
import { type Lit, not, type Term, TRUE } from "../../src/sat/cnf/literal.js";
import { WeightedSum } from "../../src/sat/cnf/weighted-sum.js";
import { range, sum } from "../../src/support/numbers.js";
import type { RoutedTree } from "./routed-tree.js";

/**
 * Worst-case errors by constraint generation (after Justin et al. 2023). A scenario's errors are
 * the unshifted ones plus those that its moves add, so the objective is one soft clause per row,
 * and one per further error in the scenario that adds most. A scenario counts only its moved rows.
 */
export class Scenarios {
  /** `added[k]` is true if some scenario adds more than k errors. */
  private readonly added: Lit[] = [];
  private readonly known = new Set<string>();
  private readonly spoiled = new Map<string, Lit>();

  constructor(
    private readonly tree: RoutedTree,
    private readonly shifts: InstanceShifts,
  ) {
    const { instance, terms } = tree.rules;
    tree.formula.family("each mistake has its price");
    for (const row of allRows(instance)) {
      tree.formula.soft([not(tree.wrong(row))], terms.counts[row] * terms.errorPrice);
    }
  }

  /** Adds the tree's worst scenario, and says whether it is new. */
  refute(decoded: RankTree): boolean {
    const { formula, rules } = this.tree;
    const { counts, errorPrice } = rules.terms;
    const moves = worstScenario(rules.instance, this.shifts, counts, decoded);
    const key = moves.map((move) => `${move.copies}×${keyOf(move)}`).join(" ");
    if (moves.length === 0 || this.known.has(key)) return false;
    this.known.add(key);

    formula.family("the errors that shifts add");
    const terms = moves.map((move): Term => ({ lit: this.spoils(move), weight: move.copies }));
    const most = sum(moves.map(({ copies }) => copies));
    const total = new WeightedSum(formula, terms, most);
    for (const count of range(most)) {
      if (count === this.added.length) {
        const next = formula.fresh();
        formula.add([not(next), this.added.at(-1) ?? TRUE]);
        formula.soft([not(next)], errorPrice);
        this.added.push(next);
      }
      formula.add([not(total.exceeds(count)), this.added[count]]);
    }
    return true;
  }

  /** True if the moved row is wrong although the row itself is right. */
  private spoils(move: Move): Lit {
    const known = this.spoiled.get(keyOf(move));
    if (known) return known;
    const { tree } = this;
    const { features, labels } = tree.rules.instance;
    const { row, ranks } = move;
    const reaches = tree.variables.route((at) => ranks.get(at) ?? features[at].ranks[row]);
    const spoils = tree.formula.fresh();
    tree.formula.add([not(tree.missing(reaches, [labels[row]])), tree.wrong(row), spoils]);
    this.spoiled.set(keyOf(move), spoils);
    return spoils;
  }
}

const keyOf = ({ row, ranks }: Move): string => `${row}:${[...ranks].sort(([a], [b]) => a - b)}`;
