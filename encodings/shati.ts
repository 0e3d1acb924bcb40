import { rankOf } from "../src/data/dataset.js";
import type { Formula } from "../src/sat/cnf/formula.js";
import { type Lit, not } from "../src/sat/cnf/literal.js";
import type { Encoding } from "./encoding.js";
import {
  AT_MOST_ONE_OPTION,
  atMostOneAsAsked,
  atMostOneLiterals,
  atMostOnePairwise,
  excuseFor,
  rowsOf,
} from "./parts/clauses.js";
import {
  forksOver,
  innerCount,
  labelledLeaves,
  leafPaths,
  levelsOver,
  withoutUnlabelled,
} from "./parts/complete-tree.js";

/**
 * A complete tree whose nodes pick a feature and no threshold: the rows that go left imply one.
 * The paper's a, s, z, g and p are `tests`, `goesLeft`, `endsAt`, `labels` and `correct`.
 */
export const shati: Encoding = {
  name: "shati",
  description: "numeric columns without binarising (Shati, Cohen and McIlraith 2021)",
  objectives: ["depth", "errors"],
  growth: "depth",
  limitsDepth: true,
  countsSplits: true,
  options: AT_MOST_ONE_OPTION,

  estimateLiterals(question, rowCount) {
    const { instance, depth } = question;
    const features = instance.features.length;
    const perNode = features + atMostOneLiterals(question, features) + instance.classCount ** 2;
    return 2 ** depth * (perNode + rowCount * (6 * features + 3 * depth + 4));
  },

  build(formula, question) {
    const { instance, depth, countSplits, countLevels } = question;
    const inner = innerCount(depth);
    formula.describe("tests", "node", "feature");
    formula.describe("labels", "leaf", "label");
    formula.describe("goesLeft", "row", "node");
    formula.describe("endsAt", "row", "leaf");
    formula.family("each node has one feature");
    const tests = rowsOf(formula.grid("tests", inner, instance.features.length));
    const labels = formula.inFamily("each leaf has at most one label", undefined, () =>
      rowsOf(formula.grid("labels", inner + 1, instance.classCount)),
    );
    for (const choices of tests) {
      formula.add(choices);
      atMostOneAsAsked(formula, question, choices);
    }
    formula.family("each leaf has at most one label");
    for (const choices of labels) atMostOnePairwise(formula, choices);

    const paths = leafPaths(depth);
    const orders = instance.features.map(({ rankCount }, feature) => {
      const chosen = tests.map((choices) => choices[feature]);
      return new FeatureOrder(formula, chosen, rankCount - 1);
    });
    const addRow = (row: number): void => {
      formula.family("rows go left in the order of the feature");
      const goesLeft = formula.gridFor("goesLeft", row, inner).row();
      for (const [feature, order] of orders.entries()) {
        order.insert(instance.features[feature].ranks[row], goesLeft);
      }
      const excuse = excuseFor(formula, question, row);
      formula.family("a row ends at the leaf that its turns spell");
      const endsAt = formula.gridFor("endsAt", row, paths.length).row();
      paths.forEach((path, leaf) => {
        const turns = path.map(({ node, right }) => (right ? not(goesLeft[node]) : goesLeft[node]));
        for (const turn of turns) formula.add([not(endsAt[leaf]), turn]);
        formula.add([endsAt[leaf], ...turns.map(not)]);
      });
      formula.family("a row's leaf has its label");
      for (const [leaf, choices] of labels.entries())
        formula.add([excuse, not(endsAt[leaf]), choices[instance.labels[row]]]);
    };
    if (!countSplits && !countLevels) return { addRow };
    // Ours: the paper's trees are always complete.
    formula.family("a leaf with a label is used");
    const splits = forksOver(formula, labelledLeaves(formula, labels));
    return { addRow, splits, levels: countLevels ? levelsOver(formula, depth, splits) : undefined };
  },

  decode: (model, { instance, depth }) =>
    withoutUnlabelled(model, depth, (node, yes, no) => {
      const feature = model.firstTrue("tests", node);
      const { ranks, rankCount } = instance.features[feature];
      let [lastLeft, firstRight] = [0, rankCount - 1];
      for (const [row, goesLeft] of model.names.gridsFor("goesLeft")) {
        if (model.isTrue(goesLeft.at(node))) lastLeft = Math.max(lastLeft, ranks[row]);
        else firstRight = Math.min(firstRight, ranks[row]);
      }
      return { feature, cut: (lastLeft + firstRight - 1) >> 1, yes, no };
    }),
};

/** Chains the rows along one feature as they join, at every node that picks the feature. */
class FeatureOrder {
  private readonly ranks: number[] = [];
  /** Per rank so far, the `goesLeft` variables of its first row. */
  private readonly directions: (readonly Lit[])[] = [];

  constructor(
    private readonly formula: Formula,
    private readonly chosen: readonly Lit[],
    private readonly topRank: number,
  ) {}

  insert(rank: number, goesLeft: readonly Lit[]): void {
    const { formula, ranks, directions } = this;
    const at = rankOf(ranks, rank);
    const equal = ranks[at] === rank;
    // Rows with equal values go the same way, so an equal row is the neighbour on both sides.
    const [lower, higher] = [directions[equal ? at : at - 1], directions[at]];
    this.chosen.forEach((chosen, node) => {
      // If a row goes left, so does the one below it.
      if (lower) formula.add([not(chosen), lower[node], not(goesLeft[node])]);
      if (higher) formula.add([not(chosen), goesLeft[node], not(higher[node])]);
      if (equal) return;
      // The lowest value goes left, and the highest right.
      if (rank === 0) formula.add([not(chosen), goesLeft[node]]);
      if (rank === this.topRank) formula.add([not(chosen), not(goesLeft[node])]);
    });
    if (equal) return;
    ranks.splice(at, 0, rank);
    directions.splice(at, 0, goesLeft);
  }
}
