// The causal SVM of Goh (2018, section 4.4). With the groups' shares fixed it is a weighted SVM.
import type { Job } from "../../../support/job.js";
import { kernelOf } from "./model.js";
import type { Loss } from "./options.js";
import { DualSolver } from "./smo.js";
import { combined, TREATED } from "./study.js";

/** Rows that are equal in vector, group and sign are merged. */
export interface SvmTask {
  readonly vectors: readonly (readonly number[])[];
  /** Per row, a position in `vectors`. */
  readonly points: Int32Array;
  readonly groups: Int32Array;
  readonly signs: Int32Array;
  /** Per row, its share of its group's loss. */
  readonly shares: Float64Array;
  readonly kernelWidth?: number;
  readonly regularization: number;
  readonly loss: Loss;
}

export interface SvmSolution {
  /** Per vector. */
  readonly weights: Float64Array;
  readonly offset: number;
}

const SHARE_STEPS = 24;
const OFFSET_STEPS = 60;
/** Keeps rounding from lifting the dual past the primal. */
const SLACK = 1e-9;

export const job: Job<SvmTask, SvmSolution> = (task, board) => {
  const { vectors, points, groups, signs, shares, kernelWidth, regularization, loss } = task;
  const gram = vectors.map((a) => {
    board.checkpoint();
    return Float64Array.from(vectors, (b) => kernelOf(a, b, kernelWidth) / (2 * regularization));
  });
  const solver = new DualSolver(gram, points, signs, () => board.checkpoint());
  const lossAt = (offset: number): number => {
    const losses = [0, 0];
    solver.scores.forEach((score, row) => {
      losses[groups[row]] += shares[row] * Math.max(0, 1 - signs[row] * (score + offset));
    });
    return combined({ treatedLoss: losses[0], controlLoss: losses[1] }, loss);
  };
  const dualAt = (treatedShare: number): number => {
    const caps = shares.map(
      (share, row) => share * (groups[row] === TREATED ? treatedShare : 1 - treatedShare),
    );
    const dual = solver.maximise(caps);
    const reach = 1 + solver.scores.reduce((most, score) => Math.max(most, Math.abs(score)), 0);
    const offset = goldenMinimum(lossAt, -reach, reach, OFFSET_STEPS);
    const weights = new Float64Array(vectors.length);
    solver.amounts.forEach((amount, row) => {
      weights[points[row]] += amount / (2 * regularization);
    });
    board.offer({ value: { weights, offset }, score: [lossAt(offset) + solver.penalty, 0] });
    board.raise([dual - SLACK * (1 + dual), 0]);
    return dual;
  };
  // The dual is concave in the treated group's share. The average fixes that share at a half.
  if (loss === "average") dualAt(0.5);
  else goldenMinimum((share) => -dualAt(share), 0, 1, SHARE_STEPS);
};

/** Where a convex function is least, by golden-section search. */
function goldenMinimum(
  valueAt: (x: number) => number,
  from: number,
  to: number,
  steps: number,
): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  // `best` lies nearer to `near`, and the next probe between it and `far`.
  let [near, far] = [from, to];
  let best = far + ratio * (near - far);
  let least = valueAt(best);
  for (let step = 0; step < steps; step++) {
    const probe = far + ratio * (best - far);
    const value = valueAt(probe);
    if (value < least) [near, best, least] = [best, probe, value];
    else [near, far] = [probe, near];
  }
  return best;
}
