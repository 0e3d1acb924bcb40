// The service behind `threadedSolvers`.
import { clausesIn } from "../cnf/sink.js";
import { embeddedSolver } from "./embedded.js";
import type { SatSolver } from "./solver.js";
import type { SolverReply, SolverRequest } from "./threaded.js";

let solver: SatSolver | undefined;

export async function answer({
  start,
  clauses,
  variables,
  assumptions,
}: SolverRequest): Promise<SolverReply> {
  if (start) {
    solver?.dispose();
    solver = await embeddedSolver(start.name, start.seed);
  }
  if (!solver) throw new Error("a solver's first request must start it");
  for (const clause of clausesIn(clauses)) solver.add(clause);
  const verdict = await solver.solve(variables, assumptions);
  return { name: solver.name, verdict, counters: solver.counters?.() ?? {} };
}
