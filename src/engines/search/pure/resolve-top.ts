import { isLeaf, leafOfRow, type RankTree, tidied } from "../../../problem/rank-tree.js";
import type { Random } from "../../../support/random.js";
import { type Site, substituted } from "./sites.js";
import type { Workbench } from "./workbench.js";

/**
 * Solves the top of a subtree exactly, with whatever hangs below standing in as classes. It gives a
 * pure tree whose top has fewer than `topSplits` splits, if there is one. That may be larger than
 * before, since a kept subtree can be needed twice.
 */
export function shrinkTop(bench: Workbench, site: Site, topSplits: number): RankTree | undefined {
  const { instance, random } = bench.resources;
  const kept = subtreesBelowTop(site.tree, topSplits, random);
  const top = substituted(site.tree, (subtree) => {
    const at = kept.indexOf(subtree);
    return at < 0 ? undefined : { label: instance.classCount + at };
  });
  const labels = bench.spareLabels;
  for (const row of site.rows) labels[row] = leafOfRow(instance, top, row).label;
  bench.focus({ rows: site.rows, labels }, top);
  const maxSplits = Math.min(topSplits, site.splits) - 1;
  const smaller = bench.solve({ maxSplits, maxDepth: Math.max(0, site.depth) });
  const restored = (node: RankTree): RankTree | undefined =>
    isLeaf(node) ? kept[node.label - instance.classCount] : undefined;
  return smaller && tidied(instance, substituted(smaller, restored), site.rows);
}

function subtreesBelowTop(tree: RankTree, topSplits: number, random: Random): RankTree[] {
  const frontier = [tree].filter((node) => "yes" in node);
  for (let opened = 0; opened < topSplits && frontier.length > 0; opened++) {
    const [{ yes, no }] = frontier.splice(Math.floor(random() * frontier.length), 1);
    frontier.push(...[yes, no].filter((node) => "yes" in node));
  }
  return frontier;
}
