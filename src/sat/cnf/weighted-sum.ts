import { ARRAY, checkArgument, expecting, optional } from "../../support/arguments.js";
import { gcd } from "../../support/numbers.js";
import { BinarySum } from "./binary-sum.js";
import { type CardinalityMethod, FORMULA, type Formula, METHOD } from "./formula.js";
import type { Lit, Term } from "./literal.js";
import { UnarySum } from "./unary-sum.js";

/** Past these sizes a unary sum costs more in clauses than it gains in propagation. */
const MOST_UNARY_VALUES = 1000;
const MOST_UNARY_CLAUSES = 2e6;

export const BOUND = expecting(
  "a number",
  (value) => typeof value === "number" && !Number.isNaN(value),
);
const TERM = expecting("{ lit, weight }", (term) => typeof Object(term).lit === "number");

/** A sum of weighted literals that can take more terms, and be bounded at any value to `limit`. */
export class WeightedSum {
  private readonly circuit: UnarySum | BinarySum;

  constructor(
    formula: Formula,
    terms: readonly Term[],
    private readonly limit: number,
    method?: CardinalityMethod,
  ) {
    checkArgument("WeightedSum", "formula", formula, FORMULA);
    checkWeights("WeightedSum", "terms", terms);
    checkArgument("WeightedSum", "limit", limit, BOUND);
    checkArgument("WeightedSum", "method", method, optional(METHOD));
    const chosen = method ?? formula.cardinality ?? methodFor(terms, limit);
    this.circuit =
      chosen === "adder"
        ? new BinarySum(formula)
        : new UnarySum(formula, Math.max(0, limit), chosen === "totalizer");
    this.add(terms);
  }

  /** Literals that were handed out before keep watching the earlier terms only. */
  add(terms: readonly Term[]): void {
    checkWeights("sum.add", "terms", terms);
    this.circuit.add(terms.filter(({ weight }) => weight > 0));
  }

  /** A literal that is true whenever the sum is above `bound`. Deny it to bound the sum. */
  exceeds(bound: number): Lit {
    checkArgument("sum.exceeds", "bound", bound, BOUND);
    if (bound > this.limit) throw new RangeError(`this sum counts to ${this.limit}, not ${bound}`);
    return this.circuit.exceeds(Math.floor(bound));
  }
}

export function checkWeights(caller: string, name: string, terms: readonly Term[]): void {
  checkArgument(caller, name, terms, ARRAY);
  for (const term of terms) {
    checkArgument(caller, `each of ${name}`, term, TERM);
    if (!Number.isSafeInteger(term.weight) || term.weight < 0) {
      throw new RangeError(`a weight must be a whole number, 0 or more, not ${term.weight}`);
    }
  }
}

function methodFor(terms: readonly Term[], limit: number): CardinalityMethod {
  const unit = terms.reduce((divisor, { weight }) => gcd(divisor, weight), 0) || 1;
  const values = limit / unit;
  const small = values <= MOST_UNARY_VALUES && values * terms.length <= MOST_UNARY_CLAUSES;
  return small ? "totalizer" : "adder";
}
