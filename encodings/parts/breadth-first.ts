// Tests, labels and rows on a breadth-first layout: the part that three encodings share.
// Equation numbers are those of appendix A in Alòs et al. 2021. Yes goes to the right child.

import type { RankTree } from "../../src/problem/rank-tree.js";
import type { Assignment } from "../../src/sat/cnf/assignment.js";
import { atMostOne } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import type { Axis } from "../../src/sat/cnf/legend.js";
import { FALSE, type Lit, not } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { Encoder, Question } from "../encoding.js";
import { answersOf, binaryTests, testCount } from "./binary-tests.js";
import { type Layout, leftCandidates, nodeAxis } from "./breadth-first-layout.js";
import { defineAnyOf, excuseFor, labelAxis } from "./clauses.js";

/** The literal for a node and a position: a test or a class. */
type PerNode = (node: number, at: number) => Lit;

const ONE_TEST = ["a split has one test, and a leaf none", "30, 31"] as const;

export function breadthFirstEncoder(formula: Formula, question: Question, layout: Layout): Encoder {
  const { instance, options } = question;
  const count = testCount(instance);
  if (options.pruning !== "off") layout.prune();
  formula.family(...ONE_TEST);
  const tests = perNode(formula, "tests", layout, count);
  chooseTests(formula, layout, tests, count);
  const [blocksNo, blocksYes] = [false, true].map((answer) =>
    discriminate(formula, layout, tests, count, answer),
  );
  const labels = chooseLabels(formula, layout, instance.classCount);
  return {
    addRow(row) {
      const answers = answersOf(instance, row);
      const excuse = excuseFor(formula, question, row);
      // Equation 39 is taken with its sign corrected.
      formula.family("a leaf of another class blocks the row", "32, 33, 39");
      for (const node of layout.nodes) {
        const blocked = answers.map((yes, test) => (yes ? blocksYes : blocksNo)(node, test));
        const ownClass = labels(node, instance.labels[row]);
        formula.add([excuse, not(layout.leaf(node)), ownClass, ...blocked]);
      }
    },
  };
}

function perNode(
  formula: Formula,
  name: string,
  { nodes }: Layout,
  width: number,
  axis: Axis = "test",
): PerNode {
  formula.describe(name, nodeAxis, axis);
  const grid = formula.grid(name, nodes.length, width);
  return (node, at) => grid.at(node - 1, at);
}

function chooseTests(formula: Formula, layout: Layout, tests: PerNode, count: number): void {
  for (const node of layout.nodes) {
    const choices = range(count).map((test) => tests(node, test));
    formula.add([layout.leaf(node), not(layout.used(node)), ...choices]);
    atMostOne(formula, choices);
    for (const choice of choices) formula.add([not(layout.leaf(node)), not(choice)]);
  }
  formula.family("no path repeats a test", "28, 29");
  const onPath = perNode(formula, "onPath", layout, count);
  for (const node of layout.nodes) {
    const parents = [...layout.parents(node)];
    for (let test = 0; test < count; test++) {
      const inherited = parents.map(([parent, edge]) => [onPath(parent, test), edge]);
      for (const term of inherited) formula.add([...term.map(not), not(tests(node, test))]);
      defineAnyOf(formula, onPath(node, test), [[tests(node, test)], ...inherited]);
    }
  }
}

/** (25)–(27): d, true where a row that gives `answer` to the test cannot reach the node. */
function discriminate(
  formula: Formula,
  layout: Layout,
  tests: PerNode,
  count: number,
  answer: boolean,
): PerNode {
  formula.family("the answers that cannot reach a node", "25-27");
  const blocks = perNode(formula, answer ? "blocksYes" : "blocksNo", layout, count);
  for (const node of layout.nodes) {
    const parents = [...layout.parents(node)];
    const otherSide = (node % 2 === 1) !== answer;
    for (let test = 0; test < count; test++) {
      const reasons = parents.flatMap(([parent, edge]) => [
        [edge, otherSide ? tests(parent, test) : FALSE],
        [edge, blocks(parent, test)],
      ]);
      defineAnyOf(formula, blocks(node, test), reasons);
    }
  }
  return blocks;
}

export function chooseLabels(formula: Formula, layout: Layout, classCount: number): PerNode {
  formula.family("a leaf has one label, and a split none", "40, 41");
  const labels = perNode(
    formula,
    "labels",
    layout,
    classCount === 2 ? 1 : classCount,
    labelAxis(classCount),
  );
  if (classCount === 2) {
    return (node, label) => (label === 1 ? labels(node, 0) : not(labels(node, 0)));
  }
  for (const node of layout.nodes) {
    const choices = range(classCount).map((label) => labels(node, label));
    for (const choice of choices) formula.add([layout.leaf(node), not(choice)]);
    formula.add([not(layout.leaf(node)), ...choices]);
    atMostOne(formula, choices);
  }
  return labels;
}

export function breadthFirstLiterals(question: Question, rowCount: number): number {
  const { instance, splits, options } = question;
  const [nodes, edges] = [2 * splits + 1, splits * (splits + 1)];
  const tests = testCount(instance);
  const pruning = options.pruning === "off" ? 0 : 11 * nodes ** 2;
  const perNodeAndRow = tests + 2;
  const fixed = edges * (43 * tests + 14) + nodes * (14 * tests + 6 * instance.classCount);
  return fixed + pruning + rowCount * nodes * perNodeAndRow;
}

export function decodeBreadthFirst(model: Assignment, { instance, splits }: Question): RankTree {
  const treeAt = (node: number): RankTree => {
    if (model.get("leaf", node - 1)) {
      const binary = instance.classCount === 2;
      return {
        label: binary
          ? Number(model.get("labels", node - 1, 0))
          : model.firstTrue("labels", node - 1),
      };
    }
    const lefts = model.names.gridsFor("left").get(node)?.row() ?? [];
    const left = leftCandidates(node, 2 * splits + 1)[lefts.findIndex((lit) => model.isTrue(lit))];
    const test = binaryTests(instance)[model.firstTrue("tests", node - 1)];
    return { ...test, yes: treeAt(left + 1), no: treeAt(left) };
  };
  return treeAt(1);
}
