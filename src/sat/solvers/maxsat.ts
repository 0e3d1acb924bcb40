import { sum } from "../../support/numbers.js";
import { Stopped } from "../../support/scoreboard.js";
import { FALSE, type Lit, not, type Term, TRUE, type Values, weightOf } from "../cnf/literal.js";
import { WeightedSum } from "../cnf/weighted-sum.js";
import type { MaxSatAlgorithm } from "./algorithms.js";
import type { LiveFormula } from "./live-formula.js";
import { CoreGuidedSearch } from "./oll.js";

/**
 * Minimises a sum of terms, a step at a time. Between steps the caller may add clauses, append
 * terms and lower the limit.
 */
export interface Minimiser {
  /**
   * The next model, or undefined once it is proven that none costs less than `limit`. A model may
   * cost more on the way there, but only finitely many do.
   */
  next(limit: number): Promise<Values | undefined>;
}

/**
 * `onBound` hears of each rise of the lower bound, and `onModel` of the models that turn up between
 * cores, which `next` does not return. A MaxSAT solver uses its own algorithm.
 */
export function minimiser(
  sum: GrowingSum,
  algorithm: MaxSatAlgorithm,
  onBound: (bound: number) => void = () => {},
  onModel?: (values: Values) => void,
): Minimiser {
  const { live, terms } = sum;
  if (live.solver.minimise) return new DelegatedSearch(live, terms, onBound);
  if (algorithm === "oll") return new CoreGuidedSearch(live, terms, onBound, onModel);
  // SAT-UNSAT search. The bound is only assumed, since a later objective needs the models that
  // equal the limit.
  return { next: (limit) => live.model([sum.atMost(limit - 1)]) };
}

/** A list of terms that may grow, and bounds on it. A circuit is built only when a bound bites. */
export class GrowingSum {
  private circuit: WeightedSum | undefined;
  private circuitLimit = -1;
  private counted = 0;

  constructor(
    readonly live: LiveFormula,
    readonly terms: readonly Term[],
  ) {}

  /** A literal that holds the present terms to `bound`. */
  atMost(bound: number): Lit {
    if (bound < 0) return FALSE;
    if (sum(this.terms.map(({ weight }) => weight)) <= bound) return TRUE;
    if (this.circuit && bound <= this.circuitLimit)
      this.circuit.add(this.terms.slice(this.counted));
    else {
      // One to spare, for fixing the optimum after the value below it is refuted.
      this.circuitLimit = bound + 1;
      this.circuit = new WeightedSum(this.live.formula, this.terms, this.circuitLimit);
    }
    this.counted = this.terms.length;
    return not(this.circuit.exceeds(bound));
  }
}

class DelegatedSearch implements Minimiser {
  private lowerBound = 0;
  private gaveUp = false;

  constructor(
    private readonly live: LiveFormula,
    private readonly terms: readonly Term[],
    private readonly onBound: (bound: number) => void,
  ) {}

  async next(limit: number): Promise<Values | undefined> {
    const { live, terms } = this;
    if (this.lowerBound >= limit) return undefined;
    if (this.gaveUp) throw new Stopped();
    const open = terms.filter(({ lit }) => lit !== TRUE && lit !== FALSE);
    const best = await live.timed(async () =>
      live.solver.minimise?.(live.formula.size.variables, open),
    );
    if (best?.proven) {
      this.lowerBound = weightOf(best.values, terms);
      this.onBound(this.lowerBound);
    } else this.gaveUp = true;
    return best?.values;
  }
}
