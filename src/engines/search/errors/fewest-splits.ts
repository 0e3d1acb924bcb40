import { sharedMemory } from "../../../host/machine.js";
import type { Instance } from "../../../problem/instance.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { search as searchPure } from "../pure/search.js";
import { heaviestRows } from "./rows.js";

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
  const pureBoard = new Scoreboard<RankTree>();
  let known: RankTree | undefined;
  const takeIn = (): void => {
    if (board.best && board.best.value !== known) {
      known = board.best.value;
      const solution = candidateOf(pureTask, known);
      if (solution) pureBoard.absorb({ kind: "solution", solution });
    }
  };
  takeIn();
  pureBoard.link = {
    publish(news) {
      if (news.kind === "solution") board.offer(candidateOf(task, news.solution.value));
      else if (news.kind === "bound") board.raise([errors, news.bound[0]]);
    },
    poll() {
      board.checkpoint();
      takeIn();
    },
  };
  // The lanes' own buffer holds the ledger, which the other search could not read.
  const shared = sharedMemory(input.shared.byteLength);
  searchPure({ ...input, task: pureTask, shared }, pureBoard);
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
