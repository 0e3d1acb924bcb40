import type { Fairness } from "../../../src/problem/constraints/whole-tree/whole-tree.js";
import type { Formula } from "../../../src/sat/cnf/formula.js";
import { not, type Term } from "../../../src/sat/cnf/literal.js";
import { WeightedSum } from "../../../src/sat/cnf/weighted-sum.js";
import { sum } from "../../../src/support/numbers.js";
import type { TreeVariables } from "../../ordered/tree-variables.js";
import { outweighsByAtMost } from "../inequalities.js";

/** Past this weight in a group, a clause for each count of its hits is too many. */
const MOST_COUNTED_WEIGHT = 1000;

interface Group {
  readonly hits: Term[];
  readonly total: number;
}

/** No group's true-positive rate is more than the gap above another's. */
export function demandFairness(formula: Formula, tree: TreeVariables, fairness: Fairness): void {
  const groups = fairness.groups.map((members): Group => {
    const hits = members.map(({ row, weight }) => ({
      lit: tree.predicts(tree.turnsOfRow(row), fairness.positive),
      weight,
    }));
    return { hits, total: sum(hits.map(({ weight }) => weight)) };
  });
  formula.family("groups have like true-positive rates");
  const small = groups.every(({ total }) => total <= MOST_COUNTED_WEIGHT);
  (small ? compareCounts : compareProducts)(formula, groups, fairness.maxGap);
}

/** For each count of one group's hits, a bound on another's misses. */
function compareCounts(formula: Formula, groups: readonly Group[], gap: number): void {
  const counted = groups.map(({ hits, total }) => {
    const misses = hits.map(({ lit, weight }) => ({ lit: not(lit), weight }));
    const [hitSum, missSum] = [hits, misses].map((terms) => new WeightedSum(formula, terms, total));
    return { hitSum, missSum, total };
  });
  for (const high of counted) {
    for (const low of counted.filter((other) => other !== high)) {
      for (let hits = 1; hits <= high.total; hits++) {
        const needed = Math.ceil((hits / high.total - gap) * low.total);
        if (needed <= 0) continue;
        const tooManyMisses = low.missSum.exceeds(low.total - needed);
        formula.add([not(high.hitSum.exceeds(hits - 1)), not(tooManyMisses)]);
      }
    }
  }
}

/** The same inequality between rates, multiplied by both totals. */
function compareProducts(formula: Formula, groups: readonly Group[], gap: number): void {
  const times = ({ hits }: Group, factor: number): Term[] =>
    hits.map(({ lit, weight }) => ({ lit, weight: weight * factor }));
  for (const high of groups) {
    for (const low of groups.filter((other) => other !== high)) {
      const margin = Math.floor(Math.min(gap, 1) * high.total * low.total);
      outweighsByAtMost(formula, times(high, low.total), times(low, high.total), margin);
    }
  }
}
