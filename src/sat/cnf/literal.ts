import { checkArgument, NUMBER } from "../../support/arguments.js";

/** A variable or its negation, numbered as in DIMACS. */
export type Lit = number & { readonly brand: "Lit" };

export function not(lit: Lit): Lit {
  if (typeof lit !== "number") checkArgument("not", "lit", lit, NUMBER);
  return -lit as Lit;
}

/** Constants that a formula folds away, so an encoding needs no special cases at its edges. */
export const TRUE = (2 ** 30 - 1) as Lit;
export const FALSE = not(TRUE);

/** A literal that adds `weight`, a positive whole number, to a sum when it is true. */
export interface Term {
  readonly lit: Lit;
  readonly weight: number;
  /** Terms of one group get a subtotal, about which a solver can learn. */
  readonly group?: number;
}

/** Per variable, 1 if it is true. Position 0 is unused, and absent variables are false. */
export type Values = Uint8Array;

export const holds = (values: Values, lit: Lit): boolean =>
  lit === TRUE || (lit > 0 ? values[lit] === 1 : lit !== FALSE && values[-lit] !== 1);

export const weightOf = (values: Values, terms: readonly Term[]): number =>
  terms.reduce((total, { lit, weight }) => (holds(values, lit) ? total + weight : total), 0);
