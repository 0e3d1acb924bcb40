import type { OwnRules } from "./options.js";

type Clauses = readonly (readonly number[])[];

/** Whether the clauses can all hold, given the truth of each fact. */
export function ownRulesHold<Statement>(
  { clauses, facts }: OwnRules<Statement>,
  isTrue: (fact: Statement) => boolean,
): boolean {
  const known = facts.map(([variable, fact]) => (isTrue(fact) ? variable : -variable));
  return satisfiable(clauses, new Set(known));
}

/**
 * Plain backtracking, so that the check owes nothing to the solvers. What the facts leave open are
 * the variables of counters and connectives, which unit clauses or "all false" nearly always settle.
 */
function satisfiable(clauses: Clauses, assumed: ReadonlySet<number>): boolean {
  let open = clauses;
  for (let units = assumed; units.size > 0; ) {
    const now = units;
    if ([...now].some((lit) => now.has(-lit))) return false;
    open = open
      .filter((clause) => !clause.some((lit) => now.has(lit)))
      .map((clause) => clause.filter((lit) => !now.has(-lit)));
    units = new Set(open.filter((clause) => clause.length === 1).flat());
  }
  if (open.some((clause) => clause.length === 0)) return false;
  const positive = open.find((clause) => clause.every((lit) => lit > 0));
  return !positive || [positive[0], -positive[0]].some((lit) => satisfiable(open, new Set([lit])));
}
