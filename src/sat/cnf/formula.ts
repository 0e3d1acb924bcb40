import { Families, type FamilySize } from "./families.js";
import { Grid, Names } from "./grid.js";
import type { Axis, Legend } from "./legend.js";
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
  /** @internal Set before the first variable, it learns the meaning of each. */
  legend: Legend | undefined;
  private readonly counts = { variables: 0, clauses: 0, literals: 0, softWeight: 0 };
  private readonly shares = new Families(this.counts);

  constructor(
    private readonly sink: ClauseSink = DISCARD,
    options: { readonly cardinality?: CardinalityMethod } = {},
  ) {
    this.cardinality = options.cardinality;
  }

  /** Hard and soft clauses count alike; `softWeight` is the total of the soft ones. */
  get size(): { variables: number; clauses: number; literals: number; softWeight: number } {
    return { ...this.counts };
  }

  /** The size by family, in order of first use. */
  get families(): FamilySize[] {
    return this.shares.sizes();
  }

  /**
   * The clauses and variables from here to the next call belong to this family. `equation` is its
   * number in a paper. A family may be resumed any number of times.
   */
  family(name: string, equation?: string | number): void {
    if (name === this.shares.current.name) return;
    this.shares.enter(name, equation);
    this.sink.family?.(this.shares.current);
  }

  /** @internal Runs `build` in a family, then resumes the one that it interrupted. */
  inFamily<T>(name: string, equation: string | number | undefined, build: () => T): T {
    const outer = this.shares.current;
    this.family(name, equation);
    const built = build();
    this.family(outer.name);
    return built;
  }

  /** Says what each index of the variables called `name` counts, for an annotated file. */
  describe(name: string, ...axes: Axis[]): void {
    this.legend?.describe(name, axes);
  }

  /**
   * An auxiliary variable, which a model cannot be asked for by name. An annotated file calls it
   * `name(...indices)`, or else after its family.
   */
  fresh(name?: string, ...indices: number[]): Lit {
    this.legend?.add({ family: this.shares.current.name, name, indices });
    return this.reserve(1) as Lit;
  }

  /** @internal For clauses that come with their own numbers. */
  reserveUpTo(variable: number): void {
    while (this.legend && this.counts.variables < variable) this.fresh();
    if (variable > this.counts.variables) this.reserve(variable - this.counts.variables);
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
      folded = [this.fresh("false")];
      this.add([-folded[0] as Lit]);
      this.counts.literals++;
    }
    if (!folded) return;
    this.counts.softWeight += weight * this.softScale;
    this.sink.soft(folded, weight * this.softScale, group);
  }

  /** Counts the clause and returns it without constants, or undefined if it always holds. */
  private fold(clause: readonly Lit[]): readonly Lit[] | undefined {
    const { counts } = this;
    const { variables } = counts;
    let falsehoods = 0;
    for (let at = 0; at < clause.length; at++) {
      const lit = clause[at];
      if (lit !== 0 && (lit | 0) === lit && lit <= variables && lit >= -variables) continue;
      if (lit === TRUE) return undefined;
      if (lit !== FALSE) throw new RangeError(`${lit} is not a literal of this formula`);
      falsehoods++;
    }
    counts.clauses++;
    counts.literals += clause.length - falsehoods;
    return falsehoods === 0 ? clause : clause.filter((lit) => lit !== FALSE);
  }

  private named(name: string, key: number | undefined, shape: number[]): Grid {
    if (!shape.every((length) => Number.isInteger(length) && length >= 0)) {
      throw new RangeError(`${name} cannot have the shape ${shape.join("×")}`);
    }
    const grid = this.names.add(new Grid(name, key, this.counts.variables + 1, shape));
    this.reserve(grid.size);
    this.legend?.add(grid);
    return grid;
  }

  private reserve(count: number): number {
    if (this.counts.variables + count >= TRUE)
      throw new RangeError("a formula holds under 2^30 variables");
    this.counts.variables += count;
    return this.counts.variables - count + 1;
  }
}
