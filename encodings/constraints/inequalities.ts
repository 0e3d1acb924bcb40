import { atLeast, atMost } from "../../src/sat/cnf/cardinality.js";
import type { Formula } from "../../src/sat/cnf/formula.js";
import { FALSE, type Lit, not, type Term, TRUE } from "../../src/sat/cnf/literal.js";
import { range, sum } from "../../src/support/numbers.js";

const MOST_COUNTER_CLAUSES = 200_000;

/** Where `when` holds, the first sum exceeds the second by at most `margin`. */
export function outweighsByAtMost(
  formula: Formula,
  first: readonly Term[],
  second: readonly Term[],
  margin: number,
  when: Lit = TRUE,
): void {
  const absent = second.map(({ lit, weight }) => ({ lit: not(lit), weight }));
  const bound = margin + sum(second.map(({ weight }) => weight));
  // The bound is near the number of rows, where a unary sum is quadratic in size.
  const method = formula.cardinality ?? (bound > 100 ? "adder" : undefined);
  atMost(formula, [...first, ...absent], bound, { when, method });
}

/**
 * `atLeast` for a bound far below the total. That counts the false terms, nearly all of them;
 * this is a totalizer over the true ones, which stops at the bound.
 */
export function atLeastFew(formula: Formula, terms: Term[], bound: number, when: Lit): void {
  const tooLarge = terms.length * bound > MOST_COUNTER_CLAUSES;
  if (formula.cardinality || tooLarge || bound === 1 || terms.length === 0) {
    const method = formula.cardinality ?? (tooLarge ? "adder" : undefined);
    atLeast(formula, terms, bound, { when, method });
    return;
  }
  formula.add([not(when), witnesses(formula, terms, bound)[bound - 1] ?? FALSE]);
}

/** Literal k can be true only if the sum is above k. */
function witnesses(formula: Formula, terms: readonly Term[], bound: number): Lit[] {
  if (terms.length === 1) return range(Math.min(terms[0].weight, bound)).map(() => terms[0].lit);
  const half = terms.length >> 1;
  const left = witnesses(formula, terms.slice(0, half), bound);
  const right = witnesses(formula, terms.slice(half), bound);
  const outputs = range(Math.min(left.length + right.length, bound)).map(() => formula.fresh());
  for (let a = 0; a <= left.length; a++) {
    for (let b = 0; b <= right.length && a + b < outputs.length; b++) {
      formula.add([not(outputs[a + b]), left[a] ?? FALSE, right[b] ?? FALSE]);
    }
  }
  return outputs;
}
