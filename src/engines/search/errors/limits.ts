import type { Task } from "../../../problem/task.js";
import { sum } from "../../../support/numbers.js";

/** The splits of a full tree. */
export const fullSplits = (depth: number): number => (depth < 31 ? (1 << depth) - 1 : Infinity);

/** The task's limits, but `Infinity` for one that cannot bite: the cache then sees fewer cases. */
export function bindingLimits(task: Task): { depth: number; splits: number } {
  const { instance, maxDepth, maxSplits, terms } = task;
  const tests = sum(instance.features.map(({ rankCount }) => rankCount - 1));
  const leaves = terms ? Math.floor(sum(terms.counts) / terms.limits.minLeaf) : Infinity;
  const useful = Math.min(instance.pointCount, leaves) - 1;
  return {
    depth: maxDepth > 2 && maxDepth >= Math.min(tests, useful) ? Infinity : maxDepth,
    splits: maxSplits < Math.min(fullSplits(maxDepth), useful) ? maxSplits : Infinity,
  };
}

/** How many splits each side of a root may have. */
export type Division = readonly [yesSplits: number, noSplits: number];

/** The ways to share out `splits` below a root whose sides have `depth`, the most even first. */
export function divisions(depth: number, splits: number): Division[] {
  const most = fullSplits(depth);
  if (splits > 2 * most || splits === Infinity) return [[Infinity, Infinity]];
  const shares: Division[] = [];
  for (let more = Math.ceil((splits - 1) / 2); more <= Math.min(most, splits - 1); more++) {
    const fewer = splits - 1 - more;
    shares.push([fewer, more]);
    if (fewer < more) shares.push([more, fewer]);
  }
  return shares;
}
