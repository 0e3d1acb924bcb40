// Checks a finished tree from the problem as given, its own tests and the original rows. It shares
// no ranks, cells or merged rows with the engines.
import { columnReadings, type Dataset, type Value } from "../../../data/dataset.js";
import { passes, type Test } from "../../../data/test.js";
import { leafFor, leavesFor } from "../../../tree/route.js";
import { type Tree, type TreeNode, testedColumns } from "../../../tree/tree.js";
import type { Fact, WithOwnRules } from "./options.js";
import { ownRulesHold } from "./own-rules.js";

/** The rules that the tree breaks, each as words that complete "the tree found …". */
export function wholeTreeFaults(dataset: Dataset, problem: WithOwnRules, tree: Tree): string[] {
  const { maxColumns = Infinity, monotone = {}, fairColumn, maxGap = 0, ownRules } = problem;
  const { positive = "" } = problem;
  const faults: string[] = [];
  const columnCount = testedColumns(tree).length;
  if (columnCount > maxColumns) faults.push(`tests ${columnCount} columns`);
  for (const [column, direction] of Object.entries(monotone)) {
    const isHigh = (label: string): boolean => (label === positive) === (direction === "up");
    const { order } = columnReadings(dataset.reading)(column);
    if (fallsAlong(tree, column, order, isHigh)) faults.push(`is not monotone in "${column}"`);
  }
  const gap = fairColumn === undefined ? 0 : gapOf(dataset, tree, fairColumn, positive);
  if (gap > maxGap + 2e-12) faults.push(`has a gap of ${gap} between groups`);
  if (ownRules && !ownRulesHold(ownRules, (fact) => isTrueOf(tree, fact))) {
    faults.push("breaks --rules");
  }
  return faults;
}

function gapOf(dataset: Dataset, tree: Tree, fairColumn: string, positive: string): number {
  const codes = dataset.columns.find(({ name }) => name === fairColumn)?.codes ?? [];
  const groups = new Map<number, { hits: number; total: number }>();
  leavesFor(tree, dataset).forEach(({ label }, row) => {
    const weight = dataset.weights[row];
    if (weight === 0 || dataset.classes[dataset.labels[row]] !== positive) return;
    const { hits, total } = groups.get(codes[row]) ?? { hits: 0, total: 0 };
    groups.set(codes[row], {
      hits: label === positive ? hits + weight : hits,
      total: total + weight,
    });
  });
  const rates = [...groups.values()].map(({ hits, total }) => hits / total);
  return Math.max(...rates) - Math.min(...rates);
}

interface Condition {
  readonly test: Test;
  readonly answer: boolean;
}

function pathsOf(node: TreeNode, above: Condition[] = []): { label: string; path: Condition[] }[] {
  if (node.kind === "leaf") return [{ label: node.label, path: above }];
  return [true, false].flatMap((answer) =>
    pathsOf(answer ? node.yes : node.no, [...above, { test: node.test, answer }]),
  );
}

/** Whether raising `column` alone takes some input from a high label to a low one. */
function fallsAlong(
  tree: Tree,
  column: string,
  levels: readonly string[] | undefined,
  isHigh: (label: string) => boolean,
): boolean {
  const leaves = pathsOf(tree.root);
  const falls = (from: Condition[], to: Condition[]): boolean => {
    const both = [...from, ...to];
    const others = new Set(both.map(({ test }) => test.column).filter((name) => name !== column));
    const meets = (path: Condition[], name: string, value: Value): boolean =>
      path.every(({ test, answer }) => test.column !== name || passes(test, value) === answer);
    const overlap = [...others].every((name) =>
      [...tellingValues(both, name), null].some((value) => meets(both, name, value)),
    );
    if (!overlap) return false;
    const rising: readonly Value[] =
      levels ??
      tellingValues(both, column)
        .map(Number)
        .sort((a, b) => a - b);
    const lowest = rising.findIndex((value) => meets(from, column, value));
    return lowest >= 0 && rising.slice(lowest + 1).some((value) => meets(to, column, value));
  };
  const [high, low] = [true, false].map((side) =>
    leaves.filter(({ label }) => isHigh(label) === side),
  );
  return high.some((from) => low.some((to) => falls(from.path, to.path)));
}

/** Values of a column that between them answer these tests in every possible way. */
function tellingValues(conditions: readonly Condition[], column: string): Value[] {
  const named = conditions.flatMap(({ test }): Value[] => {
    if (test.column !== column) return [];
    if (test.kind === "atMost") return [test.threshold];
    if (test.kind === "oneOf") return [...test.values];
    return test.kind === "equals" ? [test.value] : [];
  });
  // It is above every threshold, and equals no category.
  return [...named, Infinity];
}

function isTrueOf(tree: Tree, fact: Fact): boolean {
  if (fact.kind === "uses") return testedColumns(tree).some(({ name }) => name === fact.column);
  if (fact.kind === "predicts") {
    const cell = (column: string): Value =>
      fact.values[tree.columns.findIndex(({ name }) => name === column)];
    return leafFor(tree.root, cell).label === fact.label;
  }
  const node = [...fact.node].reduce<TreeNode>(
    (at, answer) => (at.kind === "leaf" ? at : at[answer === "y" ? "yes" : "no"]),
    tree.root,
  );
  return node.kind === "split" && (fact.kind === "splits" || node.test.column === fact.column);
}
