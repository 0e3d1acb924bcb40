import type { Instance } from "../../../problem/instance.js";
import {
  allRows,
  isLeaf,
  partitionRows,
  type RankTree,
  splitCount,
} from "../../../problem/rank-tree.js";

/** A subtree in its place. */
export interface Site {
  readonly tree: RankTree;
  readonly splits: number;
  readonly rows: Int32Array;
  /** What is left of the depth limit here. It may be negative. */
  readonly depth: number;
}

/** As in the kernel: what a split costs beyond the depth limit. Within it, a split costs 1. */
const OVERFLOW_COST = 16;

export function penalisedSize(tree: RankTree, depth: number): number {
  if (isLeaf(tree)) return 0;
  const own = depth > 0 ? 1 : OVERFLOW_COST;
  return own + penalisedSize(tree.yes, depth - 1) + penalisedSize(tree.no, depth - 1);
}

/** The highest subtrees that are `wanted`, among those large enough to shrink. */
export function findSites(
  instance: Instance,
  root: RankTree,
  maxDepth: number,
  wanted: (site: Site) => boolean,
): Site[] {
  const sites: Site[] = [];
  const visit = (tree: RankTree, rows: Int32Array, depth: number): void => {
    const site = { tree, splits: splitCount(tree), rows, depth };
    if (isLeaf(tree) || site.splits < 2 || rows.length === 0) return;
    if (wanted(site)) {
      sites.push(site);
      return;
    }
    const [yes, no] = partitionRows(instance, rows, tree);
    visit(tree.yes, yes, depth - 1);
    visit(tree.no, no, depth - 1);
  };
  visit(root, allRows(instance), maxDepth);
  return sites;
}

/** The tree with a substitute for each subtree that has one. Untouched subtrees are shared. */
export function substituted(
  tree: RankTree,
  substitute: (subtree: RankTree) => RankTree | undefined,
): RankTree {
  const replacement = substitute(tree);
  if (replacement || isLeaf(tree)) return replacement ?? tree;
  const [yes, no] = [substituted(tree.yes, substitute), substituted(tree.no, substitute)];
  return yes === tree.yes && no === tree.no ? tree : { ...tree, yes, no };
}
