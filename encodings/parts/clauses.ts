import { atMostOne } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import type { Grid } from "../../src/sat/cnf/grid.js";
import type { Axis } from "../../src/sat/cnf/legend.js";
import { FALSE, type Lit, not, TRUE } from "../../src/sat/cnf/literal.js";
import { range } from "../../src/support/numbers.js";
import type { Question } from "../encoding.js";

/** For papers that write a clause per pair of tests, which swamps a formula on numeric data. */
export const AT_MOST_ONE_OPTION = { atMostOne: ["pairwise", "ladder"] } as const;

export function atMostOnePairwise(formula: Formula, lits: readonly Lit[]): void {
  for (let second = 1; second < lits.length; second++) {
    for (let first = 0; first < second; first++) formula.add([not(lits[first]), not(lits[second])]);
  }
}

/** At most one of `lits`, in the way that `AT_MOST_ONE_OPTION` selects. */
export function atMostOneAsAsked(
  formula: Formula,
  { options }: Question,
  lits: readonly Lit[],
): void {
  (options.atMostOne === "ladder" ? atMostOne : atMostOnePairwise)(formula, lits);
}

export const atMostOneLiterals = ({ options }: Question, count: number): number =>
  options.atMostOne === "ladder" ? count * Math.min(6, count - 1) : count * (count - 1);

/** `output` ↔ some term has all its literals true. Each longer term gets a Tseitin variable. */
export function defineAnyOf(formula: Formula, output: Lit, terms: readonly Lit[][]): void {
  const reasons = terms.map((term) => conjunction(formula, term));
  for (const reason of reasons) formula.add([not(reason), output]);
  formula.add([not(output), ...reasons]);
}

function conjunction(formula: Formula, term: readonly Lit[]): Lit {
  if (term.includes(FALSE)) return FALSE;
  const lits = term.filter((lit) => lit !== TRUE);
  if (lits.length <= 1) return lits[0] ?? TRUE;
  const all = formula.fresh();
  for (const lit of lits) formula.add([not(all), lit]);
  formula.add([all, ...lits.map(not)]);
  return all;
}

/**
 * A literal to add to each clause that classifies the row. For `errors` it excuses the row at
 * the price of its weight; otherwise it is false.
 */
export function excuseFor(formula: Formula, { objective, instance }: Question, row: number): Lit {
  if (objective !== "errors") return FALSE;
  formula.family("each error costs its row's weight");
  formula.describe("correct", "row");
  const correct = formula.gridFor("correct", row).at();
  formula.soft([correct], instance.weights[row]);
  return not(correct);
}

/** Names the last axis of `labels`, where of two classes one variable stands for the second. */
export const labelAxis = (classCount: number): Axis =>
  classCount === 2 ? (_, say) => say("label", 1) : "label";

/** The rows of a grid with two axes. */
export const rowsOf = (grid: Grid): Lit[][] => range(grid.shape[0]).map((at) => grid.row(at));
