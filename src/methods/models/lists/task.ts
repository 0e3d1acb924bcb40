// Rule lists and box drawings are both lists of conjunctions, priced per rule. They share this.
import type { Feature, Instance } from "../../../problem/instance.js";
import { range } from "../../../support/numbers.js";
import type { Scored } from "../../../support/scoreboard.js";

/** The test at `cut` of a feature, or its negation. */
export interface Literal {
  readonly feature: number;
  readonly cut: number;
  readonly holds: boolean;
}

export interface RankRule {
  readonly literals: readonly Literal[];
  readonly label: number;
}

export interface RankList {
  readonly rules: readonly RankRule[];
  readonly fallback: number;
}

/** Rows that no test tells apart, merged. All costs are whole numbers. */
export interface Points {
  readonly count: number;
  /** With a rank per point. */
  readonly features: readonly Feature[];
  /** Per class and point, what predicting that class costs beyond the best class. */
  readonly regrets: readonly Float64Array[];
  /** What the best classes cost. */
  readonly unavoidable: number;
}

export interface ListTask {
  readonly points: Points;
  /** What a rule costs. */
  readonly price: number;
  readonly maxRules: number;
}

export function pointsOf(instance: Instance): Points {
  const { pointCount: count, points, labels, weights } = instance;
  const heaviest = new Float64Array(count);
  const rowAt = new Int32Array(count);
  let unavoidable = 0;
  points.forEach((point, row) => {
    unavoidable += Math.min(heaviest[point], weights[row]);
    heaviest[point] = Math.max(heaviest[point], weights[row]);
    rowAt[point] = row;
  });
  const regrets = range(instance.classCount).map(() => heaviest.slice());
  points.forEach((point, row) => {
    regrets[labels[row]][point] -= weights[row];
  });
  const features = instance.features.map((feature) => ({
    ...feature,
    ranks: rowAt.map((row) => feature.ranks[row]),
  }));
  return { count, features, regrets, unavoidable };
}

export const matches = (points: Points, { feature, cut, holds }: Literal, point: number): boolean =>
  points.features[feature].ranks[point] <= cut === holds;

export function listCost({ points, price }: ListTask, { rules, fallback }: RankList): number {
  let cost = points.unavoidable + price * rules.length;
  for (let point = 0; point < points.count; point++) {
    const rule = rules.find(({ literals }) =>
      literals.every((each) => matches(points, each, point)),
    );
    cost += points.regrets[rule?.label ?? fallback][point];
  }
  return cost;
}

/** Scores a list, after dropping every rule and condition whose removal costs nothing. */
export function tidied(task: ListTask, list: RankList): Scored<RankList> {
  let [value, cost] = [list, listCost(task, list)];
  const attempt = (rules: RankRule[]): boolean => {
    const simpler = { ...list, rules };
    const simplerCost = listCost(task, simpler);
    if (simplerCost > cost) return false;
    [value, cost] = [simpler, simplerCost];
    return true;
  };
  for (let before: RankList | undefined; before !== value; ) {
    before = value;
    for (let at = value.rules.length - 1; at >= 0; at--) {
      if (attempt(value.rules.toSpliced(at, 1))) continue;
      for (let drop = value.rules[at].literals.length - 1; drop >= 0; drop--) {
        const { literals, label } = value.rules[at];
        attempt(value.rules.with(at, { literals: literals.toSpliced(drop, 1), label }));
      }
    }
  }
  return { value, score: [cost, 0] };
}

/** How many rules an optimal list can need, given a list that costs `known`. */
export function longestList({ points, price, maxRules }: ListTask, known: number): number {
  const affordable = price > 0 ? Math.floor((known - points.unavoidable) / price) : Infinity;
  return Math.min(maxRules, Math.max(1, Math.min(affordable, points.count)));
}
