// The entry point of the thread behind `threadedSolvers`.
import { parentPort } from "../../host/threads/thread.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import { ClauseList } from "../cnf/sink.js";
import { embeddedSolver } from "./embedded.js";
import type { SatSolver } from "./solver.js";
import type { SolverReply, SolverRequest } from "./threaded.js";

let solver: SatSolver | undefined;

async function answer({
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
  try {
    for (const clause of ClauseList.of(clauses)) solver.add(clause);
    const verdict = await solver.solve(variables, assumptions);
    return { name: solver.name, verdict };
  } catch (error) {
    if (error instanceof OutOfMemory) return { outOfMemory: error.message };
    throw error;
  }
}

parentPort?.on("message", async (request) => parentPort?.postMessage(await answer(request)));
