import { Grid, Names } from "./grid.js";
import { FALSE, type Lit, TRUE } from "./literal.js";
import { type ClauseSink, DISCARD } from "./sink.js";

export const CARDINALITY_METHODS = ["totalizer", "sequential", "adder"] as const;

export type CardinalityMethod = (typeof CARDINALITY_METHODS)[number];

/** The one allocator of variables. Clauses stream through it to a sink and are not kept. */
export class Formula {
  readonly names = new Names();
  /** How sums are bounded unless a constraint says otherwise. Absent: chosen by size. */
  readonly cardinality?: CardinalityMethod;
  /** @internal Multiplies the weights of soft clauses as they are added. */
  softScale = 1;
  /** @internal Whether the groups of soft clauses matter to whoever minimises them. */
  keepsSubtotals = false;
  private variables = 0;
  private clauses = 0;
  private literals = 0;
  private softTotal = 0;

  constructor(
    private readonly sink: ClauseSink = DISCARD,
    options: { readonly cardinality?: CardinalityMethod } = {},
  ) {
    this.cardinality = options.cardinality;
  }

  /** Hard and soft clauses count alike; `softWeight` is the total of the soft ones. */
  get size(): { variables: number; clauses: number; literals: number; softWeight: number } {
    const { variables, clauses, literals, softTotal: softWeight } = this;
    return { variables, clauses, literals, softWeight };
  }

  /** A variable without a name. */
  fresh(): Lit {
    return this.reserve(1) as Lit;
  }

  variable(name: string): Lit {
    return this.grid(name).at();
  }

  grid(name: string, ...shape: number[]): Grid {
    return this.named(name, undefined, shape);
  }

  /** One of many grids that share a name, such as one for each row as it joins the formula. */
  gridFor(name: string, key: number, ...shape: number[]): Grid {
    return this.named(name, key, shape);
  }

  nameOf(lit: Lit): string {
    const variable = Math.abs(lit);
    const name = this.names.all.find((grid) => grid.nameOf(variable))?.nameOf(variable);
    return `${lit < 0 ? "¬" : ""}${name ?? `#${variable}`}`;
  }

  add(clause: readonly Lit[]): void {
    const folded = this.fold(clause);
    if (folded) this.sink.add(folded);
  }

  /**
   * Falsifying the clause costs `weight`. A weight of 0 adds nothing. Where treesat itself
   * sums the weights, it sums each `group` first.
   */
  soft(clause: readonly Lit[], weight = 1, group?: number): void {
    if (!Number.isSafeInteger(weight) || weight < 0) {
      throw new RangeError(`a soft weight must be a whole number, 0 or more, not ${weight}`);
    }
    if (weight === 0) return;
    let folded = this.fold(clause);
    if (folded?.length === 0) {
      // Solvers disagree on empty soft clauses, so a variable fixed to false stands in.
      folded = [this.fresh()];
      this.add([-folded[0] as Lit]);
      this.literals++;
    }
    if (!folded) return;
    this.softTotal += weight * this.softScale;
    this.sink.soft(folded, weight * this.softScale, group);
  }

  /** Counts the clause and returns it without constants, or undefined if it always holds. */
  private fold(clause: readonly Lit[]): readonly Lit[] | undefined {
    let falsehoods = 0;
    for (let at = 0; at < clause.length; at++) {
      const lit = clause[at];
      if (lit !== 0 && (lit | 0) === lit && lit <= this.variables && lit >= -this.variables)
        continue;
      if (lit === TRUE) return undefined;
      if (lit !== FALSE) throw new RangeError(`${lit} is not a literal of this formula`);
      falsehoods++;
    }
    this.clauses++;
    this.literals += clause.length - falsehoods;
    return falsehoods === 0 ? clause : clause.filter((lit) => lit !== FALSE);
  }

  private named(name: string, key: number | undefined, shape: number[]): Grid {
    if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
      throw new RangeError(`${name} cannot have the shape ${shape.join("×")}`);
    }
    const grid = this.names.add(new Grid(name, key, this.variables + 1, shape));
    this.reserve(grid.size);
    return grid;
  }

  private reserve(count: number): number {
    if (this.variables + count >= TRUE)
      throw new RangeError("a formula holds under 2^30 variables");
    this.variables += count;
    return this.variables - count + 1;
  }
}
