import type { Dataset } from "../../data/dataset.js";
import { rankTable } from "../../data/features.js";
import { indicesWhere, sum } from "../../support/numbers.js";
import { flagOf } from "../../support/option-table.js";
import { partitionByTest } from "../../tree/route.js";
import { type Leaf, type Split, splitsOf, type Tree, type TreeNode } from "../../tree/tree.js";
import { hasEntropy } from "../constraints/rows.js";
import { type LeafScore, leafScore, SCORE_UNIT } from "../objectives/scores.js";
import { roundedBeside } from "../objectives/squared.js";
import type { CostBreakdown } from "../outcome.js";
import type { Problem } from "../problem.js";
import { attack } from "../shifts/attack.js";
import { shiftModel } from "../shifts/shift-model.js";
import type { Task } from "../task.js";
import { classFactors } from "../weights.js";
import { entryOf } from "./combinations.js";

const exceeds = (value: number, limit = Infinity): boolean => value > limit * (1 + 1e-12);

/**
 * Prices a finished tree and checks its constraints from the problem as given and the original
 * rows. It shares none of the engines' merged rows, folded weights or resolved limits.
 */
export class Audit {
  readonly cost: number;
  readonly breakdown: CostBreakdown;
  private readonly broken = new Set<keyof Problem>();
  private readonly problem: Problem;
  private readonly weights: Float64Array;
  private readonly classSizes: number[];
  private readonly rankTables: Int32Array[] = [];
  private readonly score?: LeafScore;
  /** In units of 1 / `task.scale`. */
  private loss = 0;
  private fees = 0;
  private errors = 0;

  constructor(
    private readonly dataset: Dataset,
    private readonly task: Task,
    tree: Tree,
  ) {
    const { problem, scale } = task;
    this.problem = problem;
    const factors = classFactors(dataset, problem.classWeight);
    this.weights = dataset.weights.map((weight, row) =>
      Math.round(weight * factors[dataset.labels[row]] * scale),
    );
    const rows = indicesWhere(this.weights, (weight) => weight > 0);
    this.classSizes = this.countsOf(rows);
    this.score = leafScore(problem, dataset.classes.length, rows.length);
    this.visit(tree.root, rows, []);
    this.check("maxErrors", exceeds(this.errors / scale, problem.maxErrors));
    if ((problem.shiftBudget ?? problem.robustness) !== undefined) {
      const model = shiftModel(dataset, problem, (name) => !problem.forbid?.includes(name));
      this.loss += attack(tree, dataset, model).shifted.length * scale;
    }

    const [splits, weight] = [splitsOf(tree.root), sum(this.weights)];
    // Squared errors are no whole numbers, so regression rounds only what it reports.
    const alone = task.terms?.targets?.alone;
    const whole = alone === undefined ? Math.round : (value: number): number => value;
    const penalty =
      whole((problem.splitPenalty ?? 0) * scale) * splits +
      whole((problem.leafPenalty ?? 0) * weight) * (splits + 1);
    const per = (amount: number, divisor: number): number =>
      alone ? roundedBeside(amount / divisor, (alone + penalty) / divisor) : amount / divisor;
    const total = this.loss + this.fees + penalty;
    this.cost = per(total, problem.leafPenalty === undefined ? scale : weight);
    this.breakdown = {
      loss: per(this.loss, scale),
      fees: this.fees / scale,
      penalty: per(penalty, scale),
      total: per(total, scale),
      weight: weight / scale,
    };
  }

  get faults(): string[] {
    return [...this.broken].map((key) => `breaks ${flagOf(key)}`);
  }

  private check(key: keyof Problem, broken: boolean): void {
    if (broken) this.broken.add(key);
  }

  private visit(node: TreeNode, rows: Int32Array, tested: readonly string[]): void {
    if (this.score?.prior) {
      const term = this.score.prior(tested.length, this.testsFor(rows), node.kind === "split");
      this.loss += term * (this.task.scale / SCORE_UNIT);
    }
    if (node.kind === "split") this.visitSplit(node, rows, tested);
    else {
      this.visitLeaf(node, rows);
      this.payFees(rows, tested);
    }
  }

  private visitSplit({ test, yes, no }: Split, rows: Int32Array, above: readonly string[]): void {
    const { maxImbalance, minBalance = 0, maxColumnTests, forbid = [] } = this.problem;
    const [column] = this.dataset.columns.filter(({ name }) => name === test.column);
    const [yesRows, noRows] = partitionByTest(rows, test, column);
    const smaller = Math.min(yesRows.length, noRows.length);
    const tested = [...above, test.column];
    const repeats = tested.filter((name) => name === test.column).length;
    this.check("maxImbalance", exceeds(rows.length - 2 * smaller, maxImbalance));
    this.check("minBalance", exceeds(minBalance * rows.length, smaller));
    this.check("maxColumnTests", exceeds(repeats, maxColumnTests));
    this.check("forbid", forbid.includes(test.column));
    this.visit(yes, yesRows, tested);
    this.visit(no, noRows, tested);
  }

  private visitLeaf({ label, value }: Leaf, rows: Int32Array): void {
    const { minLeaf = 0, minClassSupport, maxLeafErrors, minEntropy = 0 } = this.problem;
    const { classes, labels } = this.dataset;
    this.check("minLeaf", rows.length < minLeaf);
    if (value !== undefined) {
      for (const row of rows) {
        this.loss += this.weights[row] * (Number(classes[labels[row]]) - value) ** 2;
      }
      return;
    }
    const counts = this.countsOf(rows);
    let errors = 0;
    const costs = classes.map(
      (truth) => entryOf(entryOf(this.problem.costMatrix, truth), label) ?? Number(truth !== label),
    );
    for (const row of rows) {
      if (classes[labels[row]] !== label) errors += this.weights[row];
      if (!this.score) this.loss += Math.round(this.weights[row] * costs[labels[row]]);
    }
    if (this.score) this.loss += this.score.leaf(counts) * (this.task.scale / SCORE_UNIT);
    this.errors += errors;
    const supports = (count: number, at: number): boolean =>
      count > 0 && !exceeds((minClassSupport ?? 0) * this.classSizes[at], count);
    this.check("minClassSupport", minClassSupport !== undefined && !counts.some(supports));
    this.check("maxLeafErrors", exceeds(errors / this.task.scale, maxLeafErrors));
    this.check("minEntropy", !hasEntropy(counts, minEntropy));
  }

  private payFees(rows: Int32Array, tested: readonly string[]): void {
    const { fees = {}, feeGroups, chargeFees = true, maxPathCost } = this.problem;
    const due = Object.entries(fees)
      .filter(([name]) => (entryOf(feeGroups, name) ?? [name]).some((at) => tested.includes(at)))
      .map(([, fee]) => fee);
    this.check("maxPathCost", exceeds(sum(due), maxPathCost));
    if (!chargeFees) return;
    for (const fee of due) for (const row of rows) this.fees += Math.round(this.weights[row] * fee);
  }

  private countsOf(rows: Int32Array): number[] {
    const counts = this.dataset.classes.map(() => 0);
    for (const row of rows) counts[this.dataset.labels[row]]++;
    return counts;
  }

  private testsFor(rows: Int32Array): number {
    const { minLeaf = 1 } = this.problem;
    const perFeature = this.task.instance.features.map(({ spec }, feature) => {
      this.rankTables[feature] ??= rankTable(this.dataset, spec).rankOfCode;
      const rankOfCode = this.rankTables[feature];
      const { codes } = this.dataset.columns[spec.column];
      const ranks = Int32Array.from(rows, (row) => rankOfCode[codes[row]]).sort();
      const opens = (rank: number, at: number): boolean =>
        at >= minLeaf && ranks.length - at >= minLeaf && rank !== ranks[at - 1];
      return ranks.filter(opens).length;
    });
    return sum(perFeature);
  }
}
