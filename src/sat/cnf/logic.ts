// Formulas of the logic-solver package. Each can state its own clauses, through `generateClauses`,
// so the package is not imported, and whichever copy of it the user has will do.

import { checkArgument, expecting } from "../../support/arguments.js";
import type { Formula } from "./formula.js";
import { FALSE, type Lit, not, TRUE } from "./literal.js";

/** What `Logic.or`, `Logic.exactlyOne` and the like return. */
export interface LogicFormula {
  readonly type?: string;
  generateClauses?(isTrue: boolean, termifier: never): unknown;
}

/** A name, negated by a leading `-`; a literal of the `Formula`; or a formula of logic-solver. */
export type LogicTerm = string | number | LogicFormula;

const isFormula = (term: unknown): term is LogicFormula =>
  typeof Object(term).generateClauses === "function";

const LOGIC_TERM = expecting(
  "a name, a literal or a formula of logic-solver",
  (term) =>
    isFormula(term) || Number.isInteger(term) || (typeof term === "string" && /[^-]/.test(term)),
);

export const checkTerm = (caller: string, term: unknown): void =>
  checkArgument(caller, "term", term, LOGIC_TERM);

/** A term without its negations, and whether it was negated an even number of times. */
type Signed = readonly [atom: LogicTerm, positive: boolean];

interface Clause {
  readonly terms: readonly Signed[];
}

function signed(term: LogicTerm, positive = true): Signed {
  if (typeof term === "string" && term.startsWith("-")) return signed(term.slice(1), !positive);
  if (term === "$T" || term === "$F") return [term === "$T" ? TRUE : FALSE, positive];
  if (typeof term !== "object" || term.type !== "not") return [term, positive];
  return signed((term as { operand: LogicTerm }).operand, !positive);
}

/** The two calls that logic-solver's formulas make to state their clauses. */
const TERMIFIER = {
  clause: (...terms: unknown[]): Clause => ({
    terms: (terms.flat(Infinity) as LogicTerm[]).map((term) => signed(term)),
  }),
  generate(isTrue: boolean, term: LogicTerm): Clause[] {
    const [atom, positive] = signed(term, isTrue);
    if (!isFormula(atom)) return [{ terms: [[atom, positive]] }];
    return [atom.generateClauses?.(positive, TERMIFIER as never)].flat() as Clause[];
  },
};

/** Writes such terms into one formula. A shared part gets one variable, however often it is used. */
export class LogicTranslator {
  /** A part is tied to its variable only in the directions needed (Plaisted and Greenbaum 1986). */
  private readonly parts = new WeakMap<LogicFormula, { lit: Lit; tied: Set<boolean> }>();
  /** Clauses to add, each with one more literal. A list, since long sums would overflow the stack. */
  private readonly pending: [guard: Lit, clauses: Clause[]][] = [];

  constructor(private readonly formula: Formula) {}

  state(isTrue: boolean, term: LogicTerm): void {
    this.pending.push([FALSE, TERMIFIER.generate(isTrue, term)]);
    this.drain();
  }

  /** A literal that is true exactly if the term is. */
  literalOf(term: LogicTerm): Lit {
    const [atom, positive] = signed(term);
    this.implying([atom, !positive]);
    const lit = this.implying([atom, positive]);
    this.drain();
    return lit;
  }

  private drain(): void {
    for (let next = this.pending.pop(); next; next = this.pending.pop()) {
      const [guard, clauses] = next;
      for (const { terms } of clauses) {
        this.formula.add([guard, ...terms.map((term) => this.implying(term))]);
      }
    }
  }

  /** A literal that can be true only if the term is. */
  private implying([atom, positive]: Signed): Lit {
    const { formula } = this;
    const withSign = (lit: Lit): Lit => (positive ? lit : not(lit));
    if (typeof atom === "number") return withSign(atom as Lit);
    if (typeof atom === "string") {
      const { names } = formula;
      return withSign(names.has(atom) ? names.grid(atom).at() : formula.variable(atom));
    }
    const part = this.parts.get(atom) ?? { lit: formula.fresh(atom.type), tied: new Set() };
    this.parts.set(atom, part);
    if (!part.tied.has(positive)) {
      part.tied.add(positive);
      this.pending.push([not(withSign(part.lit)), TERMIFIER.generate(positive, atom)]);
    }
    return withSign(part.lit);
  }
}

/** The truth of each term, given that of names and literals. The terms need not be in a formula. */
export function evaluateAll(
  terms: readonly LogicTerm[],
  isTrue: (atom: string | number) => boolean,
): boolean[] {
  const known = new Map<LogicFormula, boolean>();
  const holds = ([atom, positive]: Signed): boolean =>
    (typeof atom === "object" ? known.get(atom) : isTrue(atom)) === positive;
  const roots = terms.map((term) => signed(term));
  // A part is visited twice: to list its own parts, and to be judged once they are.
  const stack: [LogicTerm, Clause[]?][] = roots.map(([atom]) => [atom]);
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [atom, clauses] = next;
    if (typeof atom !== "object" || known.has(atom)) continue;
    if (clauses) {
      known.set(
        atom,
        clauses.every((clause) => clause.terms.some(holds)),
      );
      continue;
    }
    const stated = TERMIFIER.generate(true, atom);
    stack.push([atom, stated]);
    for (const [part] of stated.flatMap((clause) => clause.terms)) stack.push([part]);
  }
  return roots.map(holds);
}
