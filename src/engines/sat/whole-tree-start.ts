// A greedy tree seldom keeps the rules over the whole tree, and refuting every size is a slow way
// to learn that no pure tree does. These smaller questions come first.
import type { Monotone } from "../../problem/constraints/whole-tree/whole-tree.js";
import { greedyTree } from "../../problem/greedy.js";
import type { Instance } from "../../problem/instance.js";
import { isLeaf, type RankTree } from "../../problem/rank-tree.js";
import { candidateOf } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import { atMost } from "../../sat/cnf/cardinality.js";
import { holds } from "../../sat/cnf/literal.js";
import { LiveFormula } from "../../sat/solvers/live-formula.js";
import { range } from "../../support/numbers.js";
import { IMPOSSIBLE } from "../../support/scoreboard.js";
import type { SatContext } from "./context.js";

/** A small greedy tree may keep a rule that the full one breaks. */
const SMALL_SIZES = [1, 2, 3, 4, 6, 8, 12, 16];
/** How many pairs of rows join the choice of columns at a time. */
const PAIRS_PER_ROUND = 20;
/** How many earlier rows, alike in the other columns, each row is compared with. */
const MOST_COMPARISONS = 2000;

export async function startWholeTree(context: SatContext): Promise<void> {
  const { task, board } = context;
  const { maxColumns, monotone } = task.wholeTree ?? {};
  const pure = task.objective !== "errors" && !task.problem.maxErrors;
  if (pure && monotone && hasFallingPair(task.instance, monotone)) return board.raise(IMPOSSIBLE);
  for (const splits of pure ? [] : SMALL_SIZES.filter((size) => size < task.maxSplits)) {
    board.checkpoint();
    const limits = { maxDepth: task.maxDepth, maxSplits: splits };
    board.offer(candidateOf(task, greedyTree(task.instance, limits)));
  }
  if (maxColumns === undefined) return;
  const columns = pure
    ? await separatingColumns(context, maxColumns)
    : topColumns(task, maxColumns);
  if (columns) board.offer(candidateOf(task, greedyOn(task, columns)));
  else board.raise(IMPOSSIBLE);
}

const columnOf = ({ features }: Instance, feature: number): number => features[feature].spec.column;

/** The rows, grouped by their ranks in these features. */
function groupsBy(instance: Instance, features: readonly number[]): number[][] {
  const groups = new Map<string, number[]>();
  for (let row = 0; row < instance.rowCount; row++) {
    const key = features.map((feature) => instance.features[feature].ranks[row]).join();
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(row);
  }
  return [...groups.values()];
}

/** At most `most` columns in which any two rows with different labels differ, if there are such. */
async function separatingColumns(context: SatContext, most: number): Promise<number[] | undefined> {
  const { instance } = context.task;
  const { features, labels } = instance;
  const all = range(features.length);
  const onGrowth = (): void => context.board.checkpoint();
  const live = new LiveFormula(await context.newSolver(), { onGrowth });
  try {
    const columns = [...new Set(all.map((feature) => columnOf(instance, feature)))];
    const uses = columns.map(() => live.formula.fresh());
    const usesOf = all.map((feature) => uses[columns.indexOf(columnOf(instance, feature))]);
    atMost(live.formula, uses, most);
    for (;;) {
      const values = await live.model();
      if (!values) return undefined;
      const pairs = groupsBy(
        instance,
        all.filter((feature) => holds(values, usesOf[feature])),
      )
        .flatMap(([first, ...rest]) => rest.map((row) => [first, row]))
        .filter(([a, b]) => labels[a] !== labels[b]);
      if (pairs.length === 0) return columns.filter((_, at) => holds(values, uses[at]));
      const clauses = pairs
        .slice(0, MOST_COMPARISONS)
        .map(([a, b]) => usesOf.filter((_, at) => features[at].ranks[a] !== features[at].ranks[b]))
        .sort((a, b) => a.length - b.length);
      for (const clause of clauses.slice(0, PAIRS_PER_ROUND)) live.formula.add(clause);
    }
  } finally {
    live.solver.dispose();
  }
}

/** The first columns that a greedy tree tests, level by level. */
function topColumns(task: Task, most: number): number[] {
  const nodes = [greedyTree(task.instance, task)];
  const columns = new Set<number>();
  for (const node of nodes) {
    if (isLeaf(node)) continue;
    columns.add(columnOf(task.instance, node.feature));
    nodes.push(node.yes, node.no);
  }
  return [...columns].slice(0, most);
}

function greedyOn(task: Task, columns: readonly number[]): RankTree {
  const { instance } = task;
  const kept = range(instance.features.length).filter((at) =>
    columns.includes(columnOf(instance, at)),
  );
  const restated = (node: RankTree): RankTree =>
    isLeaf(node)
      ? node
      : {
          feature: kept[node.feature],
          cut: node.cut,
          yes: restated(node.yes),
          no: restated(node.no),
        };
  const features = kept.map((feature) => instance.features[feature]);
  return restated(greedyTree({ ...instance, features }, task));
}

/** Whether it finds two rows whose own labels break the rule, so that no tree gets both right. */
function hasFallingPair(instance: Instance, { kept, domains }: Monotone): boolean {
  const { features, labels } = instance;
  const chains = domains.flatMap(({ column, features: own, cells, presentCount }) => {
    const rule = kept.find((each) => each.column === column);
    return rule ? [{ own, label: rule.label, missing: cells.at(presentCount) }] : [];
  });
  const moving = chains.flatMap(({ own }) => own);
  /** Whether the rules carry the label of `from` over to `to`. */
  const carries = (from: number, to: number): boolean =>
    chains.every(({ own, label, missing }) => {
      const [a, b] = [from, to].map((row) => own.map((feature) => features[feature].ranks[row]));
      const [low, high] = labels[from] === label ? [a, b] : [b, a];
      if (String(high) === String(missing)) return String(low) === String(missing);
      return low.every((rank, at) => rank <= high[at]);
    });
  const fixed = range(features.length).filter((feature) => !moving.includes(feature));
  return groupsBy(instance, fixed).some((rows) => {
    const [first, second] = [0, 1].map((label) =>
      rows.filter((row) => labels[row] === label).slice(0, MOST_COMPARISONS / 4),
    );
    return first.some((a) => second.some((b) => carries(a, b)));
  });
}
