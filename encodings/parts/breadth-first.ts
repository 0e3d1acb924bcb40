// Tests, labels and rows on a breadth-first layout: the part that three encodings share.
// Equation numbers are those of appendix A in Alòs et al. 2021. Yes goes to the right child.

import type { RankTree } from "../../src/problem/rank-tree.js";
import type { Assignment } from "../../src/sat/cnf/assignment.js";
import { atMostOne } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { FALSE, type Lit, not } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { Encoder, Question } from "../encoding.js";
import { answersOf, binaryTests, testCount } from "./binary-tests.js";
import { type Layout, leftCandidates } from "./breadth-first-layout.js";
import { defineAnyOf, excuseFor } from "./clauses.js";

/** The literal for a node and a position: a test or a class. */
type PerNode = (node: number, at: number) => Lit;

export function breadthFirstEncoder(formula: Formula, question: Question, layout: Layout): Encoder {
  const { instance, options } = question;
  const count = testCount(instance);
  if (options.pruning !== "off") layout.prune();
  const tests = perNode(formula, "tests", layout, count);
  chooseTests(formula, layout, tests, count);
  const [blocksNo, blocksYes] = [false, true].map((answer) =>
    discriminate(formula, layout, tests, count, answer),
  );
  const labels = chooseLabels(formula, layout, instance.classCount);
  return {
    choices: layout.nodes.flatMap((node) => range(count).map((test) => tests(node, test))),
    addRow(row) {
      const answers = answersOf(instance, row);
      const excuse = excuseFor(formula, question, row);
      for (const node of layout.nodes) {
        // (32), (33), and (39) with its sign corrected: a leaf of another class blocks the row.
        const blocked = answers.map((yes, test) => (yes ? blocksYes : blocksNo)(node, test));
        const ownClass = labels(node, instance.labels[row]);
        formula.add([excuse, not(layout.leaf(node)), ownClass, ...blocked]);
      }
    },
  };
}

function perNode(formula: Formula, name: string, { nodes }: Layout, width: number): PerNode {
  const grid = formula.grid(name, nodes.length, width);
  return (node, at) => grid.at(node - 1, at);
}

function chooseTests(formula: Formula, layout: Layout, tests: PerNode, count: number): void {
  const onPath = perNode(formula, "onPath", layout, count);
  for (const node of layout.nodes) {
    const choices = range(count).map((test) => tests(node, test));
    // (30) A used split has one test.
    formula.add([layout.leaf(node), not(layout.used(node)), ...choices]);
    atMostOne(formula, choices);
    const parents = [...layout.parents(node)];
    choices.forEach((choice, test) => {
      // (31) A leaf has none.
      formula.add([not(layout.leaf(node)), not(choice)]);
      const inherited = parents.map(([parent, edge]) => [onPath(parent, test), edge]);
      // (28), (29) No path repeats a test.
      for (const term of inherited) formula.add([...term.map(not), not(choice)]);
      defineAnyOf(formula, onPath(node, test), [[choice], ...inherited]);
    });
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
  const labels = perNode(formula, "labels", layout, classCount === 2 ? 1 : classCount);
  if (classCount === 2) {
    return (node, label) => (label === 1 ? labels(node, 0) : not(labels(node, 0)));
  }
  for (const node of layout.nodes) {
    const choices = range(classCount).map((label) => labels(node, label));
    // (40) Only leaves have a label, and (41) just one.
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
