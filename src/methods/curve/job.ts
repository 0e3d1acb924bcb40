import { Effort } from "../../engines/search/refined/effort.js";
import { plainSolver } from "../../engines/search/refined/plain.js";
import { Solver } from "../../engines/search/refined/solver.js";
import type { RankTree } from "../../problem/rank-tree.js";
import { type Candidate, candidateOf } from "../../problem/score.js";
import type { Task } from "../../problem/task.js";
import { rulesOf } from "../../problem/terms/rules.js";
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
  const rules = rulesOf(task);
  const checkpoint = (): void => board.checkpoint();
  const solver = new Solver(rules, {
    cacheBytes,
    breakTies: false,
    effort: new Effort(checkpoint),
  });
  const solve =
    task.demands.length > 0
      ? solver.solveRoot.bind(solver)
      : plainSolver(task, cacheBytes, checkpoint);
  const { maxDepth = Infinity } = task.problem;
  const scored = (tree: RankTree): Candidate => {
    const candidate = candidateOf(task, tree);
    if (!candidate) throw new VerificationError("a tree of the curve breaks a constraint");
    return candidate;
  };
  let trees: Candidate[] = [];
  for (let splits = 0, least = Infinity; !board.settled; splits++) {
    checkpoint();
    const { tree, cost } = solve(maxDepth, splits, least);
    if (tree && cost < least) {
      trees = [...trees, scored(tree)];
      least = cost;
    }
    const unbeatable = least <= solver.root.floor + task.splitCost * (splits + 1);
    const open = unbeatable ? 0 : task.maxSplits - splits;
    board.offer({ value: { trees, provenSplits: splits }, score: [open, 0] });
  }
};
