import type { Lit } from "../../sat/cnf/literal.js";
import { FALSE, TRUE } from "../../sat/cnf/literal.js";
import type { LiveFormula } from "../../sat/solvers/live-formula.js";
import type { Verdict } from "../../sat/solvers/solver.js";
import type { Scoreboard } from "../../support/scoreboard.js";

/** Writing a literal takes about as long as this many propagations. */
const LITERAL_WORK = 1;
const CALL_WORK = 500;

/**
 * What a formula has cost so far, in propagations. Time is shared out by this count and not by the
 * clock, so that a run on one thread repeats exactly.
 */
export const workOf = (live: LiveFormula): number =>
  (live.solver.counters?.().propagations ?? 0) +
  LITERAL_WORK * live.formula.size.literals +
  CALL_WORK * live.calls;

export const conflictsOf = (live: LiveFormula): number => live.solver.counters?.().conflicts ?? 0;

/** Undefined if the conflicts ran out. A solver that takes no budget goes on to the end. */
export async function solveWithin(
  live: LiveFormula,
  assumptions: readonly Lit[],
  conflicts: number,
): Promise<Verdict | undefined> {
  const { solver, formula } = live;
  if (!solver.solveWithin || assumptions.includes(FALSE)) return live.solve(assumptions);
  const real = assumptions.filter((lit) => lit !== TRUE);
  return live.timed(async () =>
    solver.solveWithin?.(formula.size.variables, real, Math.ceil(conflicts)),
  );
}

/** Adds one formula's growing counts to the totals of a run. */
export class Meter {
  private counted: Readonly<Record<string, number>> = {};

  constructor(private readonly board: Scoreboard<unknown>) {}

  /** `latest` are statistics that replace earlier ones. */
  record(
    live: LiveFormula,
    more: Readonly<Record<string, number>>,
    latest: Readonly<Record<string, number | string>> = {},
  ): void {
    const { statistics } = this.board;
    const counts = { ...more, solveSeconds: live.solveSeconds, ...live.solver.counters?.() };
    const totals = Object.entries(counts).map(([key, count]) => [
      key,
      Number(statistics[key] ?? 0) + count - (this.counted[key] ?? 0),
    ]);
    this.counted = counts;
    this.board.record({ ...latest, ...Object.fromEntries(totals) });
  }
}
