import {
  checkArgument,
  describeValue,
  expecting,
  FUNCTION,
  NUMBER,
  OBJECT,
  optional,
  shaped,
  TEXT,
} from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { choice } from "../../support/option-table.js";
import { Families, type FamilySize } from "./families.js";
import { Grid, Names } from "./grid.js";
import type { Axis, Legend } from "./legend.js";
import { FALSE, type Lit, TRUE } from "./literal.js";
import { checkTerm, type LogicTerm, LogicTranslator } from "./logic.js";
import { type ClauseSink, DISCARD, SINK } from "./sink.js";

export const CARDINALITY_METHODS = ["totalizer", "sequential", "adder"] as const;

export type CardinalityMethod = (typeof CARDINALITY_METHODS)[number];

export const FORMULA = shaped("a Formula", { add: FUNCTION, fresh: FUNCTION });
export const METHOD = choice(CARDINALITY_METHODS, "");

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
  /** @internal Lists of assumptions that share out the search, for an iCNF file. */
  readonly cubes: Lit[][] = [];
  private logic: LogicTranslator | undefined;
  private readonly counts = { variables: 0, clauses: 0, literals: 0, softWeight: 0 };
  private readonly shares = new Families(this.counts);

  constructor(
    private readonly sink: ClauseSink = DISCARD,
    options: { readonly cardinality?: CardinalityMethod } = {},
  ) {
    checkArgument("Formula", "sink", sink, SINK);
    checkArgument("Formula", "options", options, OBJECT);
    checkArgument("Formula", "cardinality", options.cardinality, optional(METHOD));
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
    if (typeof name !== "string") checkArgument("formula.family", "name", name, TEXT);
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
    if (!Array.isArray(clause)) checkArgument("formula.add", "clause", clause, CLAUSE);
    // biome-ignore lint/complexity/noArguments: a rest parameter would cost an array per clause
    if (arguments.length === 2) throw new InputError("formula.add: it takes one array of literals");
    const folded = this.fold(clause);
    if (folded) this.sink.add(folded);
  }

  /**
   * Falsifying the clause costs `weight`. A weight of 0 adds nothing. Where treesat itself
   * sums the weights, it sums each `group` first.
   */
  soft(clause: readonly Lit[], weight = 1, group?: number): void {
    if (!Array.isArray(clause)) checkArgument("formula.soft", "clause", clause, CLAUSE);
    if (typeof weight !== "number") checkArgument("formula.soft", "weight", weight, NUMBER);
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

  /** Demands names, literals or formulas of logic-solver. A new name becomes a variable. */
  require(...terms: readonly (LogicTerm | readonly LogicTerm[])[]): void {
    for (const term of terms.flat()) this.translator("require", term).state(true, term);
  }

  /** Demands that each is false. */
  forbid(...terms: readonly (LogicTerm | readonly LogicTerm[])[]): void {
    for (const term of terms.flat()) this.translator("forbid", term).state(false, term);
  }

  /** A literal that is true exactly if the term is, for a clause or a sum. */
  literalOf(term: LogicTerm): Lit {
    return this.translator("literalOf", term).literalOf(term);
  }

  private translator(method: string, term: LogicTerm): LogicTranslator {
    checkTerm(`formula.${method}`, term);
    const isVariable = typeof term === "number" && Math.abs(term) !== TRUE;
    if (isVariable && (term === 0 || Math.abs(term) > this.counts.variables))
      throw this.stray(term);
    this.logic ??= new LogicTranslator(this);
    return this.logic;
  }

  private stray(lit: unknown): RangeError {
    return new RangeError(
      `${describeValue(lit)} is not a literal of this formula, which has ${this.counts.variables} variables`,
    );
  }

  /**
   * Counts the clause and returns it without constants and repeats, or undefined if it always
   * holds. The competitions' rules forbid repeated and opposite literals.
   */
  private fold(clause: readonly Lit[]): readonly Lit[] | undefined {
    const { counts } = this;
    const { variables } = counts;
    let isPlain = true;
    // A bit for each variable modulo 32: only where one is set twice can a variable repeat.
    let seen = 0;
    let seenTwice = 0;
    for (let at = 0; at < clause.length; at++) {
      const lit = clause[at];
      if (lit !== 0 && (lit | 0) === lit && lit <= variables && lit >= -variables) {
        const bit = 1 << (lit < 0 ? -lit : lit);
        seenTwice |= seen & bit;
        seen |= bit;
      } else if (lit === TRUE) return undefined;
      else if (lit === FALSE) isPlain = false;
      else throw this.stray(lit);
    }
    let folded: readonly Lit[] = isPlain ? clause : clause.filter((lit) => lit !== FALSE);
    if (seenTwice !== 0 && mayRepeatVariable(folded)) {
      const distinct = new Set(folded);
      if (folded.some((lit) => distinct.has(-lit as Lit))) return undefined;
      folded = [...distinct];
    }
    counts.clauses++;
    counts.literals += folded.length;
    return folded;
  }

  private named(name: string, key: number | undefined, shape: number[]): Grid {
    checkArgument("formula.grid", "name", name, TEXT);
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

/** Anything else would pass for the empty clause, and so prove a falsehood. */
const CLAUSE = expecting(
  "an array of literals",
  (value) => Array.isArray(value) || ArrayBuffer.isView(value),
);

const MOST_COMPARED_IN_PAIRS = 24;

/** Exact for a short clause. The rest of a long one is cleared only if it ascends, as most do. */
function mayRepeatVariable(clause: readonly Lit[]): boolean {
  let largest = 0;
  for (let at = 0; at < clause.length; at++) {
    const variable = Math.abs(clause[at]);
    if (variable > largest) largest = variable;
    else if (at > MOST_COMPARED_IN_PAIRS) return true;
    else {
      for (let earlier = 0; earlier < at; earlier++) {
        if (Math.abs(clause[earlier]) === variable) return true;
      }
    }
  }
  return false;
}
