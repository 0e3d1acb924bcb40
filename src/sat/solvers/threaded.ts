import { builtPath } from "../../host/built.js";
import { Worker } from "../../host/threads/thread.js";
import { OutOfMemory, Stopped } from "../../support/scoreboard.js";
import type { Lit } from "../cnf/literal.js";
import { ClauseList } from "../cnf/sink.js";
import type { EmbeddedSolver } from "./embedded.js";
import type { SatSolver, SolverFactory, Verdict } from "./solver.js";

export interface SolverRequest {
  /** Present on a solver's first call. */
  readonly start?: { readonly name: EmbeddedSolver; readonly seed: number };
  readonly clauses: Int32Array;
  readonly variables: number;
  readonly assumptions: readonly Lit[];
}

export type SolverReply =
  { readonly name: string; readonly verdict: Verdict } | { readonly outOfMemory: string };

/**
 * Embedded solvers, one at a time, in a thread that lasts until `stop` fires. They serve an
 * encoding that is an object in the caller's thread, which must not be blocked.
 */
export function threadedSolvers(
  name: EmbeddedSolver,
  seed: number,
  stop: AbortSignal,
): SolverFactory {
  const worker = new Worker(builtPath("src/sat/solvers/solver-thread.js"), { execArgv: [] });
  let waiting: { resolve(reply: SolverReply): void; reject(error: unknown): void } | undefined;
  worker.on("message", (reply: SolverReply) => waiting?.resolve(reply));
  worker.on("error", (error) => waiting?.reject(error));
  stop.addEventListener("abort", () => {
    waiting?.reject(new Stopped());
    void worker.terminate();
  });

  const ask = (request: SolverRequest): Promise<SolverReply> =>
    new Promise((resolve, reject) => {
      if (stop.aborted) throw new Stopped();
      waiting = { resolve, reject };
      worker.postMessage(request);
    });

  return async (): Promise<SatSolver> => {
    let start: SolverRequest["start"] = { name, seed };
    let pending = new ClauseList();
    const solver = {
      name: name as string,
      add: (clause: readonly Lit[]): void => pending.add(clause),
      async solve(variables: number, assumptions: readonly Lit[]): Promise<Verdict> {
        const request = { start, clauses: pending.flat, variables, assumptions };
        [start, pending] = [undefined, new ClauseList()];
        const reply = await ask(request);
        if ("outOfMemory" in reply) throw new OutOfMemory(reply.outOfMemory);
        solver.name = reply.name;
        return reply.verdict;
      },
      dispose(): void {},
    };
    return solver;
  };
}
