import type { Formula } from "./formula.js";
import { FALSE, type Lit, not, type Term, TRUE } from "./literal.js";

/** For each sum that the terms can reach, a literal that reaching it forces. */
type Sums = ReadonlyMap<number, Lit>;

const NOTHING: Sums = new Map([[0, TRUE]]);

/**
 * A weighted sum with one literal per value, where values past `limit` count as one. Balanced, it
 * is the generalised totalizer (Joshi et al. 2015); otherwise the sequential counter (Sinz 2005).
 */
export class UnarySum {
  private readonly subtotals = new Map<number, Sums>();
  /** The sums of all the terms so far, ascending. Undefined until a bound needs them. */
  private outputs: [sum: number, lit: Lit][] | undefined;

  constructor(
    private readonly formula: Formula,
    private readonly limit: number,
    private readonly balanced: boolean,
  ) {}

  add(terms: readonly Term[]): void {
    // Equal weights side by side reach fewer distinct sums.
    const sorted = terms.toSorted((a, b) => a.weight - b.weight);
    for (const group of new Set(terms.map((term) => term.group ?? -1))) {
      const members = sorted.filter((term) => (term.group ?? -1) === group);
      const parts = members.map((term) => this.single(term));
      let subtotal = this.subtotals.get(group) ?? NOTHING;
      for (const part of this.balanced ? [this.total(parts)] : parts)
        subtotal = this.merge(subtotal, part);
      this.subtotals.set(group, subtotal);
      this.outputs = undefined;
    }
  }

  exceeds(bound: number): Lit {
    if (!this.outputs) {
      const groups = [...this.subtotals].sort(([a], [b]) => a - b);
      const sums = this.total(groups.map(([, subtotal]) => subtotal));
      this.outputs = [...sums].sort(([a], [b]) => a - b);
      for (let at = 2; at < this.outputs.length; at++) {
        this.formula.add([not(this.outputs[at][1]), this.outputs[at - 1][1]]);
      }
    }
    return this.outputs.find(([sum]) => sum > bound)?.[1] ?? FALSE;
  }

  private single({ lit, weight }: Term): Sums {
    return new Map([...NOTHING, [Math.min(weight, this.limit + 1), lit]]);
  }

  private total(parts: readonly Sums[]): Sums {
    if (parts.length <= 1) return parts[0] ?? NOTHING;
    const half = parts.length >> 1;
    return this.merge(this.total(parts.slice(0, half)), this.total(parts.slice(half)));
  }

  private merge(left: Sums, right: Sums): Sums {
    if (left.size === 1) return right;
    const merged = new Map([[0, TRUE]]);
    for (const [a, leftLit] of left) {
      for (const [b, rightLit] of right) {
        const sum = Math.min(a + b, this.limit + 1);
        const output = merged.get(sum) ?? this.formula.fresh("partial sum");
        merged.set(sum, output);
        this.formula.add([not(leftLit), not(rightLit), output]);
      }
    }
    return merged;
  }
}
