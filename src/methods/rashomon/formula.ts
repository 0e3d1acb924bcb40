import type { Slot } from "../../../encodings/ordered/skeleton.js";
import { TreeVariables } from "../../../encodings/ordered/tree-variables.js";
import { questionOf } from "../../engines/sat/question.js";
import type { Cut } from "../../problem/rank-tree.js";
import { atMost, atMostOne } from "../../sat/cnf/cardinality.js";
import type { Formula } from "../../sat/cnf/formula.js";
import { holds, type Lit, not, type Values } from "../../sat/cnf/literal.js";
import { type Group, leafGroup, partOf, splitGroup } from "./group.js";
import { type Rows, sidesOf } from "./rows.js";
import type { Space } from "./space.js";
import type { Steps, Watch } from "./watch.js";

/**
 * The `ordered` encoding, arranged so that a tree has one spelling: a full skeleton, in which no
 * children swap, and one variable for each test. Its soft clauses add up to a tree's value less
 * one leaf's penalty.
 */
export class SetFormula {
  private readonly cuts: readonly Cut[];
  private readonly tree: TreeVariables;

  constructor(
    private readonly formula: Formula,
    private readonly space: Space,
  ) {
    const { task } = space;
    this.cuts = space.cuts.flat();
    const features = this.cuts.map(({ feature, cut }) => {
      const { spec, ranks } = task.instance.features[feature];
      return { spec, rankCount: 2, ranks: Uint8Array.from(ranks, (rank) => Number(rank > cut)) };
    });
    const frame = { depth: task.maxDepth, splits: 2 ** task.maxDepth - 1 };
    const question = questionOf(task, {}, frame, { countSplits: true, countLevels: false });
    const instance = { ...task.instance, features };
    this.tree = new TreeVariables(formula, { ...question, instance }, true);
  }

  *build(watch: Watch): Steps<void> {
    const { formula, tree, cuts } = this;
    const { task, loss } = this.space;
    const { features, labels } = task.instance;
    const { slots } = tree.skeleton;
    const visitors = slots.map((): Lit[] => []);
    for (const [row, label] of labels.entries()) {
      const reaches = tree.route((at) =>
        Number(features[cuts[at].feature].ranks[row] > cuts[at].cut),
      );
      const wrong = formula.fresh();
      for (const slot of slots) {
        formula.add([not(reaches[slot.id]), tree.splits(slot), tree.labels(slot, label), wrong]);
        visitors[slot.id].push(reaches[slot.id]);
      }
      formula.soft([not(wrong)], loss.task.instance.weights[row]);
      if (watch.due(10 * slots.length * cuts.length)) yield;
    }
    for (const slot of tree.inner) {
      atMostOne(
        formula,
        cuts.map((_, at) => tree.tests(slot, at)),
      );
      formula.soft([not(tree.splits(slot))], this.space.leafCost);
      for (const { id } of slot.children ?? [])
        formula.add([not(tree.splits(slot)), ...visitors[id]]);
    }
    atMost(
      formula,
      tree.inner.map((slot) => tree.splits(slot)),
      task.maxSplits,
    );
  }

  /**
   * A model's tree, with the best labels, and the clause that rules its structure out. A tree that
   * is not in the space gives undefined, and the part at fault is ruled out at once.
   */
  read(values: Values): { group: Group; blocking: Lit[] } | undefined {
    const { space, tree, cuts } = this;
    const blocking: Lit[] = [];
    const refuse = (clause: Lit[]): undefined => void this.formula.add(clause);
    const visit = (slot: Slot, rows: Rows, elsewhere: Lit[]): Group | undefined => {
      if (!slot.children || !holds(values, tree.splits(slot))) {
        blocking.push(tree.splits(slot));
        const leaf = leafGroup(space, rows);
        // No leaf below a node that is too small is any larger.
        return leaf.value < Infinity ? leaf : refuse(elsewhere);
      }
      const at = cuts.findIndex((_, test) => holds(values, tree.tests(slot, test)));
      const otherwise = [...elsewhere, not(tree.tests(slot, at))];
      blocking.push(not(tree.tests(slot, at)));
      const sides = sidesOf(space.task.instance, rows, cuts[at]);
      const [yes, no] = slot.children.map((child, side) => visit(child, sides[side], otherwise));
      if (!yes || !no) return undefined;
      const part = partOf(space, [cuts[at]], yes, no);
      if (part) return splitGroup([part]);
      return refuse([...otherwise, ...slot.children.map((child) => tree.splits(child))]);
    };
    const group = visit(tree.skeleton.root, [...space.task.instance.labels.keys()], []);
    return group && { group, blocking };
  }
}
