import type { Instance } from "../src/problem/instance.js";
import type { RankTree } from "../src/problem/rank-tree.js";
import type { Formula } from "../src/sat/cnf/formula.js";
import { type Lit, not } from "../src/sat/cnf/literal.js";
import { sum } from "../src/support/numbers.js";
import type { Encoding, Question } from "./encoding.js";
import { answersOf, binaryTests, splitRows, testCount } from "./parts/binary-tests.js";
import {
  AT_MOST_ONE_OPTION,
  atMostOneAsAsked,
  atMostOneLiterals,
  rowsOf,
} from "./parts/clauses.js";
import {
  innerCount,
  leafPaths,
  leftOf,
  levelsOver,
  pathTo,
  rightOf,
} from "./parts/complete-tree.js";

/** About this share of a node's tests keeps a pair of rows from one of its children. */
const PARTING_SHARE = 0.7;

/**
 * A complete tree with no variables but `tests`, the paper's t; the numbers are its equations'.
 * Yes goes right. A node without a test is a leaf, and takes its label from its rows.
 */
export const bessiere: Encoding = {
  name: "bessiere",
  description: "a clause per leaf and pair of rows (Bessiere, Hebrard and O'Sullivan 2009)",
  objectives: ["depth", "depth-size", "size"],
  growth: "depth",
  limitsDepth: true,
  countsSplits: true,
  options: AT_MOST_ONE_OPTION,

  estimateLiterals(question, rowCount) {
    const { instance, depth } = question;
    const tests = testCount(instance);
    const pairs = (rowCount ** 2 / 2) * mixedPairShare(instance);
    const perNode = atMostOneLiterals(question, tests) + tests * (tests + 2 * depth);
    return 2 ** depth * (perNode + pairs * depth * tests * PARTING_SHARE);
  },

  build(formula, question) {
    const { instance, depth, countSplits, countLevels } = question;
    formula.describe("tests", "node", "test");
    formula.family("a node has at most one test", 2);
    const tests = rowsOf(formula.grid("tests", innerCount(depth), testCount(instance)));
    chooseTests(formula, question, tests);
    const splits = countSplits || countLevels ? usefulNodes(formula, tests) : undefined;

    const paths = leafPaths(depth);
    const held: { label: number; answers: boolean[] }[] = [];
    const addRow = (row: number): void => {
      const [label, answers] = [instance.labels[row], answersOf(instance, row)];
      formula.family("the way to each leaf turns away one of two rows with different labels", 1);
      for (const other of held) {
        if (other.label === label) continue;
        for (const path of paths) {
          const clause: Lit[] = [];
          for (const { node, right } of path) {
            tests[node].forEach((lit, test) => {
              if (answers[test] !== right || other.answers[test] !== right) clause.push(lit);
            });
          }
          formula.add(clause);
        }
      }
      held.push({ label, answers });
    };
    const levels = splits && countLevels ? levelsOver(formula, depth, splits) : undefined;
    return { addRow, splits, levels };
  },

  decode(model, { instance, depth }, rows) {
    const treeAt = (node: number, here: readonly number[]): RankTree => {
      const chosen = node < innerCount(depth) ? model.firstTrue("tests", node) : -1;
      if (chosen < 0) return { label: here.length > 0 ? instance.labels[here[0]] : 0 };
      const test = binaryTests(instance)[chosen];
      const [yes, no] = splitRows(instance, test, here);
      return { ...test, yes: treeAt(rightOf(node), yes), no: treeAt(leftOf(node), no) };
    };
    return treeAt(0, rows);
  },
};

function chooseTests(formula: Formula, question: Question, tests: readonly Lit[][]): void {
  for (const choices of tests) atMostOneAsAsked(formula, question, choices);
  formula.family("no path repeats a test", 3);
  tests.forEach((choices, node) => {
    for (const step of pathTo(node)) {
      const above = tests[step.node];
      for (const [test, choice] of choices.entries()) formula.add([not(above[test]), not(choice)]);
    }
  });
  formula.family("the parent of a node with a test has one too", 4);
  tests.forEach((choices, node) => {
    if (node > 0)
      for (const choice of choices) formula.add([not(choice), ...tests[(node - 1) >> 1]]);
  });
}

/** Per node, a literal that is true if it has a test. */
function usefulNodes(formula: Formula, tests: readonly Lit[][]): Lit[] {
  formula.family("a node with a test counts towards the size");
  formula.describe("useful", "node");
  const useful = formula.grid("useful", tests.length).row();
  tests.forEach((choices, node) => {
    for (const choice of choices) formula.add([not(choice), useful[node]]);
  });
  return useful;
}

/** The chance that two rows have different labels. */
function mixedPairShare({ labels, classCount, rowCount }: Instance): number {
  const counts = new Float64Array(classCount);
  for (const label of labels) counts[label]++;
  return 1 - sum(counts.map((count) => (count / rowCount) ** 2));
}
