import { rulesOf } from "../../src/problem/terms/rules.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { type Lit, not } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { Encoder, Question } from "../encoding.js";
import { constrainRows } from "./constraints.js";
import { chargeFees, constrainPaths, payForMistakes } from "./costs.js";
import { RoutedTree } from "./routed-tree.js";
import { Scenarios } from "./scenarios.js";

/** The keys of `Task.demands` that `ordered` honours. */
export const DEMANDS: readonly string[] = [
  ...["costMatrix", "fees", "shiftBudget", "robustness"],
  ...["minLeaf", "minClassSupport", "maxLeafErrors", "minEntropy", "maxImbalance", "minBalance"],
  ...["maxPathCost", "maxColumnTests", "maxErrors"],
];

/** `ordered` with the task's costs and constraints, or undefined if it has none. */
export function withTerms(formula: Formula, question: Question): Encoder | undefined {
  if (question.task.demands.length === 0) return undefined;
  const rules = rulesOf(question.task);
  const { shifts, charged } = rules.terms;
  const tree = new RoutedTree(formula, question, rules);
  const { variables } = tree;
  const { features } = question.instance;
  let scenarios: Scenarios | undefined;
  constrainPaths(tree);
  return {
    splits: variables.inner.map((slot) => variables.splits(slot)),
    levels: question.countLevels ? levelsOf(tree, question.depth) : undefined,
    choices: variables.inner.flatMap((slot) => features.map((_, at) => variables.tests(slot, at))),
    addRow(row) {
      if (question.objective !== "errors") tree.wrong(row);
      else if (!shifts) payForMistakes(tree, row);
    },
    terms: {
      offset: 0,
      complete() {
        if (charged) chargeFees(tree);
        constrainRows(tree);
        scenarios = shifts && new Scenarios(tree, shifts);
      },
      refute: (decoded) => scenarios?.refute(decoded) ?? false,
    },
  };
}

function levelsOf({ formula, variables }: RoutedTree, depth: number): Lit[] {
  const levels = range(depth).map(() => formula.fresh());
  for (const slot of variables.inner)
    formula.add([not(variables.splits(slot)), levels[slot.depth]]);
  return levels;
}
