import { loadEncoding } from "../../../encodings/registry.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { type EmbeddedSolver, embeddedSolver } from "../../sat/solvers/embedded.js";
import type { Job } from "../../support/job.js";
import type { SatSettings } from "./context.js";
import { proveBySat } from "./prove.js";

export interface SatInput extends SatSettings {
  readonly encoding: string;
  readonly solver: EmbeddedSolver;
}

export const job: Job<SatInput, RankTree> = async (input, board) =>
  proveBySat({
    ...input,
    board,
    encoding: await loadEncoding(input.encoding),
    newSolver: () => embeddedSolver(input.solver, input.seed),
  });
