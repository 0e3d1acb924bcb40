import { ARRAY, checkArgument, NUMBER, OBJECT, optional } from "../../support/arguments.js";
import { sum } from "../../support/numbers.js";
import { type CardinalityMethod, FORMULA, type Formula, METHOD } from "./formula.js";
import { FALSE, type Lit, not, type Term, TRUE } from "./literal.js";
import { BOUND, checkWeights, WeightedSum } from "./weighted-sum.js";

export interface BoundOptions {
  readonly method?: CardinalityMethod;
  /** The bound holds only where this literal is true. */
  readonly when?: Lit;
}

/** Up to here, a clause per pair is no larger than a ladder. */
const PAIRWISE_LIMIT = 5;

export function atMostOne(formula: Formula, lits: readonly Lit[]): void {
  checkArgument("atMostOne", "formula", formula, FORMULA);
  checkArgument("atMostOne", "lits", lits, ARRAY);
  if (lits.length <= PAIRWISE_LIMIT) {
    lits.forEach((lit, at) => {
      for (const earlier of lits.slice(0, at)) formula.add([not(earlier), not(lit)]);
    });
    return;
  }
  let seen = FALSE;
  lits.forEach((lit, at) => {
    const next = at === lits.length - 1 ? TRUE : formula.fresh("one so far");
    formula.add([not(seen), not(lit)]);
    formula.add([not(seen), next]);
    formula.add([not(lit), next]);
    seen = next;
  });
}

export function exactlyOne(formula: Formula, lits: readonly Lit[]): void {
  checkArgument("exactlyOne", "formula", formula, FORMULA);
  checkArgument("exactlyOne", "lits", lits, ARRAY);
  formula.add(lits);
  atMostOne(formula, lits);
}

/** A plain literal weighs 1. */
type Summand = Lit | Term;

/** Checks the arguments that all bounds share, and gives the summands as terms. */
function termsOf(
  caller: string,
  formula: Formula,
  summands: readonly Summand[],
  bound: number,
  options: BoundOptions,
): Term[] {
  checkArgument(caller, "formula", formula, FORMULA);
  checkArgument(caller, "summands", summands, ARRAY);
  checkArgument(caller, caller === "exactly" ? "count" : "bound", bound, BOUND);
  checkArgument(caller, "options", options, OBJECT);
  checkArgument(caller, "method", options.method, optional(METHOD));
  checkArgument(caller, "when", options.when, optional(NUMBER));
  const terms = summands.map((summand) =>
    typeof summand === "number" ? { lit: summand, weight: 1 } : summand,
  );
  checkWeights(caller, "summands", terms);
  return terms;
}

export function atMost(
  formula: Formula,
  summands: readonly Summand[],
  bound: number,
  options: BoundOptions = {},
): void {
  const terms = termsOf("atMost", formula, summands, bound, options);
  const { method, when = TRUE } = options;
  if (sum(terms.map(({ weight }) => weight)) <= bound) return;
  if (bound < 0) {
    formula.add([not(when)]);
    return;
  }
  for (const { lit, weight } of terms) if (weight > bound) formula.add([not(when), not(lit)]);
  const light = terms.filter(({ weight }) => weight <= bound);
  formula.add([not(when), not(new WeightedSum(formula, light, bound, method).exceeds(bound))]);
}

export function atLeast(
  formula: Formula,
  summands: readonly Summand[],
  bound: number,
  options: BoundOptions = {},
): void {
  const terms = termsOf("atLeast", formula, summands, bound, options);
  if (bound > 0 && terms.every(({ weight }) => weight >= bound)) {
    formula.add([not(options.when ?? TRUE), ...terms.map(({ lit }) => lit)]);
    return;
  }
  const absent = terms.map(({ lit, weight }) => ({ lit: not(lit), weight }));
  atMost(formula, absent, sum(terms.map(({ weight }) => weight)) - bound, options);
}

export function exactly(
  formula: Formula,
  summands: readonly Summand[],
  count: number,
  options: BoundOptions = {},
): void {
  const terms = termsOf("exactly", formula, summands, count, options);
  atMost(formula, terms, count, options);
  atLeast(formula, terms, count, options);
}
