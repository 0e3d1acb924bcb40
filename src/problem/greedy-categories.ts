// A column of k categories gives k features, each one category against the rest. Their Gini gains
// all follow from one pass over the rows, where asking each feature would take k passes.
import { sum } from "../support/numbers.js";
import type { Instance } from "./instance.js";
import { sortedByRank } from "./rank-order.js";

/** With fewer features than this, asking each is as fast. */
const FEWEST_MEMBERS = 6;

/** Features of which at most one says yes to any row. */
export interface CategoryGroup {
  /** Positions in `instance.features`, ascending. */
  readonly members: readonly number[];
  /** Per row, the position in `members` of the one that says yes, or their count. */
  readonly memberOfRow: Int32Array;
}

/** The features in order, where those for the categories of a wide column are one entry. */
export function groupedFeatures({ features, rowCount }: Instance): (number | CategoryGroup)[] {
  const runs: number[][] = [];
  let previous: number | undefined;
  features.forEach(({ spec }, feature) => {
    const column = spec.kind === "test" && spec.test.kind === "equals" ? spec.column : undefined;
    if (column === undefined || column !== previous) runs.push([]);
    runs[runs.length - 1].push(feature);
    previous = column;
  });
  return runs.flatMap((members): (number | CategoryGroup)[] => {
    if (members.length < FEWEST_MEMBERS) return members;
    const memberOfRow = new Int32Array(rowCount).fill(members.length);
    members.forEach((feature, member) => {
      const { ranks } = features[feature];
      for (let row = ranks.indexOf(0); row >= 0; row = ranks.indexOf(0, row + 1)) {
        memberOfRow[row] = member;
      }
    });
    return [{ members, memberOfRow }];
  });
}

/** The group's first feature of the highest Gini gain. `totals` are the class weights of `rows`. */
export function bestCategory(
  { labels, weights }: Instance,
  { members, memberOfRow }: CategoryGroup,
  rows: Int32Array,
  totals: Float64Array,
): number {
  const sorted = sortedByRank(rows, memberOfRow, members.length + 1);
  const [total, squares] = [sum(totals), sum(totals.map((weight) => weight * weight))];
  const yes = new Float64Array(totals.length);
  let [best, bestPurity] = [0, -Infinity];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    const member = memberOfRow[sorted[start]];
    if (member === members.length) break;
    let yesTotal = 0;
    let yesSquares = 0;
    let noSquares = squares;
    for (; end < sorted.length && memberOfRow[sorted[end]] === member; end++) {
      const label = labels[sorted[end]];
      const weight = weights[sorted[end]];
      yesSquares += weight * (2 * yes[label] + weight);
      noSquares -= weight * (2 * (totals[label] - yes[label]) - weight);
      yesTotal += weight;
      yes[label] += weight;
    }
    for (let at = start; at < end; at++) yes[labels[sorted[at]]] = 0;
    const purity = yesSquares / yesTotal + noSquares / (total - yesTotal);
    if (end - start < sorted.length && purity > bestPurity) [best, bestPurity] = [member, purity];
  }
  return members[best];
}
