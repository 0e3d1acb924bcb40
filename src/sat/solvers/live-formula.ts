import { type CardinalityMethod, Formula } from "../cnf/formula.js";
import { FALSE, type Lit, not, type Term, TRUE, type Values } from "../cnf/literal.js";
import type { SatSolver, Verdict } from "./solver.js";

/** How many clauses pass between calls to `onGrowth`. */
const GROWTH_INTERVAL = 8192;

/** A formula that streams into a solver, and collects its soft clauses as terms to minimise. */
export class LiveFormula {
  readonly formula: Formula;
  /** A term per soft clause, true where the clause may be false. It only grows. */
  readonly penalties: Term[] = [];
  calls = 0;
  solveSeconds = 0;

  constructor(
    readonly solver: SatSolver,
    private readonly options: {
      readonly cardinality?: CardinalityMethod;
      /** Called now and then while clauses are added, and before each call. It may throw. */
      readonly onGrowth?: () => void;
    } = {},
  ) {
    let added = 0;
    const add = (clause: readonly Lit[]): void => {
      solver.add(clause);
      if (++added % GROWTH_INTERVAL === 0) options.onGrowth?.();
    };
    const soft = (clause: readonly Lit[], weight: number, group?: number): void => {
      const lit = clause.length === 1 ? not(clause[0]) : this.formula.fresh();
      if (clause.length > 1) add([...clause, lit]);
      this.penalties.push({ lit, weight, group });
    };
    this.formula = new Formula({ add, soft }, options);
  }

  async solve(assumptions: readonly Lit[] = []): Promise<Verdict> {
    if (assumptions.includes(FALSE)) return { satisfiable: false, core: [FALSE] };
    const real = assumptions.filter((lit) => lit !== TRUE);
    return this.timed(() => this.solver.solve(this.formula.size.variables, real));
  }

  async model(assumptions?: readonly Lit[]): Promise<Values | undefined> {
    const verdict = await this.solve(assumptions);
    return verdict.satisfiable ? verdict.values : undefined;
  }

  async timed<T>(call: () => Promise<T>): Promise<T> {
    this.calls++;
    this.options.onGrowth?.();
    const started = performance.now();
    try {
      return await call();
    } finally {
      this.solveSeconds += (performance.now() - started) / 1000;
    }
  }
}
