import { rulesOf } from "../../src/problem/terms/rules.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import type { Encoder, Question } from "../encoding.js";
import { spell } from "../ordered/spell.js";
import { constrainRows } from "./constraints.js";
import { chargeFees, constrainPaths, payForMistakes } from "./costs.js";
import { RoutedTree } from "./routed-tree.js";
import { Scenarios } from "./scenarios.js";
import { constrainWholeTree } from "./whole-tree/whole-tree.js";

/** The keys of `Task.demands` that `withTerms` honours. */
export const DEMANDS: readonly string[] = [
  ...["costMatrix", "fees", "shiftBudget", "robustness"],
  ...["minLeaf", "minClassSupport", "maxLeafErrors", "minEntropy", "maxImbalance", "minBalance"],
  ...["maxPathCost", "maxColumnTests", "maxErrors"],
];

/** `ordered` with the task's costs and constraints. */
export function withTerms(formula: Formula, question: Question): Encoder {
  const rules = rulesOf(question.task);
  const { shifts, charged } = rules.terms;
  const tree = new RoutedTree(formula, question, rules);
  const { variables } = tree;
  let scenarios: Scenarios | undefined;
  constrainPaths(tree);
  constrainWholeTree(formula, question, variables);
  return {
    splits: variables.inner.map((slot) => variables.splits(slot)),
    levels: question.countLevels ? variables.levels() : undefined,
    fork: variables.forkByTests(),
    spell: (known) => spell(variables, known),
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
