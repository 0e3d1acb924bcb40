import { supervise } from "../../host/threads/supervise.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { Scoreboard } from "../../support/scoreboard.js";
import type { ScenarioInput } from "./scenario-job.js";

/**
 * The trees whose worst scenarios an exported formula should hold: the known one, and those that
 * constraint generation refutes in the time given. Pass each to `Encoder.terms.refute`.
 */
export async function scenarioTrees(
  input: ScenarioInput,
  milliseconds: number,
  signal?: AbortSignal,
): Promise<RankTree[]> {
  const board = new Scoreboard<RankTree[]>();
  const jobs = [{ module: "src/engines/sat/scenario-job.js", input }];
  await supervise({ board, jobs, deadline: performance.now() + milliseconds, signal });
  signal?.throwIfAborted();
  return [...(input.known ? [input.known.value] : []), ...(board.best?.value ?? [])];
}
