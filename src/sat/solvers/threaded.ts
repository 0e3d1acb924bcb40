import { openService, type Service } from "../../host/threads/service.js";
import type { Lit } from "../cnf/literal.js";
import { ClauseList } from "../cnf/sink.js";
import type { SolverCounters } from "./counters.js";
import type { EmbeddedSolver } from "./embedded.js";
import type { SatSolver, SolverFactory, Verdict } from "./solver.js";

export interface SolverRequest {
  /** Present on a solver's first call. */
  readonly start?: { readonly name: EmbeddedSolver; readonly seed: number };
  readonly clauses: Int32Array;
  readonly variables: number;
  readonly assumptions: readonly Lit[];
}

export interface SolverReply {
  readonly name: string;
  readonly verdict: Verdict;
  readonly counters: SolverCounters;
}

export type SolverThread = Service<SolverRequest, SolverReply>;

/** A thread for one embedded solver at a time, which lasts until `stop` fires. */
export const openSolverThread = (stop: AbortSignal, how?: { pooled: boolean }): SolverThread =>
  openService("src/sat/solvers/solver-thread.js", stop, how);

/** They serve an encoding that is an object in the caller's thread, which must not be blocked. */
export function threadedSolvers(
  name: EmbeddedSolver,
  seed: number,
  stop: AbortSignal,
): SolverFactory {
  const thread = openSolverThread(stop);
  return async () => solverIn(thread, name, seed);
}

/** A new solver, which takes the place of the thread's last one. */
export function solverIn(thread: SolverThread, name: EmbeddedSolver, seed: number): SatSolver {
  let start: SolverRequest["start"] = { name, seed };
  let pending = new ClauseList();
  let counters: SolverCounters = {};
  const solver = {
    name: name as string,
    add: (clause: readonly Lit[]): void => pending.add(clause),
    async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
      const request = { start, clauses: pending.flat, variables, assumptions };
      [start, pending] = [undefined, new ClauseList()];
      const reply = await thread.ask(request);
      [solver.name, counters] = [reply.name, reply.counters];
      return reply.verdict;
    },
    counters: (): SolverCounters => counters,
    dispose(): void {},
  };
  return solver;
}
