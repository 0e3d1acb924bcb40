import { OutOfMemory } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import { ClauseList } from "../cnf/sink.js";
import type { SatSolver, SolverFactory, Verdict } from "./solver.js";

/** Past this, MiniSat's heap leaves too little room for learned clauses. */
const MOST_MINISAT_WORDS = 16e6;

/** MiniSat, which is quicker on short calls, until its heap would not do; then CaDiCaL. */
export class AutoSolver implements SatSolver {
  /** Every clause so far, until CaDiCaL has taken over. */
  private log: ClauseList | undefined = new ClauseList();
  private words = 0;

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
    if (this.log && this.words > MOST_MINISAT_WORDS) this.current = undefined;
    try {
      this.current?.add(clause);
    } catch (error) {
      this.abandonMiniSat(error);
    }
  }

  async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
    if (!this.current) {
      this.current = await this.cadical();
      for (const clause of this.log ?? []) this.current.add(clause);
      this.log = undefined;
    }
    try {
      return await this.current.solve(variables, assumptions);
    } catch (error) {
      this.abandonMiniSat(error);
      return this.solve(variables, assumptions);
    }
  }

  dispose(): void {
    this.current?.dispose();
  }

  private abandonMiniSat(error: unknown): void {
    if (!(error instanceof OutOfMemory && this.log)) throw error;
    this.current = undefined;
  }
}
