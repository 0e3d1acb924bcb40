// A window is a connected piece of a tree (Schidler and Szeider 2021). The subtrees that hang
// below it are kept, and a small formula fits a new piece in its place.
import { decodeOrdered } from "../../../../encodings/ordered/decode.js";
import { countedSplits } from "../../../../encodings/ordered/ordered.js";
import { TreeVariables } from "../../../../encodings/ordered/tree-variables.js";
import type { Instance } from "../../../problem/instance.js";
import { isLeaf, leafOfRow, type RankTree, treeDepth } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import { Assignment } from "../../../sat/cnf/assignment.js";
import { atMostOne } from "../../../sat/cnf/cardinality.js";
import type { Formula } from "../../../sat/cnf/formula.js";
import { not } from "../../../sat/cnf/literal.js";
import type { LiveFormula } from "../../../sat/solvers/live-formula.js";
import { range } from "../../../support/numbers.js";
import { type Frame, questionOf } from "../question.js";
import { conflictsOf, solveWithin } from "../work.js";

export interface Window {
  /** The rows that must stay right, in the order in which to try them as counterexamples. */
  readonly rows: readonly number[];
  readonly kept: readonly RankTree[];
  /** The features that the new piece may test. */
  readonly features: readonly number[];
  readonly frame: Frame;
  /** The most levels of the new piece with its kept subtrees. */
  readonly height: number;
  /** A feature that its top must not test, so that it differs from the old piece. */
  readonly shunned?: number;
  readonly conflicts: number;
}

/** Of up to `SHORTLIST` wrong rows, those that failed most often join the formula. */
const [ROWS_PER_ROUND, SHORTLIST] = [3, 50];

/**
 * A subtree that gets the window's rows right, or undefined if none is found. A kept subtree is a
 * further label, which suits every row that it classifies correctly, wherever the row went before.
 */
export async function refit(
  live: LiveFormula,
  task: Task,
  window: Window,
  failures: Float64Array,
): Promise<RankTree | undefined> {
  const { instance } = task;
  const { rows, kept, features, frame } = window;
  const { classCount, labels } = instance;
  const narrowed: Instance = {
    ...instance,
    classCount: classCount + kept.length,
    features: features.map((feature) => instance.features[feature]),
  };
  const counts = { countSplits: true, countLevels: false };
  const question = questionOf({ ...task, instance: narrowed }, {}, frame, counts);
  const { formula } = live;
  const tree = new TreeVariables(formula, question, true);
  tree.forbidIdleSplits();
  countedSplits(formula, question, tree);
  hangKeptSubtrees(formula, tree, window, classCount);
  if (window.shunned !== undefined)
    formula.add([not(tree.tests(tree.skeleton.root, features.indexOf(window.shunned)))]);

  const isRight = (subtree: RankTree, row: number): boolean =>
    leafOfRow(instance, subtree, row).label === labels[row];
  const whole = (node: RankTree): RankTree =>
    isLeaf(node)
      ? (kept[node.label - classCount] ?? node)
      : {
          feature: features[node.feature],
          cut: node.cut,
          yes: whole(node.yes),
          no: whole(node.no),
        };

  for (;;) {
    const left = window.conflicts - conflictsOf(live);
    const verdict = left > 0 ? await solveWithin(live, [], left) : undefined;
    if (!verdict?.satisfiable) return undefined;
    const piece = whole(decodeOrdered(new Assignment(formula.names, verdict.values), question));
    const wrong: number[] = [];
    for (let at = 0; at < rows.length && wrong.length < SHORTLIST; at++)
      if (!isRight(piece, rows[at])) wrong.push(rows[at]);
    if (wrong.length === 0) return piece;
    // A row that a good piece gets wrong tells more than one of many that a poor piece does.
    for (const row of wrong) failures[row] += 1 / wrong.length;
    wrong.sort((a, b) => failures[b] - failures[a]);
    for (const row of wrong.slice(0, ROWS_PER_ROUND)) {
      const helpful = range(kept.length).filter((at) => isRight(kept[at], row));
      const suitable = [labels[row], ...helpful.map((at) => classCount + at)];
      tree.eachLeaf(tree.turnsOfRow(row), (slot, elsewhere) =>
        formula.add([...elsewhere, ...suitable.map((label) => tree.labels(slot, label))]),
      );
    }
  }
}

/** Each at most once, since a copy would cost its splits again, and no deeper than fits. */
function hangKeptSubtrees(
  formula: Formula,
  tree: TreeVariables,
  { kept, height }: Window,
  firstLabel: number,
): void {
  const bottom = tree.skeleton.slots.slice(tree.inner.length);
  kept.forEach((subtree, at) => {
    const label = firstLabel + at;
    atMostOne(
      formula,
      bottom.map((slot) => tree.labels(slot, label)),
    );
    const room = height - treeDepth(subtree);
    if (room < 0) for (const slot of bottom) formula.add([not(tree.labels(slot, label))]);
    for (const slot of tree.inner.filter(({ depth }) => depth >= room)) {
      for (const child of slot.children ?? [])
        formula.add([not(tree.splits(slot)), not(tree.labels(child, label))]);
    }
  });
}
