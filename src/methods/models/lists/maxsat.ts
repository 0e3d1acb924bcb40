import { pacer } from "../../../host/pacing.js";
import { Assignment } from "../../../sat/cnf/assignment.js";
import type { MaxSatAlgorithm } from "../../../sat/solvers/algorithms.js";
import { chooseSolver } from "../../../sat/solvers/choice.js";
import { type EmbeddedSolver, embeddedSolver } from "../../../sat/solvers/embedded.js";
import { LiveFormula } from "../../../sat/solvers/live-formula.js";
import { GrowingSum, minimiser } from "../../../sat/solvers/maxsat.js";
import type { SatSolver } from "../../../sat/solvers/solver.js";
import type { Job } from "../../../support/job.js";
import { OutOfMemory, type Scoreboard } from "../../../support/scoreboard.js";
import type { ModelRun } from "../run.js";
import type { SolverOptions } from "./options.js";
import { type ListProblem, loadForm, type Subject } from "./problem.js";
import { type ListTask, longestList, type RankList, tidied } from "./task.js";

interface Settings {
  readonly subject: Subject;
  readonly task: ListTask;
  readonly algorithm: MaxSatAlgorithm;
  readonly memoryBytes: number;
}

const BYTES_PER_LITERAL = 32;

/** Starts from the heuristics' list, and lets a solver improve it and prove the optimum. */
export async function solveByMaxSat(
  run: ModelRun<RankList>,
  problem: ListProblem<unknown>,
  options: SolverOptions & { readonly seed?: number },
): Promise<void> {
  const { solver: name = "auto", solverCommand, seed = 0 } = options;
  const hasCores = solverCommand === undefined && (name === "auto" || name === "cadical");
  const maxsat = options.maxsat ?? (hasCores ? "oll" : undefined);
  const solver = await chooseSolver({ ...options, maxsat });
  const algorithm = maxsat ?? "linear";
  const { subject, task, scale } = problem;
  const settings: Settings = { subject, task, algorithm, memoryBytes: run.memoryBytes };
  run.board.record({ engine: "sat", solver: solver.name });
  await problem.warmStart(run);
  await run.perform(
    solver.kind === "embedded"
      ? {
          module: "src/methods/models/lists/maxsat.js",
          input: { ...settings, solver: solver.name, seed },
        }
      : async (stop) => prove(settings, run.board, await solver.factory(stop)()),
    scale,
  );
}

export const job: Job<Settings & { solver: EmbeddedSolver; seed: number }, RankList> = async (
  input,
  board,
) => prove(input, board, await embeddedSolver(input.solver, input.seed));

async function prove(
  { subject, task, algorithm, memoryBytes }: Settings,
  board: Scoreboard<RankList>,
  solver: SatSolver,
): Promise<void> {
  const onGrowth = (): void => {
    const { variables, clauses, literals } = live.formula.size;
    board.record({ solver: solver.name, variables, clauses, literals, calls: live.calls });
    board.checkpoint();
    if (literals * BYTES_PER_LITERAL > memoryBytes) throw new OutOfMemory();
  };
  const live = new LiveFormula(solver, { onGrowth });
  try {
    const form = await loadForm(subject);
    const positions = longestList(task, board.upperBound[0]);
    if (form.estimateLiterals(task, positions) * BYTES_PER_LITERAL > memoryBytes) {
      throw new OutOfMemory();
    }
    const pace = pacer();
    for (const _ of form.encode(live.formula, task, positions)) await pace();

    const { unavoidable } = task.points;
    const search = minimiser(new GrowingSum(live, live.penalties), algorithm, (bound) =>
      board.raise([unavoidable + bound, 0]),
    );
    while (!board.settled) {
      const values = await search.next(board.upperBound[0] - unavoidable);
      if (!values) board.raise(board.upperBound);
      else board.offer(tidied(task, form.decode(new Assignment(live.formula.names, values), task)));
    }
  } finally {
    solver.dispose();
  }
}
