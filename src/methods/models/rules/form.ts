import { atMost, exactlyOne } from "../../../sat/cnf/cardinality.js";
import { type Lit, not, TRUE } from "../../../sat/cnf/literal.js";
import { range } from "../../../support/numbers.js";
import type { ListForm } from "../lists/problem.js";
import { matches } from "../lists/task.js";
import type { RuleTask } from "./problem.js";

/**
 * A position picks its conditions one by one, not a rule from the pool, so the formula grows with
 * the number of tests and not with its square. Position `positions` is the default.
 */
export const form: ListForm<RuleTask> = {
  estimateLiterals: ({ points, literals }, positions) =>
    points.count * (positions + 1) * (1.5 * literals.length + 4 * points.regrets.length + 5),

  *encode(formula, { points, literals, price, maxConditions }, positions) {
    const classes = points.regrets.length;
    formula.family("each position holds one rule, or none");
    formula.describe("used", "position");
    formula.describe("asks", "position", (at, say) => {
      const { feature, cut, holds } = literals[at];
      return `${holds ? "" : "not "}${say("cut", feature, cut)}`;
    });
    formula.describe("label", "position", "label");
    formula.describe("predicted", "point", "label");
    for (const name of ["fits", "passes"]) formula.describe(name, "point", "position");
    const used = formula.grid("used", positions);
    const asks = formula.grid("asks", positions, literals.length);
    const label = formula.grid("label", positions + 1, classes);
    for (let at = 0; at <= positions; at++) exactlyOne(formula, label.row(at));
    for (let at = 0; at < positions; at++) {
      atMost(formula, asks.row(at), maxConditions);
      formula.add([not(used.at(at)), ...asks.row(at)]);
      for (const lit of asks.row(at)) formula.add([not(lit), used.at(at)]);
      if (at > 0) formula.add([not(used.at(at)), used.at(at - 1)]);
      formula.soft([not(used.at(at))], price);
    }

    formula.family("the first rule that a row fits labels it");
    for (let point = 0; point < points.count; point++) {
      yield;
      const wrong = range(classes).filter((each) => points.regrets[each][point] > 0);
      if (wrong.length === 0) continue;
      const predicted = wrong.map((each) => formula.fresh("predicted", point, each));
      const decide = (at: number, ...unless: Lit[]): void => {
        for (const [index, each] of wrong.entries()) {
          formula.add([...unless, not(label.at(at, each)), predicted[index]]);
        }
      };
      const failed = range(literals.length).filter((at) => !matches(points, literals[at], point));
      let reaches = TRUE;
      for (let at = 0; at < positions; at++) {
        const [fits, passesOn] = ["fits", "passes"].map((name) => formula.fresh(name, point, at));
        const obstacles = [not(used.at(at)), ...failed.map((literal) => asks.at(at, literal))];
        formula.add([fits, ...obstacles]);
        for (const obstacle of obstacles) formula.add([not(fits), not(obstacle)]);
        formula.add([not(reaches), fits, passesOn]);
        decide(at, not(reaches), not(fits));
        reaches = passesOn;
      }
      decide(positions, not(reaches));
      for (const [index, each] of wrong.entries()) {
        formula.soft([not(predicted[index])], points.regrets[each][point]);
      }
    }
  },

  decode(model, { literals }) {
    const [positions] = model.names.grid("used").shape;
    const rules = range(positions)
      .filter((at) => model.get("used", at))
      .map((at) => ({
        literals: literals.filter((_, literal) => model.get("asks", at, literal)),
        label: model.firstTrue("label", at),
      }));
    return { rules, fallback: model.firstTrue("label", positions) };
  },
};
