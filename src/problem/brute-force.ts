import type { Score } from "../support/scoreboard.js";
import type { Instance } from "./instance.js";
import type { Task } from "./task.js";

/**
 * The best score by trying every split of every row set, or undefined if no tree qualifies.
 * It is the reference for tiny inputs, so it has no bounds and ignores the task's capped limits.
 */
export function bruteForceScore({
  instance,
  objective,
  problem,
  splitCost,
}: Task): Score | undefined {
  const rows = Array.from(instance.labels, (_, row) => row);
  const errorsBySplits = exhaustiveTable(instance);
  const within = (depth: number): number[] =>
    errorsBySplits(rows, depth).slice(0, (problem.maxSplits ?? Infinity) + 1);
  const maxDepth = Math.min(problem.maxDepth ?? Infinity, rows.length);

  if (objective === "errors") {
    const costs = within(maxDepth).map((errors, splits) => errors + splitCost * splits);
    return [Math.min(...costs), costs.indexOf(Math.min(...costs))];
  }
  for (let depth = objective === "size" ? maxDepth : 0; depth <= maxDepth; depth++) {
    const splits = within(depth).indexOf(0);
    if (splits < 0) continue;
    return objective === "size" ? [splits, 0] : [depth, objective === "depth" ? 0 : splits];
  }
  return undefined;
}

/** For a row set and depth, the fewest errors with exactly 0, 1, 2… splits. */
function exhaustiveTable(instance: Instance): (rows: number[], depth: number) => number[] {
  const known = new Map<string, number[]>();
  const table = (rows: number[], allowedDepth: number): number[] => {
    const depth = Math.min(allowedDepth, rows.length - 1);
    const key = `${depth}:${rows}`;
    const cached = known.get(key);
    if (cached) return cached;

    const errorsIf = (label: number): number =>
      rows.reduce(
        (total, row) => total + (instance.labels[row] === label ? 0 : instance.weights[row]),
        0,
      );
    const best = [Math.min(...rows.map((row) => errorsIf(instance.labels[row])))];
    for (const { ranks, rankCount } of depth > 0 ? instance.features : []) {
      for (let cut = 0; cut < rankCount - 1; cut++) {
        const yes = rows.filter((row) => ranks[row] <= cut);
        const no = rows.filter((row) => ranks[row] > cut);
        if (yes.length === 0 || no.length === 0) continue;
        for (const [a, yesErrors] of table(yes, depth - 1).entries()) {
          for (const [b, noErrors] of table(no, depth - 1).entries()) {
            best[a + b + 1] = Math.min(best[a + b + 1] ?? Infinity, yesErrors + noErrors);
          }
        }
      }
    }
    known.set(key, best);
    return best;
  };
  return table;
}
