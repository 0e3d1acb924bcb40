import type { Task } from "../../../problem/task.js";
import { sum } from "../../../support/numbers.js";

/** The task's limits, but `Infinity` for one that cannot bite: the cache then sees fewer cases. */
export function bindingLimits(task: Task): { depth: number; splits: number } {
  const { instance, maxDepth, maxSplits, terms } = task;
  const tests = sum(instance.features.map(({ rankCount }) => rankCount - 1));
  const leaves = terms ? Math.floor(sum(terms.counts) / terms.limits.minLeaf) : Infinity;
  const useful = Math.min(instance.pointCount, leaves) - 1;
  return {
    depth: maxDepth > 2 && maxDepth >= Math.min(tests, useful) ? Infinity : maxDepth,
    splits: maxSplits < Math.min(2 ** maxDepth - 1, useful) ? maxSplits : Infinity,
  };
}
