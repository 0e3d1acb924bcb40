import { OutOfMemory } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import { ClauseList } from "../cnf/sink.js";
import { addCounters, type SolverCounters } from "./counters.js";
import type { SatSolver, SolverFactory, Verdict } from "./solver.js";

/** Past this, MiniSat's heap leaves too little room for learned clauses. */
const MOST_MINISAT_WORDS = 16e6;

/** MiniSat, which is quicker on short calls, until its heap would not do; then CaDiCaL. */
export class AutoSolver implements SatSolver {
  /** Every clause so far, until CaDiCaL has taken over. */
  private log: ClauseList | undefined = new ClauseList();
  private words = 0;
  private miniSatWork: SolverCounters = {};

  /** `current` is undefined from when MiniSat is given up until the next call to `solve`. */
  constructor(
    private current: SatSolver | undefined,
    private readonly cadical: SolverFactory,
  ) {}

  get name(): string {
    return this.current?.name ?? "cadical";
  }

  add(clause: readonly Lit[]): void {
    this.log?.add(clause);
    this.words += clause.length + 1;
    if (this.log && this.words > MOST_MINISAT_WORDS) this.dropMiniSat();
    try {
      this.current?.add(clause);
    } catch (error) {
      this.abandonMiniSat(error);
    }
  }

  solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
    return this.ask((solver) => solver.solve(variables, assumptions));
  }

  solveWithin(
    variables: number,
    assumptions: readonly Lit[],
    conflicts: number,
  ): Promise<Verdict | undefined> {
    return this.ask(async (solver) => solver.solveWithin?.(variables, assumptions, conflicts));
  }

  counters(): SolverCounters {
    return addCounters(this.miniSatWork, this.current?.counters?.() ?? {});
  }

  dispose(): void {
    this.current?.dispose();
  }

  private async ask<T>(call: (solver: SatSolver) => Promise<T>): Promise<T> {
    if (!this.current) {
      this.current = await this.cadical();
      for (const clause of this.log ?? []) this.current.add(clause);
      this.log = undefined;
    }
    try {
      return await call(this.current);
    } catch (error) {
      this.abandonMiniSat(error);
      return this.ask(call);
    }
  }

  private abandonMiniSat(error: unknown): void {
    if (!(error instanceof OutOfMemory && this.log)) throw error;
    this.dropMiniSat();
  }

  private dropMiniSat(): void {
    if (this.current) this.miniSatWork = this.counters();
    this.current = undefined;
  }
}
