import { testAt } from "../../data/features.js";
import type { Test } from "../../data/test.js";
import type { TreeFigures } from "../../problem/outcome.js";
import type { Cut } from "../../problem/rank-tree.js";
import { type TreeNode, treeOf } from "../../tree/tree.js";
import { type Group, isLeafGroup, type LeafGroup } from "./group.js";
import { unpack } from "./rows.js";
import type { Space } from "./space.js";

interface Subtree {
  readonly node: TreeNode;
  readonly splits: number;
  readonly depth: number;
}

/** Groups up to this size are spelled out once, and their subtrees shared. */
const SMALL_GROUP = 64n;
const MOST_SHARED_SUBTREES = 100_000;

/** Spells groups out as trees in the user's names. */
export class Speller {
  private readonly tests = new Map<Cut, Test>();
  private readonly shared = new Map<Group, readonly Subtree[]>();
  private sharedCount = 0;
  private readonly blank;

  constructor(
    private readonly space: Space,
    regression: boolean,
  ) {
    const dataset = regression ? { ...space.dataset, classes: [] } : space.dataset;
    this.blank = treeOf(dataset, { kind: "leaf", label: "", counts: [] });
  }

  *trees(group: Group): Generator<TreeFigures, void> {
    const { loss } = this.space;
    const cost = loss.costOf(group.value);
    let left = Number(group.count);
    for (const { node, splits, depth } of this.spell(group)) {
      const errors = loss.errorsOf(group.value - (splits + 1) * this.space.leafCost);
      const tree = { ...this.blank, root: node };
      yield { cost, errors, splits, nodes: 2 * splits + 1, depth, tree };
      if (--left === 0) return;
    }
  }

  private *spell(group: Group): Generator<Subtree, void> {
    if (isLeafGroup(group)) return yield this.leaf(group);
    for (const part of group.parts) {
      for (const cut of part.cuts) {
        const test = this.test(cut);
        for (const yes of this.subtrees(part.yes)) {
          for (const no of this.subtrees(part.no)) {
            yield {
              node: { kind: "split", test, yes: yes.node, no: no.node },
              splits: 1 + yes.splits + no.splits,
              depth: 1 + Math.max(yes.depth, no.depth),
            };
          }
        }
      }
    }
  }

  private subtrees(group: Group): Iterable<Subtree> {
    const known = this.shared.get(group);
    if (known || group.count > SMALL_GROUP) return known ?? this.spell(group);
    const subtrees = [...this.spell(group)];
    this.sharedCount += subtrees.length;
    if (this.sharedCount > MOST_SHARED_SUBTREES) {
      this.shared.clear();
      this.sharedCount = 0;
    }
    this.shared.set(group, subtrees);
    return subtrees;
  }

  private leaf({ rows, predictions }: LeafGroup): Subtree {
    return { node: this.space.loss.leaf(unpack(rows), predictions[0]), splits: 0, depth: 0 };
  }

  private test(cut: Cut): Test {
    const { dataset, task } = this.space;
    const test =
      this.tests.get(cut) ?? testAt(dataset, task.instance.features[cut.feature].spec, cut.cut);
    this.tests.set(cut, test);
    return test;
  }
}
