import { atMost } from "../../src/sat/cnf/cardinality.js";
import { not } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { RoutedTree } from "./routed-tree.js";

/** A soft clause per step up the row's prices, so that a dearer label breaks more of them. */
export function payForMistakes(tree: RoutedTree, row: number): void {
  const { formula, rules } = tree;
  const { regrets, masses, errorPrice } = rules.terms;
  formula.family("each mistake has its price");
  if (!regrets) {
    formula.soft([not(tree.wrong(row))], masses[row] * errorPrice);
    return;
  }
  const prices = regrets[rules.instance.labels[row]];
  const steps = [...new Set(prices)].sort((a, b) => a - b);
  for (let step = 1; step < steps.length; step++) {
    const cheaper = range(prices.length).filter((label) => prices[label] < steps[step]);
    const dearer = tree.missing(tree.reaches(row), cheaper);
    formula.soft([not(dearer)], masses[row] * (steps[step] - steps[step - 1]));
  }
}

/** A soft clause per point and charge, broken once however often its path tests those columns. */
export function chargeFees(tree: RoutedTree): void {
  const { formula, variables, rules } = tree;
  const { masses, charges } = rules.terms;
  formula.family("a row pays the fees on its path");
  const points: { row: number; mass: number }[] = [];
  rules.instance.points.forEach((point, row) => {
    points[point] = { row, mass: (points[point]?.mass ?? 0) + masses[row] };
  });
  for (const { columns, price } of charges) {
    const testing = variables.inner.map((slot) => tree.testsColumns(slot, columns));
    for (const { row, mass } of points) {
      const [reaches, pays] = [tree.reaches(row), formula.fresh()];
      for (const { id } of variables.inner) formula.add([not(reaches[id]), not(testing[id]), pays]);
      formula.soft([not(pays)], mass * price);
    }
  }
}

/** The limits on fees and on repeated columns, for each longest path of splits. */
export function constrainPaths(tree: RoutedTree): void {
  const { formula, variables, rules } = tree;
  const { pathCost, columnTests } = rules.limits;
  const columns = new Set(rules.instance.features.map(({ spec }) => spec.column));
  formula.family("limits on each path");
  for (const last of variables.inner) {
    if (last.children?.some((child) => child.children)) continue;
    const path = tree.pathTo(last);
    for (const column of path.length > columnTests ? columns : []) {
      const testing = path.map((slot) => tree.testsColumns(slot, [column]));
      atMost(formula, testing, columnTests);
    }
    if (pathCost === Infinity) continue;
    const fees = rules.terms.charges.map(({ columns, price }) => {
      const lit = formula.fresh();
      for (const slot of path) formula.add([not(tree.testsColumns(slot, columns)), lit]);
      return { lit, weight: price };
    });
    atMost(formula, fees, pathCost);
  }
}
