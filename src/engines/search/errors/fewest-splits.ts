import type { Instance } from "../../../problem/instance.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { heaviestRows } from "./payoffs.js";
import { PureRelaxation } from "./pure-relaxation.js";

/**
 * Once the best tree makes only unavoidable errors and splits are free, what is left is the smallest
 * tree that gives each point its heaviest label, which the search for pure trees finds faster.
 * Points with tied labels are left out: the bounds still hold, but may then not settle the board.
 */
export function searchFewestSplits(input: SearchInput, board: Scoreboard<RankTree>): void {
  const { task } = input;
  const [errors] = board.upperBound;
  const instance = decidedPoints(task.instance);
  if (instance.rowCount === 0) return;
  const pureTask: Task = { ...task, objective: "size", instance };
  new PureRelaxation(input, pureTask, board).search(([splits]) => [errors, splits]);
}

/** The heaviest row of each point that has only one. */
function decidedPoints(instance: Instance): Instance {
  const { points, weights, labels, features } = instance;
  const heaviest = heaviestRows(instance);
  const tied = new Uint8Array(instance.pointCount);
  points.forEach((point, row) => {
    if (row !== heaviest[point] && weights[row] === weights[heaviest[point]]) tied[point] = 1;
  });
  const rows = heaviest.filter((_, point) => !tied[point]);
  if (rows.length === instance.rowCount) return instance;
  return {
    rowCount: rows.length,
    classCount: instance.classCount,
    features: features.map((each) => ({ ...each, ranks: rows.map((row) => each.ranks[row]) })),
    labels: rows.map((row) => labels[row]),
    weights: new Float64Array(rows.length).fill(1),
    points: rows.map((_, at) => at),
    pointCount: rows.length,
    mergedInto: new Int32Array(0),
  };
}
