// The engines' view of the rules over the whole tree. `audit.ts` checks the finished tree apart.
import { range, sum } from "../../../support/numbers.js";
import type { Instance } from "../../instance.js";
import { isLeaf, leafOfRow, type RankSplit, type RankTree } from "../../rank-tree.js";
import type { Task } from "../../task.js";
import { ownRulesHold } from "./own-rules.js";
import type { Fairness, Monotone, RankFact } from "./whole-tree.js";

export function obeysWholeTree({ instance, wholeTree = {} }: Task, tree: RankTree): boolean {
  const { maxColumns = Infinity, monotone, fairness, own } = wholeTree;
  return (
    columnsOf(instance, tree).size <= maxColumns &&
    (!fairness || isFair(instance, fairness, tree)) &&
    (!monotone || isMonotone(instance, monotone, tree)) &&
    (!own || ownRulesHold(own, (fact) => isTrueOf(instance, tree, fact)))
  );
}

/**
 * What to try in place of a tree, given its tidied form. Tidying gives leaves their majority and
 * drops those that no row reaches, either of which can break a rule.
 */
export function wholeTreeVariants(task: Task, tree: RankTree, tidied: RankTree): RankTree[] {
  const leaves = isLeaf(tree) ? range(task.instance.classCount).map((label) => ({ label })) : [];
  return [tidied, ...leaves, tree];
}

export function columnsOf(instance: Instance, tree: RankTree, found = new Set<number>()) {
  if (isLeaf(tree)) return found;
  found.add(instance.features[tree.feature].spec.column);
  columnsOf(instance, tree.yes, found);
  columnsOf(instance, tree.no, found);
  return found;
}

function isFair(instance: Instance, { groups, positive, maxGap }: Fairness, tree: RankTree) {
  const rates = groups.map((members) => {
    const hits = members.filter(({ row }) => leafOfRow(instance, tree, row).label === positive);
    return sum(hits.map(({ weight }) => weight)) / sum(members.map(({ weight }) => weight));
  });
  return Math.max(...rates) - Math.min(...rates) <= maxGap;
}

/** Per domain, the cells that are still possible. */
type Region = readonly (readonly (readonly number[])[])[];

/** Follows two inputs down the tree, which agree on all but one column. */
function isMonotone(instance: Instance, { kept, domains }: Monotone, tree: RankTree): boolean {
  const domainOf = ({ feature }: RankSplit): number =>
    domains.findIndex(({ column }) => column === instance.features[feature].spec.column);

  const someSide = (
    split: RankSplit,
    region: Region,
    test: (child: RankTree, part: Region) => boolean,
  ): boolean => {
    const at = domainOf(split);
    const position = domains[at].features.indexOf(split.feature);
    return [split.yes, split.no].some((child, side) => {
      const cells = region[at].filter((ranks) => Number(ranks[position] > split.cut) === side);
      return cells.length > 0 && test(child, region.with(at, cells));
    });
  };
  const someLeaf = (
    node: RankTree,
    region: Region,
    test: (label: number, part: Region) => boolean,
  ): boolean =>
    isLeaf(node)
      ? test(node.label, region)
      : someSide(node, region, (child, part) => someLeaf(child, part, test));

  return kept.every(({ column, label }) => {
    const at = domains.findIndex((domain) => domain.column === column);
    if (at < 0) return true;
    const breaksBelow = (node: RankTree, region: Region): boolean => {
      if (isLeaf(node)) return false;
      if (someSide(node, region, breaksBelow)) return true;
      if (domainOf(node) !== at) return false;
      const position = domains[at].features.indexOf(node.feature);
      const lower = region[at].filter((ranks) => ranks[position] <= node.cut);
      const higher = region[at].filter((ranks) => ranks[position] > node.cut);
      if (lower.length === 0 || higher.length === 0) return false;
      return someLeaf(
        node.yes,
        region.with(at, lower),
        (before, part) =>
          before === label && someLeaf(node.no, part.with(at, higher), (after) => after !== label),
      );
    };
    const whole = domains.map(({ cells }) => cells);
    return !breaksBelow(tree, whole.with(at, whole[at].slice(0, domains[at].presentCount)));
  });
}

function isTrueOf(instance: Instance, tree: RankTree, fact: RankFact): boolean {
  if (fact.kind === "uses") return columnsOf(instance, tree).has(fact.column);
  let node = tree;
  if (fact.kind === "predicts") {
    while (!isLeaf(node)) node = fact.ranks[node.feature] <= node.cut ? node.yes : node.no;
    return node.label === fact.label;
  }
  for (const answer of fact.node) if (!isLeaf(node)) node = answer === "y" ? node.yes : node.no;
  if (isLeaf(node)) return false;
  return fact.kind === "splits" || instance.features[node.feature].spec.column === fact.column;
}
