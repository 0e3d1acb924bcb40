import type { Formula } from "../src/sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../src/sat/cnf/literal.js";
import { range } from "../src/support/numbers.js";
import type { Encoding } from "./encoding.js";
import { answersOf, binaryTests, testCount } from "./parts/binary-tests.js";
import {
  AT_MOST_ONE_OPTION,
  atMostOneAsAsked,
  atMostOneLiterals,
  rowsOf,
} from "./parts/clauses.js";
import {
  forksOver,
  innerCount,
  labelledLeaves,
  leftOf,
  levelsOver,
  rightOf,
  withoutUnlabelled,
} from "./parts/complete-tree.js";

/**
 * A complete tree, in which a row's direction bits spell its leaf. Yes goes right. The paper's F,
 * C, X and U are `tests`, `labels`, `goesRight` and `used`; the numbers are its formulas'.
 */
export const avellaneda: Encoding = {
  name: "avellaneda",
  description: "a complete tree, with direction bits for each row (Avellaneda 2019)",
  objectives: ["depth", "depth-size", "size"],
  growth: "depth",
  limitsDepth: true,
  countsSplits: true,
  options: AT_MOST_ONE_OPTION,

  estimateLiterals(question, rowCount) {
    const { instance, depth, splits, countSplits } = question;
    const tests = testCount(instance);
    const perNode = tests + atMostOneLiterals(question, tests) + (countSplits ? 4 * splits : 0);
    const perRow = tests * Math.max(1, depth) + instance.classCount * (depth + 1);
    return 2 ** depth * (perNode + rowCount * perRow);
  },

  build(formula, question) {
    const { instance, depth, countSplits, countLevels } = question;
    const inner = innerCount(depth);
    const tests = rowsOf(formula.grid("tests", inner, testCount(instance)));
    const labels = rowsOf(formula.grid("labels", inner + 1, instance.classCount));
    for (const choices of tests) {
      // (1), (2) Each node has one test.
      formula.add(choices);
      atMostOneAsAsked(formula, question, choices);
    }
    // (7)
    const used = countSplits || countLevels ? labelledLeaves(formula, labels) : [];

    const addRow = (row: number): void => {
      const answers = answersOf(instance, row);
      const goesRight = formula.gridFor("goesRight", row, depth).row();
      // Algorithms 1 and 2. `elsewhere` holds unless the row's bits lead to the node.
      const visit = (node: number, elsewhere: readonly Lit[]): void => {
        if (node >= inner) {
          // (5), (6) The leaf has the row's label, and no other.
          for (const [label, lit] of labels[node - inner].entries()) {
            formula.add([...elsewhere, label === instance.labels[row] ? lit : not(lit)]);
          }
          return;
        }
        const bit = goesRight[elsewhere.length];
        const [notLeft, notRight] = [bit, not(bit)].map((lit) => [...elsewhere, lit]);
        // (3), and (4) with ¬F: a direction forbids the tests that send the row the other way.
        answers.forEach((yes, test) => {
          formula.add([...(yes ? notLeft : notRight), not(tests[node][test])]);
        });
        visit(leftOf(node), notLeft);
        visit(rightOf(node), notRight);
      };
      visit(0, []);
    };
    return {
      addRow,
      choices: tests.flat(),
      splits: countSplits ? countLeaves(formula, used, question.splits + 1).slice(2) : undefined,
      levels: countLevels ? levelsOver(formula, depth, forksOver(formula, used)) : undefined,
    };
  },

  decode: (model, { instance, depth }) =>
    withoutUnlabelled(model, depth, (node, no, yes) => ({
      ...binaryTests(instance)[model.firstTrue("tests", node)],
      yes,
      no,
    })),
};

/** The counter H. Entry j of the result is true if at least j leaves are used, up to `most`. */
function countLeaves(formula: Formula, used: readonly Lit[], most: number): Lit[] {
  // (10) It starts at 0.
  let counts = [TRUE];
  for (const leaf of used) {
    const next = [TRUE, ...range(Math.min(counts.length, most)).map(() => formula.fresh())];
    counts.forEach((count, j) => {
      // (8), (9), and the rest of (10): the count past `most` is false.
      formula.add([not(count), next[j]]);
      formula.add([not(leaf), not(count), next[j + 1] ?? FALSE]);
    });
    counts = next;
  }
  return counts;
}
