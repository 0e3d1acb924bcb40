import { closeSync, openSync, writeFileSync } from "../../../host/files.js";
import { pacer } from "../../../host/pacing.js";
import { sum } from "../../../support/numbers.js";
import { Stopped } from "../../../support/scoreboard.js";
import { type Dialect, DimacsWriter } from "../../cnf/dimacs-writer.js";
import { holds, type Lit, not, type Term, type Values } from "../../cnf/literal.js";
import type { ClauseList } from "../../cnf/sink.js";
import { falsified } from "../../cnf/stored-formula.js";

/** All that one call tells an external solver, which remembers nothing. */
export interface Query {
  readonly variables: number;
  readonly clauses: ClauseList;
  readonly clauseCount: number;
  readonly assumptions: readonly Lit[];
  /** The sum to minimise. Empty for a SAT solver. */
  readonly terms: readonly Term[];
}

/** Reading the clock costs more than writing a clause. */
const CLAUSES_PER_PAUSE = 1024;

export const softWeightOf = ({ terms }: Query): number => sum(terms.map(({ weight }) => weight));

export async function writeQuery(
  path: string,
  query: Query,
  dialect: Dialect,
  stop: AbortSignal,
): Promise<void> {
  const { variables, clauses, clauseCount, assumptions, terms } = query;
  const size = {
    variables,
    clauses: clauseCount + assumptions.length + terms.length,
    softWeight: softWeightOf(query),
  };
  const descriptor = openSync(path, "w");
  try {
    const writer = new DimacsWriter((chunk) => writeFileSync(descriptor, chunk), dialect, size);
    const pace = pacer();
    let written = 0;
    for (const clause of clauses) {
      writer.add(clause);
      if (++written % CLAUSES_PER_PAUSE !== 0) continue;
      await pace();
      if (stop.aborted) throw new Stopped();
    }
    for (const lit of assumptions) writer.add([lit]);
    for (const { lit, weight } of terms) writer.soft([not(lit)], weight);
    writer.flush();
  } finally {
    closeSync(descriptor);
  }
}

/** Variables that the solver left out read as false, here as in decoding. */
export const satisfies = (values: Values, { clauses, assumptions }: Query): boolean =>
  falsified(clauses.flat, values).length === 0 && assumptions.every((lit) => holds(values, lit));
