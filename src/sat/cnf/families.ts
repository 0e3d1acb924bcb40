export interface FormulaSize {
  readonly variables: number;
  readonly clauses: number;
  readonly literals: number;
}

/** The clauses that state one rule, such as "each node has one test". */
export interface Family {
  readonly name: string;
  /** Its number in the encoding's paper, such as `3` or `8-10`. */
  readonly equation?: string;
}

/** `variables` are those that were allocated while the family was the current one. */
export interface FamilySize extends Family, FormulaSize {}

interface Tally extends Family {
  variables: number;
  clauses: number;
  literals: number;
}

/** The family of whatever is added before the first call to `Formula.family`. */
export const NO_FAMILY = "other";

/** Shares out a formula's running totals. It works when the family changes, never per clause. */
export class Families {
  private readonly tallies = new Map<string, Tally>();
  private tally = this.tallyOf(NO_FAMILY, undefined);
  /** How much of the totals has been shared out. */
  private readonly settled = { variables: 0, clauses: 0, literals: 0 };

  constructor(private readonly totals: FormulaSize) {}

  get current(): Family {
    return this.tally;
  }

  enter(name: string, equation: string | number | undefined): void {
    this.settle();
    this.tally = this.tallyOf(name, equation);
  }

  /** In order of first use, without the empty ones. */
  sizes(): FamilySize[] {
    this.settle();
    return [...this.tallies.values()]
      .filter(({ variables, clauses }) => variables + clauses > 0)
      .map((tally) => ({ ...tally }));
  }

  private settle(): void {
    const { tally, totals, settled } = this;
    tally.variables += totals.variables - settled.variables;
    tally.clauses += totals.clauses - settled.clauses;
    tally.literals += totals.literals - settled.literals;
    settled.variables = totals.variables;
    settled.clauses = totals.clauses;
    settled.literals = totals.literals;
  }

  private tallyOf(name: string, equation: string | number | undefined): Tally {
    let tally = this.tallies.get(name);
    if (!tally) {
      const cited = equation === undefined ? {} : { equation: String(equation) };
      tally = { name, ...cited, variables: 0, clauses: 0, literals: 0 };
      this.tallies.set(name, tally);
    }
    return tally;
  }
}
