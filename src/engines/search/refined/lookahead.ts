import type { Path } from "../../../problem/constraints/paths.js";
import { isLeaf, type RankTree, splitCount } from "../../../problem/rank-tree.js";
import type { RowSet } from "./row-set.js";
import type { Solver } from "./solver.js";

/** Past this depth a lookahead tree only peels off rows, and its recursion grows long. */
const DEEPEST = 200;

/**
 * A good tree, soon: each node takes the root of the best tree of depth `horizon` on its rows. It
 * is never worse than that tree, and undefined if no tree of that depth keeps the constraints.
 */
export function lookaheadTree(
  solver: Solver,
  horizon: number,
  maxDepth: number,
  maxSplits: number,
): RankTree | undefined {
  const { paths, instance } = solver.rules;
  const grow = (set: RowSet, path: Path, depth: number, splits: number): RankTree | undefined => {
    const { tree, cost } = solver.solve(set, path, Math.min(horizon, depth), splits, Infinity);
    if (!tree || cost === Infinity) return undefined;
    if (isLeaf(tree) || depth <= horizon) return tree;
    const next = paths.after(path, instance.features[tree.feature].spec.column);
    const [yesRows, noRows] = set.splitAt(tree.feature, tree.cut);
    const yes = grow(yesRows, next, depth - 1, splits - 1 - splitCount(tree.no)) ?? tree.yes;
    const no = grow(noRows, next, depth - 1, splits - 1 - splitCount(yes)) ?? tree.no;
    return { ...tree, yes, no };
  };
  return grow(solver.root, paths.root, Math.min(maxDepth, DEEPEST), maxSplits);
}
