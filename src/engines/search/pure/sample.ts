import type { Instance } from "../../../problem/instance.js";
import { isLeaf, leafOfRow, partitionRows, type RankTree } from "../../../problem/rank-tree.js";
import { type Random, shuffled } from "../../../support/random.js";

/** Rows to be separated by their labels, which need not be the instance's. */
export interface Labelled {
  readonly rows: Int32Array;
  readonly labels: Int32Array;
}

/** The kernel's two tables take a bit per row and side each. */
export function tableBits({ features }: Instance, rowCount: number): number {
  let sides = 0;
  for (const { rankCount } of features) sides += 2 * (Math.min(rankCount, rowCount) - 1);
  return rowCount * sides;
}

/** A row of each leaf, and the nearest row on either side of each cut. */
export function supportingRows(instance: Instance, tree: RankTree, rows: Int32Array): number[] {
  const support = new Set<number>();
  const visit = (node: RankTree, reached: Int32Array): void => {
    if (reached.length === 0) return;
    if (isLeaf(node)) {
      support.add(reached[0]);
      return;
    }
    const { ranks } = instance.features[node.feature];
    const [yes, no] = partitionRows(instance, reached, node);
    if (yes.length > 0) support.add(yes.reduce((a, b) => (ranks[b] > ranks[a] ? b : a)));
    if (no.length > 0) support.add(no.reduce((a, b) => (ranks[b] < ranks[a] ? b : a)));
    visit(node.yes, yes);
    visit(node.no, no);
  };
  visit(tree, rows.slice());
  return [...support];
}

/** Up to `count` random rows that the tree labels wrongly, spread evenly over its leaves. */
export function counterexamples(
  instance: Instance,
  { rows, labels }: Labelled,
  tree: RankTree,
  count: number,
  random: Random,
): number[] {
  const byLeaf = new Map<RankTree, number[]>();
  for (const row of rows) {
    const leaf = leafOfRow(instance, tree, row);
    if (leaf.label === labels[row]) continue;
    const wrong = byLeaf.get(leaf);
    if (wrong) wrong.push(row);
    else byLeaf.set(leaf, [row]);
  }
  const chosen: number[] = [];
  let groups = shuffled(byLeaf.values(), random);
  while (groups.length > 0 && chosen.length < count) {
    for (const wrong of groups.slice(0, count - chosen.length)) {
      const at = Math.floor(random() * wrong.length);
      chosen.push(wrong[at]);
      wrong[at] = wrong[wrong.length - 1];
      wrong.pop();
    }
    groups = groups.filter((wrong) => wrong.length > 0);
  }
  return chosen;
}
