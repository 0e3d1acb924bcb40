import { OBJECTIVES } from "../../src/problem/problem.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { type Lit, not } from "../../src/sat/cnf/literal.js";
import { range, sum } from "../../src/support/numbers.js";
import { DEMANDS, withTerms } from "../constraints/encoder.js";
import type { Encoder, Encoding, Question } from "../encoding.js";
import { decodeOrdered } from "./decode.js";
import { forbidDominatedTrees } from "./dominance.js";
import { innerSlotCount, type Slot } from "./skeleton.js";
import { splitLiterals } from "./subtree-sizes.js";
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
  demands: DEMANDS,

  estimateLiterals({ instance, depth, splits }, rowCount) {
    const perRow =
      sum(instance.features.map(({ rankCount }) => (rankCount === 2 ? 2 : 7))) + depth + 8;
    const perSlot = (3 + depth) * instance.features.length + 16 * instance.classCount;
    return innerSlotCount(depth, splits) * (perSlot + rowCount * perRow);
  },

  build(formula, question): Encoder {
    const refined = withTerms(formula, question);
    if (refined) return refined;
    const { instance, countSplits, countLevels } = question;
    const earlyLeaves = countSplits || countLevels;
    const tree = new TreeVariables(formula, question, earlyLeaves);
    if (earlyLeaves) forbidDominatedTrees(formula, instance, tree);
    return {
      splits: countSplits ? splitLiterals(formula, tree) : undefined,
      levels: countLevels ? levelsOf(formula, question, tree) : undefined,

      addRow: (row) => demandLabel(formula, question, tree, row),
    };
  },

  decode: decodeOrdered,
};

function levelsOf(formula: Formula, { depth }: Question, tree: TreeVariables): Lit[] {
  const levels = range(depth).map(() => formula.fresh());
  for (const slot of tree.inner) formula.add([not(tree.splits(slot)), levels[slot.depth]]);
  return levels;
}

function demandLabel(
  formula: Formula,
  { instance, objective }: Question,
  tree: TreeVariables,
  row: number,
): void {
  const turns = tree.turns((feature) => instance.features[feature].ranks[row]);
  const excuseDepth = formula.keepsSubtotals ? ERROR_SUBTOTAL_DEPTH : 0;
  /** `excuses` are the ways for the row to miss the slot, or to be paid for as an error. */
  const demand = (slot: Slot, excuses: readonly Lit[], strict: boolean): void => {
    if (!strict && (slot.depth === excuseDepth || !slot.children)) {
      const wrong = formula.fresh();
      formula.soft([not(wrong)], instance.weights[row], slot.id);
      demand(slot, [...excuses, wrong], true);
    } else if (slot.children) {
      demand(slot.children[0], [...excuses, not(turns[slot.id])], strict);
      demand(slot.children[1], [...excuses, turns[slot.id]], strict);
    } else formula.add([...excuses, tree.labels(slot, instance.labels[row])]);
  };
  demand(tree.skeleton.root, [], objective !== "errors");
}
