import { openService } from "../../host/threads/service.js";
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

/**
 * Embedded solvers, one at a time, in a thread that lasts until `stop` fires. They serve an
 * encoding that is an object in the caller's thread, which must not be blocked.
 */
export function threadedSolvers(
  name: EmbeddedSolver,
  seed: number,
  stop: AbortSignal,
  thread?: { readonly pooled: boolean },
): SolverFactory {
  const { ask } = openService<SolverRequest, SolverReply>(
    "src/sat/solvers/solver-thread.js",
    stop,
    thread,
  );
  return async (): Promise<SatSolver> => {
    let start: SolverRequest["start"] = { name, seed };
    let pending = new ClauseList();
    let counters: SolverCounters = {};
    const solver = {
      name: name as string,
      add: (clause: readonly Lit[]): void => pending.add(clause),
      async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
        const request = { start, clauses: pending.flat, variables, assumptions };
        [start, pending] = [undefined, new ClauseList()];
        const reply = await ask(request);
        solver.name = reply.name;
        counters = reply.counters;
        return reply.verdict;
      },
      counters: (): SolverCounters => counters,
      dispose(): void {},
    };
    return solver;
  };
}
