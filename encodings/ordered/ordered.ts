import { WHOLE_TREE_DEMANDS } from "../../src/problem/constraints/whole-tree/options.js";
import { OBJECTIVES } from "../../src/problem/problem.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { type Lit, not } from "../../src/sat/cnf/literal.js";
import { sum } from "../../src/support/numbers.js";
import { DEMANDS, withTerms } from "../constraints/encoder.js";
import { monotoneLiterals } from "../constraints/whole-tree/monotone.js";
import { constrainWholeTree } from "../constraints/whole-tree/whole-tree.js";
import type { Encoder, Encoding, Question } from "../encoding.js";
import { decodeOrdered } from "./decode.js";
import { innerSlotCount, type Slot } from "./skeleton.js";
import { spell } from "./spell.js";
import { MOST_UNARY_SPLITS, SubtreeSizes } from "./subtree-sizes.js";
import { TreeVariables } from "./tree-variables.js";

/** Errors are summed per subtree at this depth, so that bounds on siblings simply add up. */
const ERROR_SUBTOTAL_DEPTH = 2;

export const ordered: Encoding = {
  name: "ordered",
  description: "order-encoded thresholds on a skeleton cut to the budget of splits (the default)",
  objectives: OBJECTIVES,
  growth: "splits",
  limitsDepth: true,
  countsSplits: true,
  demands: [...DEMANDS, ...WHOLE_TREE_DEMANDS],

  estimateLiterals({ instance, depth, splits, task }, rowCount) {
    const perRow =
      sum(instance.features.map(({ rankCount }) => (rankCount === 2 ? 2 : 7))) + 2 * depth + 8;
    const perSlot = 3 * instance.features.length + 16 * instance.classCount;
    const slots = innerSlotCount(depth, splits);
    const monotone = task.wholeTree?.monotone;
    return (
      slots * (perSlot + rowCount * perRow) +
      (monotone ? monotoneLiterals(monotone, slots, perRow) : 0)
    );
  },

  build(formula, question): Encoder {
    const { task, countSplits, countLevels } = question;
    if (task.demands.some((key) => DEMANDS.includes(key))) return withTerms(formula, question);
    const earlyLeaves = countSplits || countLevels || task.wholeTree !== undefined;
    const tree = new TreeVariables(formula, question, earlyLeaves);
    const namesNodes = task.wholeTree?.own?.facts.some(([, { kind }]) => kind !== "predicts");
    if (earlyLeaves && !namesNodes) tree.forbidIdleSplits();
    constrainWholeTree(formula, question, tree);
    return {
      ...(countSplits ? countedSplits(formula, question, tree) : { fork: tree.forkByTests() }),
      levels: countLevels ? tree.levels() : undefined,
      addRow: (row) => demandLabel(formula, question, tree, row),
      rootTests: tree.testsOf(tree.skeleton.root),
      spell: (known) => spell(tree, known),
    };
  },

  decode: decodeOrdered,
};

export function countedSplits(
  formula: Formula,
  { leastSplits = 0, objective }: Pick<Question, "leastSplits" | "objective">,
  tree: TreeVariables,
): Pick<Encoder, "splits" | "fork"> {
  const { root } = tree.skeleton;
  const byTests = tree.forkByTests();
  if (root.budget > MOST_UNARY_SPLITS) {
    return { splits: tree.inner.map((slot) => tree.splits(slot)), fork: byTests };
  }
  const sizes = new SubtreeSizes(formula, tree);
  formula.family("smaller trees are already refuted");
  formula.add([sizes.atLeast(root, leastSplits)]);
  return {
    splits: sizes.splits,
    fork: objective === "errors" ? byTests : sizes.forkByShape(byTests),
  };
}

function demandLabel(
  formula: Formula,
  { instance, objective }: Question,
  tree: TreeVariables,
  row: number,
): void {
  const turns = tree.turnsOfRow(row);
  const excuseDepth = formula.keepsSubtotals ? ERROR_SUBTOTAL_DEPTH : 0;
  formula.family("a row's leaf has its label");
  /** `excuses` are the ways for the row to miss the slot, or to be paid for as an error. */
  const demand = (slot: Slot, excuses: readonly Lit[], strict: boolean): void => {
    if (!strict && (slot.depth === excuseDepth || !slot.children)) {
      const wrong = formula.fresh("wrong", row);
      formula.soft([not(wrong)], instance.weights[row], slot.id);
      demand(slot, [...excuses, wrong], true);
      return;
    }
    // Above the last level this is implied, but it spares the solver the walk down from a leaf.
    if (strict)
      formula.add([...excuses, tree.splits(slot), tree.labels(slot, instance.labels[row])]);
    if (!slot.children) return;
    demand(slot.children[0], [...excuses, not(turns[slot.id])], strict);
    demand(slot.children[1], [...excuses, turns[slot.id]], strict);
  };
  demand(tree.skeleton.root, [], objective !== "errors");
}
