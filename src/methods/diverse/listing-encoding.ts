import type { Encoding } from "../../../encodings/encoding.js";
import { limitDepth } from "../../../encodings/hu.js";
import { testCount } from "../../../encodings/parts/binary-tests.js";
import { chooseLabels, decodeBreadthFirst } from "../../../encodings/parts/breadth-first.js";
import { Layout } from "../../../encodings/parts/breadth-first-layout.js";
import { defineAnyOf, excuseFor, rowsOf } from "../../../encodings/parts/clauses.js";
import type { Instance } from "../../problem/instance.js";
import { isLeaf, type RankTree } from "../../problem/rank-tree.js";
import { exactlyOne } from "../../sat/cnf/cardinality.js";
import type { Formula } from "../../sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../../sat/cnf/literal.js";

/**
 * The trees of one exact size, with the layout and the choices of `alos`. Rows meet thresholds
 * through an order encoding, so that one conflict rules out a whole range of them.
 */
export const listing: Encoding = {
  name: "listing",
  description: "trees of an exact size, each with one setting of its choices",
  objectives: ["size", "depth-size", "errors"],
  growth: "splits",
  limitsDepth: true,
  countsSplits: false,

  estimateLiterals: ({ instance, splits }, rowCount) =>
    splits *
    (50 * (testCount(instance) + splits) + rowCount * (8 * instance.features.length + 4 * splits)),

  build(formula, question) {
    const { instance, depth, splits } = question;
    const layout = new Layout(formula, splits, "exact");
    // Pruning fixes the numbering of a tree's nodes, so its tests identify it.
    layout.prune();
    if (depth < splits) limitDepth(formula, layout, depth);
    const labels = chooseLabels(formula, layout, instance.classCount);
    const tests = rowsOf(formula.grid("tests", layout.nodes.length, testCount(instance)));
    const sides = tests.map((choices, at) =>
      orderTests(formula, instance, choices, layout.leaf(at + 1)),
    );

    const addRow = (row: number): void => {
      const excuse = excuseFor(formula, question, row);
      const reaches = layout.nodes.map((node) => (node === 1 ? TRUE : formula.fresh()));
      const saysYes = layout.nodes.map(() => formula.fresh());
      for (const [at, node] of layout.nodes.entries()) {
        instance.features.forEach(({ ranks }, feature) => {
          const { yes, no } = sides[at][feature];
          formula.add([not(yes[ranks[row]]), saysYes[at]]);
          formula.add([not(no[ranks[row]]), not(saysYes[at])]);
        });
        for (const [parent, edge] of layout.parents(node)) {
          const turnsHere = node % 2 === 1 ? saysYes[parent - 1] : not(saysYes[parent - 1]);
          formula.add([not(edge), not(reaches[parent - 1]), not(turnsHere), reaches[at]]);
        }
        const ownClass = labels(node, instance.labels[row]);
        formula.add([excuse, not(reaches[at]), not(layout.leaf(node)), ownClass]);
      }
    };
    return { addRow };
  },

  decode: decodeBreadthFirst,
};

/** The variables of `tests` that are true where the formula holds this tree. */
export function choicesOf(formula: Formula, instance: Instance, tree: RankTree): Lit[] {
  const nodes = [tree];
  for (const node of nodes) if (!isLeaf(node)) nodes.push(node.no, node.yes);
  return nodes.flatMap((node, at) => {
    if (isLeaf(node)) return [];
    const earlier = testCount({ ...instance, features: instance.features.slice(0, node.feature) });
    return [formula.names.grid("tests").at(at, earlier + node.cut)];
  });
}

/** Per rank: the node tests this feature, and the rank gives that answer. */
interface Sides {
  readonly yes: readonly Lit[];
  readonly no: readonly Lit[];
}

/** Gives a node that is no leaf exactly one of `choices`, which follow `binaryTests`. */
function orderTests(formula: Formula, instance: Instance, choices: Lit[], leaf: Lit): Sides[] {
  let start = 0;
  const sides = instance.features.map(({ rankCount }) => {
    const cuts = choices.slice(start, start + rankCount - 1);
    start += cuts.length;
    const [yes, no] = [anyBefore(formula, cuts.toReversed()).reverse(), anyBefore(formula, cuts)];
    for (let rank = 1; rank < cuts.length; rank++) {
      formula.add([not(yes[rank]), not(no[rank])]);
      formula.add([not(yes[0]), yes[rank], no[rank]]);
    }
    return { yes, no };
  });
  const kinds = [leaf, ...sides.map(({ yes }) => yes[0])];
  exactlyOne(formula, kinds);
  return sides;
}

/** Entry k is true exactly if one of the first k literals is. */
function anyBefore(formula: Formula, lits: readonly Lit[]): Lit[] {
  const any = [FALSE, lits[0]];
  for (let at = 1; at < lits.length; at++) {
    any.push(formula.fresh());
    defineAnyOf(formula, any[at + 1], [[any[at]], [lits[at]]]);
  }
  return any;
}
