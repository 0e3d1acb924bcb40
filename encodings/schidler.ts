import type { RankTree } from "../src/problem/rank-tree.js";
import type { Formula } from "../src/sat/cnf/formula.js";
import { FALSE, type Lit, not, TRUE } from "../src/sat/cnf/literal.js";
import { range } from "../src/support/numbers.js";
import type { Encoding } from "./encoding.js";
import { answersOf, binaryTests, splitRows, testCount } from "./parts/binary-tests.js";
import { rowsOf } from "./parts/clauses.js";

interface HeldRow {
  readonly row: number;
  readonly label: number;
  readonly answers: readonly boolean[];
  /** s: per level, the tests that the row may meet there. */
  readonly meets: readonly Lit[][];
}

/**
 * No tree is in the variables: each level refines a partition of the rows. So the formula grows
 * with rows² × depth, and not with 2^depth.
 */
export const schidler: Encoding = {
  name: "schidler",
  description: "partitions of the rows, refined level by level (Schidler and Szeider 2021)",
  objectives: ["depth"],
  growth: "depth",
  limitsDepth: true,
  countsSplits: false,

  estimateLiterals: ({ instance, depth }, rowCount) =>
    depth * rowCount * (testCount(instance) + (rowCount / 2) * (5 * testCount(instance) + 1)),

  build(formula, { instance, depth, countLevels }) {
    formula.describe("levels", "level");
    formula.describe("meets", "row", "level", "test");
    formula.describe("together", "row", "row", "level");
    formula.family("the levels in use");
    const levels = countLevels ? formula.grid("levels", depth).row() : undefined;
    const held: HeldRow[] = [];
    const addRow = (row: number): void => {
      formula.family("a row meets a test at every level");
      const meets = rowsOf(formula.gridFor("meets", row, depth, testCount(instance)));
      for (const choices of meets) formula.add(choices);
      const joining = {
        row,
        label: instance.labels[row],
        answers: answersOf(instance, row),
        meets,
      };
      for (const earlier of held) {
        const together = refine(formula, earlier, joining);
        if (!levels || earlier.label === joining.label) continue;
        // Ours: a level is in use while it has two classes to part.
        formula.family("the levels in use");
        for (const [at, level] of levels.entries()) formula.add([not(together[at]), level]);
      }
      held.push(joining);
    };
    return { addRow, levels };
  },

  decode(model, { instance }) {
    const meets = model.names.gridsFor("meets");
    const treeAt = (level: number, group: readonly number[]): RankTree => {
      const label = instance.labels[group[0]] ?? 0;
      if (group.every((row) => instance.labels[row] === label)) return { label };
      // The whole group meets any test that its earliest row meets.
      const choices = meets.get(group[0])?.row(level) ?? [];
      const test = binaryTests(instance)[choices.findIndex((lit) => model.isTrue(lit))];
      const [yes, no] = splitRows(instance, test, group);
      if (yes.length === 0 || no.length === 0) return treeAt(level + 1, group);
      return { ...test, yes: treeAt(level + 1, yes), no: treeAt(level + 1, no) };
    };
    const joined = [...meets].sort(([, a], [, b]) => a.first - b.first).map(([row]) => row);
    return treeAt(0, joined);
  },
};

/** Returns g: per level, whether the two rows are still in one group. */
function refine(formula: Formula, earlier: HeldRow, later: HeldRow): Lit[] {
  const depth = earlier.meets.length;
  formula.family("a test refines each group");
  // All rows start in one group, and a group at the last level has one label.
  const at = (level: number): Lit => formula.fresh("together", earlier.row, later.row, level);
  const last = earlier.label === later.label ? at(depth) : FALSE;
  const together = [TRUE, ...range(depth - 1).map((level) => at(level + 1)), last];
  for (let level = 0; level < depth; level++) {
    const [now, next] = [together[level], together[level + 1]];
    // Groups only refine.
    formula.add([now, not(next)]);
    earlier.meets[level].forEach((meets, test) => {
      // A group meets one test.
      formula.add([not(now), not(meets), later.meets[level][test]]);
      // Rows that answer alike stay together, and the others part.
      if (earlier.answers[test] === later.answers[test]) formula.add([not(now), not(meets), next]);
      else formula.add([not(meets), not(next)]);
    });
  }
  return together;
}
