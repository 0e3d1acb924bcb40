import { loadEncoding } from "../../../encodings/registry.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { type EmbeddedSolver, embeddedSolver } from "../../sat/solvers/embedded.js";
import type { Job } from "../../support/job.js";
import { OutOfMemory } from "../../support/scoreboard.js";
import type { SatSettings } from "./context.js";
import { proveBySat } from "./prove.js";
import { pooledStatistics } from "./team.js";

export interface SatInput extends SatSettings {
  readonly encoding: string;
  readonly solver: EmbeddedSolver;
}

export const job: Job<SatInput, RankTree> = async (input, board) => {
  const { team, solver, seed } = input;
  const { link } = board;
  if (team && link) {
    board.link = {
      poll: () => link.poll(),
      publish: (news) =>
        link.publish(
          news.kind === "statistics"
            ? { ...news, statistics: pooledStatistics(team, news.statistics) }
            : news,
        ),
    };
  }
  const encoding = await loadEncoding(input.encoding);
  try {
    await proveBySat({ ...input, board, encoding, newSolver: () => embeddedSolver(solver, seed) });
  } catch (error) {
    // A further thread has less memory, and the first carries on without it.
    if (!(team?.member && error instanceof OutOfMemory)) throw error;
  }
};
