import { meanOf, roundedBeside, type Targets } from "../../problem/objectives/squared.js";
import type { Task } from "../../problem/task.js";
import { sum } from "../../support/numbers.js";
import type { Loss } from "./loss.js";

/** The mean squared error plus `leafPenalty` a leaf. */
export function squaredLoss(task: Task, targets: Targets, leafPenalty: number): Loss {
  const { unit, excess, alone } = targets;
  const { weights } = task.instance;
  const total = sum(weights);
  const penalty = leafPenalty * total;
  const reported = (value: number, divisor: number): number =>
    roundedBeside(
      Math.max(0, ((value - excess) * unit) / divisor),
      (alone + penalty || 1) / divisor,
    );
  return {
    // A set keeps the trees that tie, so splits have no price beyond the penalty.
    task: { ...task, splitCost: Math.round(penalty / unit) },
    noise: 3 * (task.maxSplits + 1),
    predictions: (rows) => [meanOf(targets, weights, rows)],
    leaf: (_, value) => ({ kind: "leaf", label: String(value), counts: [], value }),
    costOf: (value) => reported(value, total),
    errorsOf: (value) => reported(value, task.scale),
  };
}
