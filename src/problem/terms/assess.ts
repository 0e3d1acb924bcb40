import { sum } from "../../support/numbers.js";
import type { Path } from "../constraints/paths.js";
import {
  allRows,
  isLeaf,
  middleCut,
  partitionRows,
  type RankSplit,
  type RankTree,
} from "../rank-tree.js";
import { worstScenario } from "../shifts/adversary.js";
import type { Task } from "../task.js";
import { type Rules, rulesOf } from "./rules.js";

interface Priced {
  readonly tree: RankTree;
  readonly cost: number;
}

/** The whole cost of a tree, splits included; infinite if it breaks a constraint. */
export function costUnderTerms(task: Task, tree: RankTree): number {
  const rules = rulesOf(task);
  const costAt = (node: RankTree, rows: Int32Array, path: Path): number => {
    if (isLeaf(node)) return leafAt(rules, rows, path, node.label).cost;
    const { cost, yes, no, next } = splitAt(rules, node, rows, path);
    return cost + costAt(node.yes, yes, next) + costAt(node.no, no, next);
  };
  const cost = costAt(tree, allRows(task.instance), rules.paths.root);
  const { shifts, counts, errorPrice, limits } = rules.terms;
  if (cost > limits.errors * errorPrice) return Infinity;
  if (!shifts || cost === Infinity) return cost;
  const moves = worstScenario(task.instance, shifts, counts, tree);
  return cost + errorPrice * sum(moves.map(({ copies }) => copies));
}

/**
 * The cheapest tree that pruning and relabelling can make, which also mends some that break a
 * constraint. A tree that keeps them all gets no dearer, larger or deeper.
 */
export function tidiedUnderTerms(task: Task, tree: RankTree): RankTree {
  const rules = rulesOf(task);
  // Under shifts an empty leaf or a minority label can pay.
  if (rules.terms.shifts) {
    const merged = withoutTwinLeaves(tree);
    return merged !== tree && costUnderTerms(task, merged) < Infinity ? merged : tree;
  }
  const best = (node: RankTree, rows: Int32Array, path: Path): Priced => {
    const leaf = leafAt(rules, rows, path);
    if (isLeaf(node)) return leaf;
    const { cost, yes, no, next } = splitAt(rules, node, rows, path);
    if (no.length === 0) return best(node.yes, rows, path);
    if (yes.length === 0) return best(node.no, rows, path);
    if (cost >= leaf.cost) return leaf;
    const [first, second] = [best(node.yes, yes, next), best(node.no, no, next)];
    if (cost + first.cost + second.cost >= leaf.cost) return leaf;
    const { feature } = node;
    const cut = middleCut(task.instance.features[feature].ranks, yes, no);
    return {
      tree: { feature, cut, yes: first.tree, no: second.tree },
      cost: cost + first.cost + second.cost,
    };
  };
  return best(tree, allRows(task.instance), rules.paths.root).tree;
}

/** The cost that no tree avoids; infinite if that alone passes the limit on errors. */
export function floorUnderTerms(task: Task): number {
  const rules = rulesOf(task);
  const floor = sum(rules.loss.floors());
  return floor > rules.limits.errors * rules.terms.errorPrice ? Infinity : floor;
}

function leafAt(rules: Rules, rows: Int32Array, path: Path, label?: number): Priced {
  const cost = rules.leafCost(rules.tallies.of(rows), label);
  return { tree: { label: rules.label }, cost: cost + rules.priorCost(rows, path.depth, false) };
}

function splitAt(
  rules: Rules,
  split: RankSplit,
  rows: Int32Array,
  path: Path,
): { cost: number; yes: Int32Array; no: Int32Array; next: Path } {
  const { column } = rules.instance.features[split.feature].spec;
  const [yes, no] = partitionRows(rules.instance, rows, split);
  const [yesTally, noTally] = [rules.tallies.of(yes), rules.tallies.of(no)];
  const fee = path.fees[column];
  const allowed = fee < Infinity && rules.allowsSplit(yesTally, noTally);
  const fees = allowed
    ? fee * (rules.tallies.massOf(yesTally) + rules.tallies.massOf(noTally))
    : Infinity;
  const cost = rules.task.splitCost + fees + rules.priorCost(rows, path.depth, true);
  return { cost, yes, no, next: rules.paths.after(path, column) };
}

function withoutTwinLeaves(tree: RankTree): RankTree {
  if (isLeaf(tree)) return tree;
  const [yes, no] = [withoutTwinLeaves(tree.yes), withoutTwinLeaves(tree.no)];
  if (isLeaf(yes) && isLeaf(no) && yes.label === no.label) return yes;
  return yes === tree.yes && no === tree.no ? tree : { ...tree, yes, no };
}
