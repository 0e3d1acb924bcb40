import type { Dataset } from "../../../data/dataset.js";
import { type FeatureSpec, hasMissing } from "../../../data/features.js";
import { candidateFeatures } from "../../../problem/binarize.js";
import { buildInstance, withDistinctFeatures } from "../../../problem/instance.js";
import { classFactors, wholeWeights } from "../../../problem/weights.js";
import { InputError, VerificationError } from "../../../support/errors.js";
import { indexOfMax, range, sum } from "../../../support/numbers.js";
import { pickOptions } from "../../../support/option-table.js";
import { headerOf } from "../header.js";
import { conditionOf, firstMatches, missingNotes } from "../lists/model.js";
import { type ListProblem, wholeCosts } from "../lists/problem.js";
import { type ListTask, type Literal, pointsOf, type RankList, tidied } from "../lists/task.js";
import type { ModelRun } from "../run.js";
import type { RuleList } from "./model.js";
import { RULE_PROBLEM_OPTIONS, type RuleProblem } from "./options.js";

const MOST_TESTS = 100_000;

export const RULES_JOB = "src/methods/models/rules/job.js";

export interface RuleTask extends ListTask {
  /** What a rule may ask. */
  readonly literals: readonly Literal[];
  readonly maxConditions: number;
}

export interface RuleFigures {
  readonly model: RuleList;
  /** Without the default. */
  readonly rules: number;
  /** The weight of the misclassified rows. */
  readonly errors: number;
}

export interface PreparedRules extends ListProblem<RuleFigures> {
  readonly task: RuleTask;
  /** With `exhaustive`, branch and bound follows the heuristic. */
  warmStart(run: ModelRun<RankList>, exhaustive?: boolean): Promise<void>;
}

export function prepareRules(
  dataset: Dataset,
  given: RuleProblem,
  specs: readonly FeatureSpec[] = candidateFeatures(dataset, given),
): PreparedRules {
  const options = pickOptions(RULE_PROBLEM_OPTIONS, given);
  const { rulePenalty = 0.01, maxConditions = 2, maxRules = Infinity, negations = true } = options;
  const rowWeights = wholeWeights(dataset, options, []).weights;
  const costs = wholeCosts(rowWeights, sum(rowWeights), rulePenalty, "--rule-penalty");
  const merged = buildInstance(dataset, specs, costs.weights);
  // A mirrored feature is redundant only when every test may be negated.
  const instance = negations ? withDistinctFeatures(merged) : merged;
  const points = pointsOf(instance);
  const tests = sum(points.features.map(({ rankCount }) => rankCount - 1));
  if (tests > MOST_TESTS) {
    throw new InputError(
      `${dataset.source}: its ${tests} tests are past the limit of ${MOST_TESTS} for rule lists; use --binarize`,
    );
  }
  const literals = points.features.flatMap(({ spec, rankCount }, feature) => {
    const sides = negations || !excludesCategory(dataset, spec) ? [true, false] : [true];
    return range(rankCount - 1).flatMap((cut) => sides.map((holds) => ({ feature, cut, holds })));
  });
  const task: RuleTask = { points, literals, price: costs.price, maxRules, maxConditions };
  return {
    subject: "rule-list",
    objective: "rule-list",
    dataset,
    instance,
    task,
    options,
    scale: costs.scale,
    restate: (list) => restate(dataset, task, { ...options, rulePenalty }, list),
    async warmStart(run, exhaustive = false) {
      const fallback = indexOfMax(points.regrets.map((regrets) => -sum(regrets)));
      run.board.offer(tidied(task, { rules: [], fallback }));
      run.board.raise([points.unavoidable, 0]);
      const input = { task, exhaustive, memoryBytes: run.memoryBytes };
      await run.perform({ module: RULES_JOB, input }, costs.scale);
    },
  };
}

/** Whether the negation is more than another category or the other side of a threshold. */
function excludesCategory({ columns }: Dataset, spec: FeatureSpec): boolean {
  const column = columns[spec.column];
  const outcomes = column.values.length + (hasMissing(column) ? 1 : 0);
  return spec.kind === "test" && spec.test.kind === "equals" && outcomes > 2;
}

function restate(
  dataset: Dataset,
  task: RuleTask,
  { rulePenalty, classWeight }: RuleProblem & { readonly rulePenalty: number },
  list: RankList,
): RuleFigures & { cost: number; notes: string[] } {
  const { target, classes, labels, weights } = dataset;
  const verdict = (label: number) => ({ label: classes[label], counts: classes.map(() => 0) });
  const rules = list.rules.map(({ literals, label }) => ({
    conditions: literals.map((literal) => conditionOf(dataset, task.points, literal)),
    ...verdict(label),
  }));
  if (
    rules.length > task.maxRules ||
    rules.some((rule) => rule.conditions.length > task.maxConditions)
  ) {
    throw new VerificationError("the rule list is outside its limits");
  }
  const otherwise = verdict(list.fallback);
  const factors = classFactors(dataset, classWeight);
  const firsts = firstMatches(rules, dataset);
  let [errors, total] = [0, 0];
  labels.forEach((label, row) => {
    const reached = rules[firsts[row]] ?? otherwise;
    reached.counts[label] += weights[row];
    total += weights[row] * factors[label];
    if (reached.label !== classes[label]) errors += weights[row] * factors[label];
  });
  return {
    cost: errors / total + rulePenalty * rules.length,
    rules: rules.length,
    errors,
    notes: missingNotes(
      dataset,
      rules.flatMap((rule) => rule.conditions),
    ),
    model: { ...headerOf("treesat-rule-list", dataset), target, classes, rules, otherwise },
  };
}
