import { ARRAY, checkArgument, expecting, NUMBER, shaped } from "../../support/arguments.js";
import type { Names } from "./grid.js";
import { holds, type Lit, type Values } from "./literal.js";
import { checkTerm, evaluateAll, type LogicTerm } from "./logic.js";

const VALUES = expecting(
  "the values of a model",
  (value) => ArrayBuffer.isView(value) || Array.isArray(value),
);

/** A solver's model, read through the formula's names. */
export class Assignment {
  constructor(
    readonly names: Names,
    private readonly values: Values,
  ) {
    checkArgument("Assignment", "names", names, shaped("a formula's names", { all: ARRAY }));
    checkArgument("Assignment", "values", values, VALUES);
  }

  isTrue(lit: Lit): boolean {
    if (typeof lit !== "number") checkArgument("model.isTrue", "lit", lit, NUMBER);
    return holds(this.values, lit);
  }

  /** The value of `name(...indices)`. */
  get(name: string, ...indices: number[]): boolean {
    return this.isTrue(this.names.grid(name).at(...indices));
  }

  /** The first position along the last axis where `name(...indices, ·)` is true, or -1. */
  firstTrue(name: string, ...indices: number[]): number {
    const lits = this.names.grid(name).row(...indices);
    return lits.findIndex((lit) => this.isTrue(lit));
  }

  /** The named variables that are true, such as `sits(2,0)`, in the order of their numbers. */
  trueNames(): string[] {
    return this.names.all.flatMap((grid) =>
      grid.all.filter((lit) => this.isTrue(lit)).flatMap((lit) => grid.nameOf(lit) ?? []),
    );
  }

  /** The truth of a name, literal or formula of logic-solver, or the number that its bits spell. */
  evaluate(term: LogicTerm): boolean;
  evaluate(term: { readonly bits: readonly LogicTerm[] }): number;
  evaluate(term: LogicTerm | { readonly bits: readonly LogicTerm[] }): boolean | number {
    const bits: LogicTerm[] | undefined = Object(term).bits;
    if (!bits) checkTerm("model.evaluate", term);
    const truths = evaluateAll(bits ?? [term as LogicTerm], (atom) =>
      typeof atom === "string" ? this.get(atom) : this.isTrue(atom as Lit),
    );
    return bits ? truths.reduceRight((value, bit) => 2 * value + Number(bit), 0) : truths[0];
  }
}
