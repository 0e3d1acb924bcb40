import { columnReadings, type Dataset, type Value } from "../../../data/dataset.js";
import { testAt } from "../../../data/features.js";
import { passes } from "../../../data/test.js";
import { InputError } from "../../../support/errors.js";
import { commonScale, range, sum } from "../../../support/numbers.js";
import type { Feature, Instance } from "../../instance.js";
import type { Task } from "../../task.js";
import { classNamed, columnNamed } from "../../terms/combinations.js";
import { positiveGroups } from "./groups.js";
import type { Fact, OwnRules, WithOwnRules } from "./options.js";
import type { Domain, Fairness, Monotone, RankFact, WholeTree } from "./whole-tree.js";

/** No formula of so many splits fits in memory, so nothing is ever proven about this cap. */
const MOST_SPLITS = 2 ** 20;

/** The task with its rules over the whole tree resolved, and its limits widened to suit them. */
export function withWholeTree(dataset: Dataset, task: Task): Task {
  const problem: Task["problem"] & WithOwnRules = task.problem;
  checkCombination(problem);
  const { maxColumns, ownRules } = problem;
  const wholeTree: WholeTree = {
    maxColumns,
    monotone: monotoneOf(dataset, task),
    fairness: fairnessOf(dataset, task),
    own: ownRules && inRanks(dataset, task.instance, ownRules),
  };
  const demands = [
    ...task.demands,
    ...(maxColumns === undefined ? [] : ["maxColumns"]),
    ...(wholeTree.monotone ? ["monotone"] : []),
    ...(wholeTree.fairness ? ["fairColumn"] : []),
    ...(wholeTree.own ? ["rules"] : []),
  ];
  return { ...task, ...limitsUnder(task, wholeTree), demands, wholeTree };
}

function checkCombination({ monotone, fairColumn, maxGap, positive, coding }: Task["problem"]) {
  const refusals: readonly [applies: unknown, message: string][] = [
    [monotone && positive === undefined, "--monotone needs --positive"],
    [fairColumn && positive === undefined, "--fair-column needs --positive"],
    [fairColumn && maxGap === undefined, "--fair-column needs --max-gap"],
    [!fairColumn && maxGap !== undefined, "--max-gap needs --fair-column"],
    [positive && !monotone && !fairColumn, "--positive needs --monotone or --fair-column"],
    [
      monotone && coding && coding !== "thresholds",
      `--monotone needs tests that keep a column's order, so not --coding ${coding}`,
    ],
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new InputError(refusal[1]);
}

/**
 * Without these rules every split of a best tree parts two rows. Under them a split may part only
 * made-up points, or be there because a rule asks for it.
 */
function limitsUnder(
  { instance, problem, maxDepth, maxSplits }: Task,
  { monotone, own, maxColumns }: WholeTree,
): Pick<Task, "maxDepth" | "maxSplits"> {
  const testCount = sum(instance.features.map(({ rankCount }) => rankCount - 1));
  if (testCount === 0 || maxColumns === 0) return { maxDepth: 0, maxSplits: 0 };
  if (!monotone && !own) return { maxDepth, maxSplits };
  const facts = own?.facts.map(([, fact]) => fact) ?? [];
  const count = (kind: RankFact["kind"]): number =>
    facts.filter((fact) => fact.kind === kind).length;
  const levels = facts.reduce(
    (most, fact) => ("node" in fact ? Math.max(most, fact.node.length + 1) : most),
    0,
  );
  const points =
    monotone?.domains.reduce((product, { cells }) => product * cells.length, 1) ??
    instance.pointCount + count("predicts");
  const useful = Math.max(maxSplits, points - 1) + count("uses") + 2 ** levels - 1;
  const splits = Math.min(problem.maxSplits ?? Infinity, useful, MOST_SPLITS);
  const depth = Math.min(problem.maxDepth ?? Infinity, splits, testCount + count("uses") + levels);
  return { maxDepth: depth, maxSplits: Math.min(splits, 2 ** depth - 1) };
}

function monotoneOf(dataset: Dataset, { problem, instance }: Task): Monotone | undefined {
  if (!problem.monotone) return undefined;
  const { source, classes, columns } = dataset;
  if (classes.length !== 2) {
    throw new InputError(`--monotone needs two classes, but ${source} has ${classes.length}`);
  }
  const positive = classNamed(dataset, problem.positive ?? "", "positive");
  const kept = Object.entries(problem.monotone).map(([name, direction]) => {
    const column = columnNamed(dataset, name, "monotone");
    if (columns[column].kind === "categorical" && !columnReadings(dataset.reading)(name).order) {
      throw new InputError(
        `--monotone: the column ${JSON.stringify(name)} is categorical; give it an order with --order`,
      );
    }
    return { column, label: direction === "up" ? positive : 1 - positive };
  });
  const tested = new Set(instance.features.map(({ spec }) => spec.column));
  return { kept, domains: [...tested].map((column) => domainOf(dataset, instance, column)) };
}

function domainOf(dataset: Dataset, instance: Instance, column: number): Domain {
  const features = range(instance.features.length).filter(
    (feature) => instance.features[feature].spec.column === column,
  );
  const { kind, name, values } = dataset.columns[column];
  const { order = values } = columnReadings(dataset.reading)(name);
  const thresholds = features.flatMap((feature) => {
    const { spec } = instance.features[feature];
    return spec.kind === "thresholds" ? spec.thresholds : [];
  });
  // The last stands for a category that was never seen, or a number above all thresholds.
  const beyond = kind === "categorical" ? `${values.join()}?` : Infinity;
  const cells = new Map<string, number[]>();
  const add = (value: Value): void => {
    const ranks = features.map((feature) => rankIn(dataset, instance.features[feature], value));
    cells.set(ranks.join(), ranks);
  };
  for (const value of [...order, ...thresholds, beyond]) add(value);
  const presentCount = cells.size;
  add(null);
  return { column, features, cells: [...cells.values()], presentCount };
}

/** The rank of any value: how many of the feature's tests it fails. */
function rankIn(dataset: Dataset, { spec, rankCount }: Feature, value: Value): number {
  let [low, high] = [0, rankCount - 1];
  while (low < high) {
    const cut = (low + high) >> 1;
    if (passes(testAt(dataset, spec, cut), value)) high = cut;
    else low = cut + 1;
  }
  return low;
}

function fairnessOf(dataset: Dataset, { problem, instance }: Task): Fairness | undefined {
  const { fairColumn, positive = "", maxGap = 0 } = problem;
  if (fairColumn === undefined) return undefined;
  const { label, groups, members } = positiveGroups(dataset, fairColumn, positive);
  const scale = commonScale(dataset.weights, `${dataset.source}: weights`);
  const weights = groups.map(() => new Map<number, number>());
  for (const { row, group } of members) {
    const merged = instance.mergedInto[row];
    const earlier = weights[group].get(merged) ?? 0;
    weights[group].set(merged, earlier + Math.round(dataset.weights[row] * scale));
  }
  const [largest, next] = weights.map((group) => sum(group.values())).sort((a, b) => b - a);
  if (largest * next > 2 ** 50) {
    throw new InputError(
      "--fair-column: as whole numbers the weights are too large to compare rates exactly; round them",
    );
  }
  return {
    positive: label,
    maxGap: maxGap + 1e-12,
    groups: weights.map((group) => [...group].map(([row, weight]) => ({ row, weight }))),
  };
}

function inRanks(dataset: Dataset, instance: Instance, rules: OwnRules): OwnRules<RankFact> {
  const resolved = (fact: Fact): RankFact => {
    if (fact.kind === "splits") return fact;
    if (fact.kind !== "predicts") {
      return { ...fact, column: dataset.columns.findIndex(({ name }) => name === fact.column) };
    }
    const ranks = instance.features.map((feature) =>
      rankIn(dataset, feature, fact.values[feature.spec.column]),
    );
    return { kind: "predicts", ranks, label: dataset.classes.indexOf(fact.label) };
  };
  return { ...rules, facts: rules.facts.map(([variable, fact]) => [variable, resolved(fact)]) };
}
