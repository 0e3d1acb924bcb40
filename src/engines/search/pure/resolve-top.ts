import type { Instance } from "../../../problem/instance.js";
import {
  isLeaf,
  leafOfRow,
  type RankSplit,
  type RankTree,
  tidied,
} from "../../../problem/rank-tree.js";
import type { Random } from "../../../support/random.js";
import { type Site, substituted } from "./sites.js";
import type { Workbench } from "./workbench.js";

/** Solves the top splits of subtrees exactly, with whatever hangs below standing in as classes. */
export class TopSolver {
  private readonly labels: Int32Array;

  constructor(
    private readonly instance: Instance,
    private readonly bench: Workbench,
    private readonly random: Random,
  ) {
    this.labels = new Int32Array(instance.rowCount);
  }

  /**
   * A pure tree whose top has fewer than `topSplits` splits, if there is one. It may be larger
   * than before, since a kept subtree can be needed twice.
   */
  shrink(site: Site, topSplits: number): RankTree | undefined {
    const { instance, bench, labels } = this;
    const kept = this.subtreesBelowTop(site.tree, topSplits);
    const top = substituted(site.tree, (subtree) => {
      const at = kept.indexOf(subtree);
      return at < 0 ? undefined : { label: instance.classCount + at };
    });
    for (const row of site.rows) labels[row] = leafOfRow(instance, top, row).label;
    bench.focus({ rows: site.rows, labels }, top);
    const maxSplits = Math.min(topSplits, site.splits) - 1;
    const smaller = bench.solve({ maxSplits, maxDepth: Math.max(0, site.depth) });
    if (!smaller) return undefined;
    const whole = substituted(smaller, (node) =>
      isLeaf(node) ? kept[node.label - instance.classCount] : undefined,
    );
    return tidied(instance, whole, site.rows);
  }

  private subtreesBelowTop(tree: RankTree, topSplits: number): RankTree[] {
    const splitsAmong = (nodes: RankTree[]): RankSplit[] =>
      nodes.filter((node): node is RankSplit => !isLeaf(node));
    const frontier = splitsAmong([tree]);
    for (let opened = 0; opened < topSplits && frontier.length > 0; opened++) {
      const [{ yes, no }] = frontier.splice(Math.floor(this.random() * frontier.length), 1);
      frontier.push(...splitsAmong([yes, no]));
    }
    return frontier;
  }
}
