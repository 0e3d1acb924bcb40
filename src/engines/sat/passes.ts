import { bestGiniCut } from "../../problem/gini.js";
import { classWeights, type Instance } from "../../problem/instance.js";
import { allRows } from "../../problem/rank-tree.js";
import { type Lit, not } from "../../sat/cnf/literal.js";

/** Where each pass starts in the order of gain. The last takes all the other features. */
const PASS_STARTS = [0, 1, 3, 8];

/**
 * Assumptions that divide the trees by their root's feature, the highest Gini gain first. A best
 * tree seldom has the greedy root, but mostly one of the first few, and so is met early.
 */
export function passesByRoot(instance: Instance, rootTests: readonly Lit[]): Lit[][] {
  const rows = allRows(instance);
  const totals = classWeights(instance, rows);
  const gains = instance.features.map((each) => bestGiniCut(instance, each, rows, totals).gain);
  const ranked = [...gains.keys()].sort((a, b) => gains[b] - gains[a] || a - b);
  const starts = PASS_STARTS.filter((start) => start === 0 || start < ranked.length);
  return starts.map((start, pass) =>
    [...ranked.slice(0, start), ...ranked.slice(starts[pass + 1] ?? ranked.length)].map((feature) =>
      not(rootTests[feature]),
    ),
  );
}
