import type { Dataset } from "../../data/dataset.js";
import type { FeatureSpec } from "../../data/features.js";
import { InputError } from "../../support/errors.js";
import { commonScale, lcm, sum } from "../../support/numbers.js";
import { candidateFeatures } from "../binarize.js";
import { hasWholeTreeRules } from "../constraints/whole-tree/options.js";
import { type Instance, withDistinctFeatures } from "../instance.js";
import { SCORE_UNIT } from "../objectives/scores.js";
import { LEAST_SPLIT_COST, targetsOf } from "../objectives/squared.js";
import type { Objective, Problem } from "../problem.js";
import {
  instanceShifts,
  type ShiftModel,
  shiftFeatures,
  shiftModel,
} from "../shifts/shift-model.js";
import type { Task } from "../task.js";
import { wholeWeights } from "../weights.js";
import { checkCombination, classNamed, columnNamed, entryOf } from "./combinations.js";
import { limitsOf } from "./limits.js";
import { CONSTRAINT_OPTIONS } from "./options.js";
import type { Charge, Terms } from "./terms.js";

/** Resolves costs and constraints, at the steps of `prepareTask` where they have a say. */
export class TermsPlan {
  /** Per row of the data set, what a mistake on it costs at most. */
  readonly weights: Float64Array;
  readonly scale: number;
  private readonly masses: Float64Array;
  private readonly massScale: number;
  private readonly priceScale: number;
  private readonly matrix?: { readonly regrets: number[][]; readonly floors: number[] };
  private readonly shifts?: ShiftModel;

  constructor(
    private readonly dataset: Dataset,
    private readonly problem: Problem,
    objective: Objective,
  ) {
    checkCombination(dataset, problem, objective);
    const { costMatrix = {}, fees = {}, splitPenalty = 0, leafPenalty = 0, forbid = [] } = problem;
    for (const name of forbid) columnNamed(dataset, name, "forbid");
    const costs = Object.values(costMatrix).flatMap((row) => Object.values(row));
    // Regression has units of its own, to which its penalties are rounded.
    const penalties = problem.loss === "squared" ? [] : [splitPenalty, leafPenalty];
    const prices = [...costs, ...Object.values(fees), ...penalties];
    this.priceScale = lcm(
      commonScale(prices, "costs and penalties"),
      problem.score ? SCORE_UNIT : 1,
    );
    ({ weights: this.masses, scale: this.massScale } = wholeWeights(dataset, problem, []));
    this.scale = this.massScale * this.priceScale;
    this.matrix = problem.costMatrix && regretMatrix(dataset, costMatrix, this.priceScale);
    const dearest = this.matrix?.regrets.map((row) => Math.max(1, ...row));
    this.weights = this.masses.map(
      (mass, row) => mass * (dearest?.[dataset.labels[row]] ?? this.priceScale),
    );
    if ((problem.shiftBudget ?? problem.robustness) !== undefined) {
      this.shifts = shiftModel(dataset, problem, (name) => !forbid.includes(name));
    }
  }

  features(): FeatureSpec[] {
    const { dataset, problem, shifts } = this;
    const specs = shifts ? shiftFeatures(dataset, shifts) : candidateFeatures(dataset, problem);
    // The prior counts forbidden tests too, so that a tree's score is its own.
    if (problem.score === "bayesian") return specs;
    return specs.filter(({ column }) => !problem.forbid?.includes(dataset.columns[column].name));
  }

  /** Tests that part the rows alike can still differ in fee, allowance, prior or robustness. */
  withUsefulFeatures(instance: Instance): Instance {
    const { problem, shifts } = this;
    const { fees, maxColumnTests, score } = problem;
    const differ =
      fees || maxColumnTests || score === "bayesian" || shifts || hasWholeTreeRules(problem);
    if (!differ) return withDistinctFeatures(instance);
    return { ...instance, features: instance.features.filter(({ rankCount }) => rankCount > 1) };
  }

  mostUsefulSplits({ pointCount, mergedInto }: Instance): number {
    const { minLeaf = 0 } = this.problem;
    const leaves = Math.floor(mergedInto.filter((merged) => merged >= 0).length / minLeaf);
    return Math.max(0, Math.min(leaves, this.shifts ? 2 ** 20 : pointCount) - 1);
  }

  complete(task: Task): Task {
    const { dataset, problem, masses, priceScale, matrix } = this;
    if (problem.loss === "squared") return this.completeRegression(task);
    const leafCost = Math.round((problem.leafPenalty ?? 0) * priceScale) * sum(masses);
    const floor = sum(masses.map((mass, row) => mass * (matrix?.floors[dataset.labels[row]] ?? 0)));
    const priced: Task = {
      ...task,
      splitCost: task.splitCost + leafCost,
      demands: this.demandsOf(),
      terms: this.termsFor(task),
      cost: {
        offset: floor + leafCost,
        divisor: problem.leafPenalty === undefined ? this.scale : priceScale * sum(masses),
      },
    };
    this.checkMagnitude(priced, floor + leafCost);
    return priced;
  }

  private completeRegression(given: Task): Task {
    const { dataset, problem, masses, massScale } = this;
    const task = { ...given, instance: { ...given.instance, classCount: 1 } };
    const perLeaf = (problem.leafPenalty ?? 0) * sum(masses);
    const penalty = (problem.splitPenalty ?? 0) * massScale + perLeaf;
    const targets = targetsOf(dataset, masses, task.instance, { ...task, penalty });
    const { unit, excess, alone } = targets;
    const divisor = problem.leafPenalty === undefined ? massScale : sum(masses);
    return {
      ...task,
      splitCost: Math.max(Math.round(penalty / unit), LEAST_SPLIT_COST),
      demands: this.demandsOf(),
      terms: { ...this.termsFor(task), targets },
      cost: {
        offset: perLeaf / unit - excess,
        divisor: divisor / unit,
        magnitude: (alone + penalty || 1) / divisor,
      },
    };
  }

  /** What has not been folded into the weights, the split cost or the choice of features. */
  private demandsOf(): string[] {
    const { problem, matrix, shifts } = this;
    const weighsClasses = matrix?.regrets.every((row, truth) => {
      const mistake = Math.max(1, ...row);
      return row.every((regret, label) => regret === (label === truth ? 0 : mistake));
    });
    const idle: Readonly<Record<string, boolean | undefined>> = {
      costMatrix: weighsClasses,
      loss: problem.loss === "errors",
      forbid: true,
      minLeaf: problem.minLeaf === 1 && !shifts,
      minEntropy: problem.minEntropy === 0,
      maxErrors: problem.maxErrors === 0,
    };
    const keys = ["loss", "costMatrix", "fees", "score", "shiftBudget", "robustness"];
    return [...keys, ...Object.keys(CONSTRAINT_OPTIONS)].filter(
      (key) => problem[key as keyof Problem] !== undefined && !idle[key],
    );
  }

  private termsFor({ instance, objective }: Task): Terms {
    const { dataset, problem, massScale, priceScale } = this;
    const masses = new Float64Array(instance.rowCount);
    const counts = new Float64Array(instance.rowCount);
    const classSizes = dataset.classes.map(() => 0);
    instance.mergedInto.forEach((merged, row) => {
      if (merged < 0) return;
      masses[merged] += this.masses[row];
      counts[merged]++;
      classSizes[dataset.labels[row]]++;
    });
    return {
      masses,
      counts,
      errorPrice: priceScale,
      regrets: this.matrix?.regrets,
      charges: chargesOf(dataset, problem, priceScale),
      charged: objective === "errors" && problem.chargeFees !== false,
      limits: limitsOf(dataset, problem, objective, { massScale, priceScale, classSizes }),
      shifts: this.shifts && instanceShifts(dataset, this.shifts, instance),
    };
  }

  private checkMagnitude({ terms, splitCost }: Task, offset: number): void {
    const fees = sum(terms?.charges.map(({ price }) => price) ?? []);
    if (!(sum(this.weights) + fees * sum(this.masses) + splitCost + offset <= 2 ** 50)) {
      throw new InputError(
        `${this.dataset.source}: as whole numbers the costs pass 2^50, too much to count ` +
          "exactly; round them or make them smaller",
      );
    }
  }
}

/** Splits a cost matrix into what each class pays at best, and what each label adds to that. */
export function regretMatrix(
  dataset: Dataset,
  given: NonNullable<Problem["costMatrix"]>,
  priceScale: number,
): { regrets: number[][]; floors: number[] } {
  for (const [truth, row] of Object.entries(given)) {
    for (const name of [truth, ...Object.keys(row)]) classNamed(dataset, name, "costMatrix");
  }
  const prices = dataset.classes.map((truth) =>
    dataset.classes.map((label) => {
      const cost = entryOf(entryOf(given, truth), label) ?? Number(label !== truth);
      return Math.round(cost * priceScale);
    }),
  );
  const floors = prices.map((row) => Math.min(...row));
  return { floors, regrets: prices.map((row, truth) => row.map((price) => price - floors[truth])) };
}

function chargesOf(dataset: Dataset, { fees = {}, feeGroups }: Problem, scale: number): Charge[] {
  for (const group of Object.keys(feeGroups ?? {})) {
    const refuse = (why: string): never => {
      throw new InputError(`--fee-groups: ${JSON.stringify(group)} ${why}`);
    };
    if (dataset.columns.some(({ name }) => name === group)) refuse("is the name of a column");
    if (!Object.hasOwn(fees, group)) refuse("has no fee in --fees");
  }
  const charges = Object.entries(fees).map(([name, fee]) => ({
    columns: entryOf(feeGroups, name)?.map((each) => columnNamed(dataset, each, "feeGroups")) ?? [
      columnNamed(dataset, name, "fees"),
    ],
    price: Math.round(fee * scale),
  }));
  return charges.filter(({ price }) => price > 0);
}
