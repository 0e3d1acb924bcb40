import { pacer } from "../../host/pacing.js";
import { VerificationError } from "../../support/errors.js";
import { choice, type OptionTable, text, wholeNumber } from "../../support/option-table.js";
import { Stopped } from "../../support/scoreboard.js";
import { holds, type Lit, type Values } from "../cnf/literal.js";
import { clausesIn } from "../cnf/sink.js";
import { falsified, type Snapshot } from "../cnf/stored-formula.js";
import { MAXSAT_ALGORITHMS } from "./algorithms.js";
import { chooseSolver, type SolverRequest } from "./choice.js";
import type { SatSolver, Verdict } from "./solver.js";
import { openSolverThread, type SolverThread, solverIn } from "./threaded.js";

export interface SessionOptions extends SolverRequest {
  /** For the embedded CaDiCaL. */
  readonly seed?: number;
}

export const SESSION_OPTIONS: OptionTable<SessionOptions> = {
  solver: text(
    "NAME",
    "an embedded solver or a preset, as `treesat solvers` lists (default: cadical)",
  ),
  solverCommand: {
    ...text("COMMAND", "any other solver, with {cnf}, {wcnf} or {wcnf2022} for the formula"),
    expects: "text or an array of texts",
    accepts: (value) => [value].flat().every((word) => typeof word === "string"),
  },
  maxsat: choice(MAXSAT_ALGORITHMS, "how a SAT solver minimises (default: oll if it is embedded)"),
  seed: wholeNumber("N", 0, "seed for the embedded CaDiCaL (default: 0)"),
};

interface Lease {
  readonly thread: SolverThread;
  readonly controller: AbortController;
}

/** Starting a thread takes longer than solving a small formula, so one is kept for the next. */
let spare: Lease | undefined;
/** A solver's heap never shrinks, so a thread is kept only after light work. */
const MOST_SPARE = { words: 1e6, conflicts: 1e5 };
const CLAUSES_PER_PAUSE = 4096;

/** A solver, in a thread or another process, that is given stored clauses as they are needed. */
export class Session {
  private fedWords = 0;

  private constructor(
    readonly solver: SatSolver,
    private readonly controller: AbortController,
    private readonly thread?: SolverThread,
  ) {}

  static async open(options: SessionOptions): Promise<Session> {
    const { solverCommand, solver = solverCommand === undefined ? "cadical" : undefined } = options;
    const chosen = await chooseSolver({ ...options, solver });
    let controller = new AbortController();
    if (chosen.kind === "external") {
      return new Session(await chosen.factory(controller.signal)(), controller);
    }
    controller = spare?.controller ?? controller;
    const thread = spare?.thread ?? openSolverThread(controller.signal, { pooled: false });
    spare = undefined;
    return new Session(solverIn(thread, chosen.name, options.seed ?? 0), controller, thread);
  }

  get isEmbedded(): boolean {
    return this.thread !== undefined;
  }

  /** After a stop or a failure, the session is of no further use. */
  get isOver(): boolean {
    return this.controller.signal.aborted;
  }

  /** Runs `work`, which `stop` interrupts by ending the solver. */
  async within<T>(stop: AbortSignal, work: () => Promise<T>): Promise<T> {
    const end = (): void => this.controller.abort();
    if (stop.aborted) throw new Stopped();
    stop.addEventListener("abort", end);
    try {
      return await work();
    } catch (error) {
      end();
      throw error;
    } finally {
      stop.removeEventListener("abort", end);
    }
  }

  /** Passes on the hard clauses that are new since the last snapshot. */
  async feed({ hard }: Snapshot): Promise<void> {
    await this.paced(hard.subarray(this.fedWords), (clause) => this.solver.add(clause));
    this.fedWords = hard.length;
  }

  async paced(flat: Int32Array, take: (clause: Lit[], position: number) => void): Promise<void> {
    const pace = pacer();
    let position = 0;
    for (const clause of clausesIn(flat)) {
      take(clause, position++);
      if (position % CLAUSES_PER_PAUSE !== 0) continue;
      await pace();
      if (this.isOver) throw new Stopped();
    }
  }

  /** A model that it gives has been checked. */
  async solve(snapshot: Snapshot, assumptions: readonly Lit[]): Promise<Verdict> {
    await this.feed(snapshot);
    const verdict = await this.solver.solve(snapshot.variables, assumptions);
    if (verdict.satisfiable) checkValues(snapshot, assumptions, verdict.values);
    return verdict;
  }

  close(): void {
    const { thread, controller } = this;
    const conflicts = this.solver.counters?.().conflicts ?? 0;
    const light = this.fedWords <= MOST_SPARE.words && conflicts <= MOST_SPARE.conflicts;
    if (thread && light && !spare && !this.isOver) spare = { thread, controller };
    else controller.abort();
  }
}

export function checkValues({ hard }: Snapshot, assumptions: readonly Lit[], values: Values): void {
  if (falsified(hard, values).length > 0 || !assumptions.every((lit) => holds(values, lit))) {
    throw new VerificationError("the solver gave a model that breaks a clause");
  }
}
