// Choosing pieces of a tree, and putting others in their place.
import type { Instance } from "../../../problem/instance.js";
import {
  allRows,
  isLeaf,
  partitionRows,
  type RankSplit,
  type RankTree,
} from "../../../problem/rank-tree.js";

/** A split with the splits above it, from the root down. */
export interface Site {
  readonly node: RankSplit;
  readonly parent?: Site;
  readonly depth: number;
  readonly splits: number;
  readonly height: number;
}

/** Every split of the tree, children before their parent. */
export function sitesOf(tree: RankTree): Site[] {
  const sites: Site[] = [];
  const visit = (node: RankTree, parent?: Site): Pick<Site, "splits" | "height"> => {
    if (isLeaf(node)) return { splits: 0, height: 0 };
    const site = { node, parent, depth: parent ? parent.depth + 1 : 0, splits: 0, height: 0 };
    const [yes, no] = [visit(node.yes, site), visit(node.no, site)];
    site.splits = 1 + yes.splits + no.splits;
    site.height = 1 + Math.max(yes.height, no.height);
    sites.push(site);
    return site;
  };
  visit(tree);
  return sites;
}

export function rowsAt(instance: Instance, { node, parent }: Site): Int32Array {
  if (!parent) return allRows(instance);
  const sides = partitionRows(instance, rowsAt(instance, parent), parent.node);
  return sides[parent.node.yes === node ? 0 : 1];
}

/** The whole tree, with `subtree` at the site. */
export function replaced({ node, parent }: Site, subtree: RankTree): RankTree {
  if (!parent) return subtree;
  return replaced(parent, { ...parent.node, [parent.node.yes === node ? "yes" : "no"]: subtree });
}

/** Opens up to `size` splits from `top` down, each time the one that `priority` puts highest. */
export function grownPiece(
  top: RankSplit,
  size: number,
  priority: (node: RankSplit, depth: number) => number,
): { opened: RankSplit[]; kept: RankSplit[] } {
  const opened: RankSplit[] = [];
  const below = [{ node: top, depth: 0, rank: 0 }];
  while (opened.length < size) {
    const next = below.sort((a, b) => a.rank - b.rank).pop();
    if (!next) break;
    opened.push(next.node);
    const depth = next.depth + 1;
    for (const node of [next.node.yes, next.node.no])
      if (!isLeaf(node)) below.push({ node, depth, rank: priority(node, depth) });
  }
  return { opened, kept: below.map(({ node }) => node) };
}
