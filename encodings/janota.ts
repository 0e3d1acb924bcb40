import type { RankTree } from "../src/problem/rank-tree.js";
import { atMostOne } from "../src/sat/cnf/cardinality.js";
import type { Formula } from "../src/sat/cnf/formula.js";
import type { Grid } from "../src/sat/cnf/grid.js";
import { FALSE, type Lit, not, TRUE } from "../src/sat/cnf/literal.js";
import { range } from "../src/support/numbers.js";
import type { Encoding } from "./encoding.js";
import { answersOf, binaryTests, testCount } from "./parts/binary-tests.js";
import { rowsOf } from "./parts/clauses.js";

/**
 * A tree of an exact size, as the list of its paths from left to right. Yes goes right. Tests may
 * repeat on a path, so a smaller tree can be padded. The clauses are a reconstruction from the
 * paper's abstract, and so have no equation numbers.
 */
export const janota: Encoding = {
  name: "janota",
  description: "a tree as the list of its paths (after Janota and Morgado 2020)",
  objectives: ["size", "depth", "depth-size"],
  growth: "splits",
  limitsDepth: true,
  countsSplits: false,

  estimateLiterals: ({ instance, depth, splits }, rowCount) =>
    (splits + 1) * (testCount(instance) * (22 * depth + rowCount) + 30 * depth),

  build(formula, { instance, depth, splits }) {
    const paths = shapePaths(formula, splits + 1, depth);
    const tests = chooseTests(formula, paths, testCount(instance));
    const stops = paths.map((path, at) => stoppedAnswers(formula, path, at, tests));

    formula.family("a leaf has at most one label");
    formula.describe("labels", "path", "label");
    const labels = rowsOf(formula.grid("labels", paths.length, instance.classCount));
    for (const choices of labels) atMostOne(formula, choices);

    return {
      addRow(row) {
        formula.family("a path of another class stops the row");
        const answers = answersOf(instance, row);
        stops.forEach(({ yes, no }, path) => {
          const stopped = answers.map((answer, test) => (answer ? yes : no)[test]);
          formula.add([labels[path][instance.labels[row]], ...stopped]);
        });
      },
    };
  },

  decode(model, { instance, depth, splits }) {
    const treeAt = (step: number, paths: readonly number[]): RankTree => {
      const [first] = paths;
      if (step === depth || model.get("ended", first, step)) {
        // A leaf that no row reaches may have no label.
        return { label: Math.max(0, model.firstTrue("labels", first)) };
      }
      const [yes, no] = [true, false].map((right) =>
        treeAt(
          step + 1,
          paths.filter((path) => model.get("goesRight", path, step) === right),
        ),
      );
      return { ...binaryTests(instance)[model.firstTrue("tests", first, step)], yes, no };
    };
    return treeAt(0, range(splits + 1));
  },
};

/** Each list has an entry per step. */
interface Path {
  readonly goesRight: readonly Lit[];
  /** The path has ended before this step. */
  readonly ended: readonly Lit[];
  /** It turned as the path to its left did at all earlier steps. */
  readonly shared: readonly Lit[];
}

/** Its models are exactly the shapes of trees with `count` leaves and at most `depth` levels. */
export function shapePaths(formula: Formula, count: number, depth: number): Path[] {
  formula.family("a path ends once, and the outer paths keep to their side");
  for (const name of ["goesRight", "ended", "shared"]) formula.describe(name, "path", "step");
  const [turns, ends] = ["goesRight", "ended"].map((name) =>
    rowsOf(formula.grid(name, count, depth)),
  );
  const paths = turns.map((goesRight, at): Path => {
    const ended = ends[at];
    formula.add([not(ended[0])]);
    for (const step of range(depth)) {
      formula.add([not(ended[step]), ended[step + 1] ?? TRUE]);
      formula.add([not(ended[step]), not(goesRight[step])]);
      if (at === 0) formula.add([not(goesRight[step])]);
      if (at === count - 1) formula.add([ended[step], goesRight[step]]);
    }
    const shared = range(depth).map((step) => {
      if (at === 0) return FALSE;
      return step === 0 ? TRUE : formula.fresh("shared", at, step);
    });
    return { goesRight, ended, shared };
  });

  formula.family("neighbouring paths part at one fork");
  for (let at = 1; at < count; at++) {
    const [left, right] = [paths[at - 1], paths[at]];
    for (const step of range(depth)) {
      const [now, next] = [right.shared[step], right.shared[step + 1] ?? FALSE];
      const [a, b] = [left.goesRight[step], right.goesRight[step]];
      // They stay together exactly while they turn alike.
      formula.add([not(next), now]);
      formula.add([not(next), a, not(b)]);
      formula.add([not(now), a, b, next]);
      formula.add([not(now), not(a), next]);
      // Neither ends until then, and at the fork the later one goes right.
      for (const { ended } of [left, right]) formula.add([not(now), not(ended[step])]);
      formula.add([not(now), not(a), b]);
      // Below the fork no leaf lies between them.
      formula.add([now, not(b)]);
      formula.add([now, left.ended[step], a]);
    }
  }
  return paths;
}

function chooseTests(formula: Formula, paths: readonly Path[], count: number): Grid {
  formula.family("a step has one test, until the path ends");
  formula.describe("tests", "path", "step", "test");
  const tests = formula.grid("tests", paths.length, paths[0].ended.length, count);
  paths.forEach(({ ended }, path) => {
    ended.forEach((over, step) => {
      const choices = tests.row(path, step);
      formula.add([over, ...choices]);
      atMostOne(formula, choices);
      for (const choice of choices) formula.add([not(over), not(choice)]);
    });
  });
  formula.family("paths agree on the nodes that they share");
  for (let path = 1; path < paths.length; path++) {
    paths[path].shared.forEach((shared, step) => {
      for (const test of range(count))
        formula.add([not(shared), not(tests.at(path - 1, step, test)), tests.at(path, step, test)]);
    });
  }
  return tests;
}

/** Per answer and test, a literal that is true only if some step of the path stops that answer. */
function stoppedAnswers(
  formula: Formula,
  { goesRight }: Path,
  path: number,
  tests: Grid,
): { yes: Lit[]; no: Lit[] } {
  formula.family("a turn stops the rows that answer otherwise");
  const [yes, no] = ["Yes", "No"].map((answer) => {
    formula.describe(`stepStops${answer}`, "path", "step", "test");
    formula.describe(`stops${answer}`, "path", "test");
    return range(tests.shape[2]).map((test) => {
      const atSteps = goesRight.map((right, step) => {
        const here = formula.fresh(`stepStops${answer}`, path, step, test);
        formula.add([not(here), tests.at(path, step, test)]);
        formula.add([not(here), answer === "Yes" ? not(right) : right]);
        return here;
      });
      const somewhere = formula.fresh(`stops${answer}`, path, test);
      formula.add([not(somewhere), ...atSteps]);
      return somewhere;
    });
  });
  return { yes, no };
}
