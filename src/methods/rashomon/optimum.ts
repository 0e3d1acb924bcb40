import { Optima } from "../../engines/search/errors/optima.js";
import { SLICE } from "../../engines/search/errors/pace.js";
import type { Rows } from "./rows.js";
import type { Space } from "./space.js";
import type { Steps, Watch } from "./watch.js";

/** The room for a subtree. `splits` is infinite where the depth and the rows already limit them. */
export interface Room {
  readonly depth: number;
  readonly splits: number;
}

export function roomFor(rows: Rows, depthLimit: number, splits: number): Room {
  const depth = Math.min(depthLimit, splits, rows.length - 1);
  return { depth, splits: splits < Math.min(2 ** depth, rows.length) - 1 ? splits : Infinity };
}

/** What every tree on the rows costs, if it has `leaves` leaves or more. */
export function floorOf({ leafCost, floors }: Space, rows: Rows, leaves: number): number {
  let floor = leaves * leafCost;
  for (const row of rows) floor += floors[row];
  return floor;
}

/** The work of the search between two yields, at first. */
const TURN = 10 * SLICE;

/** The least value of a tree on a row set, from the search that `solve` uses. */
export class Optimum {
  private readonly optima: Optima;

  constructor(
    private readonly space: Space,
    private readonly watch: Watch,
  ) {
    const checkpoint = (): void => watch.stopIfOver();
    this.optima = new Optima(space.loss.task, { cacheBytes: watch.memoryBytes / 4, checkpoint });
  }

  /** A result above `cap` may be only a lower bound. */
  *least(rows: Rows, depth: number, splits: number, cap: number): Steps<number> {
    const { leafCost } = this.space;
    const { optima } = this;
    const room = roomFor(rows, depth, splits);
    const start = optima.kernel.work();
    let cost = Infinity;
    const search = (): void => {
      cost = optima.leastCost(rows, room.depth, room.splits, cap - leafCost + 1);
    };
    // A turn picks up from the cache. One that finishes next to nothing is followed by a longer.
    for (let turn = TURN, calls = optima.subproblems; ; calls = optima.subproblems) {
      if (optima.pace.until(optima.pace.after(turn), search)) break;
      turn *= optima.subproblems > calls + 8 ? 1.01 : 2;
      yield;
    }
    if (this.watch.due(rows.length + (optima.kernel.work() - start) / 10)) yield;
    return cost + leafCost;
  }
}

/** The ways to share out the splits below a root, with at least `fewest` for the first child. */
export function shares({ depth, splits }: Room, fewest: number): Array<[number, number]> {
  if (splits === Infinity) return [[Infinity, Infinity]];
  const pairs: Array<[number, number]> = [];
  for (let first = Math.max(0, fewest); first < Math.min(splits, 2 ** (depth - 1)); first++) {
    pairs.push([first, splits - 1 - first]);
  }
  return pairs;
}
