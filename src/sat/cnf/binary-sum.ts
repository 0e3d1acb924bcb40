import type { Formula } from "./formula.js";
import { FALSE, type Lit, not, type Term, TRUE } from "./literal.js";

const bitOf = (value: number, position: number): boolean =>
  Math.floor(value / 2 ** position) % 2 === 1;

/** A weighted sum in binary, from full adders (Warners 1998). Small for any weights. */
export class BinarySum {
  /** Per power of two, the literals still to be added up; between calls, at most one. */
  private readonly columns: Lit[][] = [];

  constructor(private readonly formula: Formula) {}

  add(terms: readonly Term[]): void {
    for (const { lit, weight } of terms) {
      for (let position = 0; 2 ** position <= weight; position++) {
        if (bitOf(weight, position)) this.column(position).push(lit);
      }
    }
    for (let position = 0; position < this.columns.length; position++) {
      const queue = this.columns[position];
      let next = 0;
      while (queue.length - next > 1) {
        const inputs = queue.slice(next, next + 3);
        next += inputs.length;
        const [sum, carry] = this.fullAdder(inputs[0], inputs[1], inputs[2] ?? FALSE);
        queue.push(sum);
        this.column(position + 1).push(carry);
      }
      queue.splice(0, next);
    }
  }

  exceeds(bound: number): Lit {
    if (bound < 0) return TRUE;
    if (bound >= 2 ** this.columns.length) return FALSE;
    const result = this.formula.fresh("sum exceeds its bound");
    // The sum is larger if it has a bit that the bound lacks, and all the bound's higher bits.
    const higher: Lit[] = [];
    for (let position = this.columns.length - 1; position >= 0; position--) {
      const clear = not(this.columns[position][0] ?? FALSE);
      if (bitOf(bound, position)) higher.push(clear);
      else this.formula.add([...higher, clear, result]);
    }
    return result;
  }

  private column(position: number): Lit[] {
    while (this.columns.length <= position) this.columns.push([]);
    return this.columns[position];
  }

  private fullAdder(a: Lit, b: Lit, c: Lit): [sum: Lit, carry: Lit] {
    const { formula } = this;
    const [sum, carry] = [formula.fresh("sum bit"), formula.fresh("carry bit")];
    // The circuit is self-dual, so each clause also holds with every literal negated.
    for (const clause of [
      [a, b, c, not(sum)],
      [a, not(b), not(c), not(sum)],
      [not(a), b, not(c), not(sum)],
      [not(a), not(b), c, not(sum)],
      [a, b, not(carry)],
      [a, c, not(carry)],
      [b, c, not(carry)],
    ]) {
      formula.add(clause);
      formula.add(clause.map(not));
    }
    return [sum, carry];
  }
}
