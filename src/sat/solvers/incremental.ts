import { checkArgument, expecting, listOf } from "../../support/arguments.js";
import { InputError } from "../../support/errors.js";
import { range } from "../../support/numbers.js";
import { checkOptions, type OptionSpec, toggle } from "../../support/option-table.js";
import { Stopped } from "../../support/scoreboard.js";
import { Assignment } from "../cnf/assignment.js";
import { type CardinalityMethod, Formula, METHOD } from "../cnf/formula.js";
import { Grid } from "../cnf/grid.js";
import { FALSE, holds, type Lit, not, TRUE, type Values } from "../cnf/literal.js";
import type { LogicTerm } from "../cnf/logic.js";
import { type Snapshot, StoredFormula } from "../cnf/stored-formula.js";
import { addCounters, type SolverCounters } from "./counters.js";
import { Deadline, LIMIT_OPTIONS, type Limits, type StopReason } from "./deadline.js";
import { minimise } from "./minimise.js";
import { SESSION_OPTIONS, Session, type SessionOptions } from "./session.js";
import type { Verdict } from "./solver.js";

export interface SolverOptions extends SessionOptions {
  readonly cardinality?: CardinalityMethod;
}

interface CallOptions<Assumption> extends Limits {
  /** Literals, names or formulas of logic-solver that must hold, in this call only. */
  readonly assumptions?: readonly Assumption[];
}

export type SatResult<Assumption = Lit> =
  | { readonly status: "satisfiable"; readonly model: Assignment }
  /** `core` holds assumptions that cannot all be true. */
  | { readonly status: "unsatisfiable"; readonly core: readonly Assumption[] }
  | { readonly status: "unknown"; readonly reason: StopReason };

interface Costed {
  readonly model: Assignment;
  /** The weight of the soft clauses that the model falsifies. */
  readonly cost: number;
}

interface Unproven {
  readonly lowerBound: number;
  readonly reason: StopReason | "incomplete";
}

export type MaxSatResult =
  | ({ readonly status: "optimum" } & Costed)
  | ({ readonly status: "satisfiable" } & Costed & Unproven)
  | { readonly status: "unsatisfiable" }
  | ({ readonly status: "unknown" } & Unproven);

const LIST = listOf(expecting("a literal, a name or a formula", (item) => item !== undefined));

/** Those that keep a thread between calls, oldest first. */
const resting = new Set<Solver>();
/** Beyond this many, the oldest gives up its thread, and what it had learned. */
const MOST_RESTING = 8;

/**
 * A formula that can be solved, again and again as it grows. The work is done in a thread or
 * another process, and every model is checked against the clauses.
 */
export class Solver extends Formula {
  private readonly stored: StoredFormula;
  private readonly options: SolverOptions;
  private session: Session | undefined;
  private earlierWork: SolverCounters = {};
  /** Calls of `solve` share the session, so they take turns. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(options: SolverOptions = {}) {
    checkOptions({ ...SESSION_OPTIONS, cardinality: METHOD }, options);
    const stored = new StoredFormula();
    super(stored, options);
    this.stored = stored;
    this.options = options;
  }

  /** The work of all calls so far, as far as the solver reveals it. */
  get counters(): SolverCounters {
    return addCounters(this.earlierWork, this.session?.solver.counters?.() ?? {});
  }

  /** Looks for a model of the hard clauses. With `minimalCore`, no member of a core is spare. */
  async solve<Assumption extends LogicTerm = Lit>(
    options: CallOptions<Assumption> & { readonly minimalCore?: boolean } = {},
  ): Promise<SatResult<Assumption>> {
    const lits = this.assumed("solve", options, { minimalCore: toggle("") });
    const given = [...(options.assumptions ?? [])];
    const snapshot = this.snapshot();
    const call = this.turn.then(() => this.decide(snapshot, lits, options));
    this.turn = call.catch(() => {});
    const verdict = await call;
    if (typeof verdict === "string") return { status: "unknown", reason: verdict };
    if (verdict.satisfiable) return { status: "satisfiable", model: this.modelOf(verdict.values) };
    const core = new Set(verdict.core);
    return { status: "unsatisfiable", core: given.filter((_, at) => core.delete(lits[at])) };
  }

  /** Looks for a model of the hard clauses that falsifies the least weight of soft ones. */
  async minimise(
    options: CallOptions<LogicTerm> & { readonly onModel?: (found: Costed) => void } = {},
  ): Promise<MaxSatResult> {
    const lits = this.assumed("minimise", options, {}, "onModel");
    const deadline = new Deadline(options);
    const { best, lowerBound, reason, counters } = await minimise(
      this.snapshot(),
      lits,
      this.options,
      deadline,
      (values, cost) => options.onModel?.({ model: this.modelOf(values), cost }),
    ).finally(() => deadline.end());
    this.earlierWork = addCounters(this.earlierWork, counters);
    if (!best)
      return reason ? { status: "unknown", lowerBound, reason } : { status: "unsatisfiable" };
    const found = { model: this.modelOf(best.values), cost: best.cost };
    return reason
      ? { status: "satisfiable", ...found, lowerBound, reason }
      : { status: "optimum", ...found };
  }

  /**
   * Every model of the hard clauses, once for each way to set the variables of `project`: by
   * default the named ones, or all if none has a name. The list ends only when it is complete, so
   * a time limit or `signal` throws. The solver itself is left as it was.
   */
  async *models(
    options: CallOptions<LogicTerm> & { readonly project?: readonly (LogicTerm | Grid)[] } = {},
  ): AsyncGenerator<Assignment, void> {
    const lits = this.assumed("models", options, {}, "project");
    const shown = this.projection(options.project);
    const snapshot = this.snapshot();
    const session = await Session.open(this.options);
    const deadline = new Deadline(options);
    try {
      for (;;) {
        const verdict = await session.within(deadline.signal, () => ask(session, snapshot, lits));
        if (!verdict.satisfiable) return;
        const { values } = verdict;
        yield this.modelOf(values);
        session.solver.add(shown.map((lit) => (holds(values, lit) ? not(lit) : lit)));
      }
    } catch (error) {
      throw error instanceof Stopped ? deadline.signal.reason : error;
    } finally {
      deadline.end();
      this.retire(session);
    }
  }

  /** Frees the solver's thread once its calls are over. The clauses stay, for any later call. */
  dispose(): void {
    this.turn = this.turn.then(() => this.release());
  }

  private async decide(
    snapshot: Snapshot,
    lits: readonly Lit[],
    options: Limits & { readonly minimalCore?: boolean },
  ): Promise<Verdict | StopReason> {
    resting.delete(this);
    const session = this.session ?? (await Session.open(this.options));
    this.session = session;
    const deadline = new Deadline(options);
    try {
      return await session.within(deadline.signal, async () => {
        const verdict = await ask(session, snapshot, lits);
        if (verdict.satisfiable || !options.minimalCore) return verdict;
        return { satisfiable: false, core: await minimalCore(session, snapshot, verdict.core) };
      });
    } catch (error) {
      return deadline.reasonFor(error);
    } finally {
      deadline.end();
      if (session.isOver) this.release();
      else resting.add(this);
      if (resting.size > MOST_RESTING) [...resting][0].release();
    }
  }

  private release(): void {
    resting.delete(this);
    if (this.session) this.retire(this.session);
    this.session = undefined;
  }

  private retire(session: Session): void {
    this.earlierWork = addCounters(this.earlierWork, session.solver.counters?.() ?? {});
    session.close();
  }

  private assumed(
    method: string,
    options: CallOptions<LogicTerm>,
    table: Readonly<Record<string, OptionSpec>>,
    ...others: string[]
  ): Lit[] {
    if (Array.isArray(options)) {
      throw new InputError(
        `solver.${method}: assumptions go in an object, as { assumptions: [...] }`,
      );
    }
    checkOptions({ ...LIMIT_OPTIONS, ...table }, options, ["assumptions", "signal", ...others]);
    const { assumptions = [] } = options;
    checkArgument(`solver.${method}`, "assumptions", assumptions, LIST);
    return assumptions.map((term) => this.literalOf(term));
  }

  private projection(project: readonly (LogicTerm | Grid)[] | undefined): Lit[] {
    const { names, size } = this;
    if (!project && names.all.length === 0)
      return range(size.variables).map((at) => (at + 1) as Lit);
    checkArgument("solver.models", "project", project ?? [], LIST);
    const lits = (project ?? names.all).flatMap((item) => {
      if (item instanceof Grid) return item.all;
      if (typeof item !== "string") return this.literalOf(item);
      const grids = names.all.filter(({ name }) => name === item);
      if (grids.length === 0)
        throw new InputError(`solver.models: no variables are named "${item}"`);
      return grids.flatMap((grid) => grid.all);
    });
    return [...new Set(lits.map((lit) => Math.abs(lit) as Lit))].filter((lit) => lit !== TRUE);
  }

  private snapshot(): Snapshot {
    return this.stored.snapshot(this.size.variables);
  }

  private modelOf(values: Values): Assignment {
    return new Assignment(this.names, values);
  }
}

async function ask(session: Session, snapshot: Snapshot, lits: readonly Lit[]): Promise<Verdict> {
  if (lits.includes(FALSE)) return { satisfiable: false, core: [FALSE] };
  return session.solve(
    snapshot,
    [...new Set(lits)].filter((lit) => lit !== TRUE),
  );
}

/** Leaves out each member in turn. If the rest still fail, their own core takes over. */
async function minimalCore(
  session: Session,
  snapshot: Snapshot,
  core: readonly Lit[],
): Promise<readonly Lit[]> {
  let smallest = core;
  for (const lit of core) {
    if (!smallest.includes(lit)) continue;
    const verdict = await ask(
      session,
      snapshot,
      smallest.filter((other) => other !== lit),
    );
    if (!verdict.satisfiable) smallest = verdict.core;
  }
  return smallest;
}
