import { Optima } from "../../engines/search/errors/optima.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { type Candidate, candidateOf, countingBound } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import { VerificationError } from "../../support/errors.js";
import type { Job } from "../../support/job.js";

export interface CurveInput {
  readonly task: Task;
  readonly cacheBytes: number;
}

/** The trees that beat all smaller ones, among the sizes up to `provenSplits`. */
export interface Front {
  readonly trees: readonly Candidate[];
  readonly provenSplits: number;
}

/** Solves one size after another on one cache. The board's score is the sizes still open. */
export const job: Job<CurveInput, Front> = ({ task, cacheBytes }, board) => {
  const checkpoint = (): void => board.checkpoint();
  const optima = new Optima(task, { cacheBytes, checkpoint });
  const [floor] = countingBound(task);
  const { maxDepth = Infinity } = task.problem;
  const scored = (tree: RankTree): Candidate => {
    const candidate = candidateOf(task, tree);
    if (!candidate) throw new VerificationError("a tree of the curve breaks a constraint");
    return candidate;
  };
  let trees: Candidate[] = [];
  for (let splits = 0, least = Infinity; !board.settled; splits++) {
    checkpoint();
    const tree = optima.treeBelow(maxDepth, splits, [least, 0]);
    if (tree) {
      const best = scored(tree);
      trees = [...trees, best];
      [least] = best.score;
    }
    const unbeatable = least <= floor + task.splitCost * (splits + 1);
    const open = unbeatable ? 0 : task.maxSplits - splits;
    board.offer({ value: { trees, provenSplits: splits }, score: [open, 0] });
  }
};
