import type { RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import type { Score } from "../../../support/scoreboard.js";
import { splitOrder } from "../order/order.js";
import { Pace } from "./pace.js";
import { Ranking } from "./ranking.js";
import { Rows } from "./rows.js";
import { Solver } from "./solver.js";

export interface OptimaSettings {
  readonly cacheBytes: number;
  /** Called about every millisecond. It may throw, to stop the search. */
  readonly checkpoint: () => void;
  /** Whether the splits of a `Score` count too, where the weights leave room for them. */
  readonly breakTies?: boolean;
}

/** The search as a service to other methods: many questions, in the task's units, on one cache. */
export class Optima {
  readonly solver: Solver;

  constructor(task: Task, { cacheBytes, checkpoint, breakTies = false }: OptimaSettings) {
    const rows = new Rows(task, cacheBytes, breakTies);
    const pace = new Pace(rows.kernel, checkpoint);
    const method = rows.fasterMethod(task.maxDepth, cacheBytes);
    this.solver = new Solver(rows, pace, new Ranking(rows, splitOrder()), method);
  }

  /** The best tree on all rows within the limits, if it scores under `limit`. */
  treeBelow(depth: number, splits: number, limit: Score): RankTree | undefined {
    const { solver } = this;
    const { rows } = solver;
    const [path, below] = [solver.terms?.root, rows.prices.costOf(limit)];
    const cost = solver.solve(rows.root, depth, splits, below, 0, path);
    if (cost >= below) return undefined;
    return rows.reoriented(solver.chosenTree(rows.root, depth, cost, path));
  }

  /** The least cost of a tree on some rows, or a lower bound if that is `limit` or more. */
  leastCost(rows: Iterable<number>, depth: number, splits: number, limit = Infinity): number {
    const { solver } = this;
    const { prices } = solver.rows;
    const { level, unavoidable } = solver.rows.load(rows);
    const below = prices.costOf([limit, 0], unavoidable);
    const cost = solver.solve(level, depth, splits, below, 0, solver.terms?.root);
    return prices.scoreOf(cost, unavoidable)[0];
  }
}
