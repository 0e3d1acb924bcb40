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

const ROUTING = ["a direction forbids the tests that send the row the other way", "3, 4"] as const;
const LABELLING = ["a row's leaf has its label, and no other", "5, 6"] as const;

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
    formula.describe("tests", "node", "test");
    formula.describe("labels", "leaf", "label");
    formula.describe("goesRight", "row", "level");
    formula.describe("counts", "leaf", (count) => `at least ${count} used so far`);
    formula.family("each node has one test", "1, 2");
    const tests = rowsOf(formula.grid("tests", inner, testCount(instance)));
    formula.family(...LABELLING);
    const labels = rowsOf(formula.grid("labels", inner + 1, instance.classCount));
    formula.family("each node has one test");
    for (const choices of tests) {
      formula.add(choices);
      atMostOneAsAsked(formula, question, choices);
    }
    formula.family("a leaf with a label is used", 7);
    const used = countSplits || countLevels ? labelledLeaves(formula, labels) : [];

    const addRow = (row: number): void => {
      const answers = answersOf(instance, row);
      formula.family(...ROUTING);
      const goesRight = formula.gridFor("goesRight", row, depth).row();
      // Algorithms 1 and 2. `elsewhere` holds unless the row's bits lead to the node.
      const visit = (node: number, elsewhere: readonly Lit[]): void => {
        if (node >= inner) {
          formula.family(...LABELLING);
          for (const [label, lit] of labels[node - inner].entries()) {
            formula.add([...elsewhere, label === instance.labels[row] ? lit : not(lit)]);
          }
          return;
        }
        const bit = goesRight[elsewhere.length];
        const [notLeft, notRight] = [bit, not(bit)].map((lit) => [...elsewhere, lit]);
        // Formula 4 is taken with ¬F.
        formula.family(...ROUTING);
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
  formula.family("the used leaves are counted", "8-10");
  // (10) It starts at 0.
  let counts = [TRUE];
  for (const [at, leaf] of used.entries()) {
    const further = range(Math.min(counts.length, most));
    const next = [TRUE, ...further.map((j) => formula.fresh("counts", at, j + 1))];
    counts.forEach((count, j) => {
      // (8), (9), and the rest of (10): the count past `most` is false.
      formula.add([not(count), next[j]]);
      formula.add([not(leaf), not(count), next[j + 1] ?? FALSE]);
    });
    counts = next;
  }
  return counts;
}
