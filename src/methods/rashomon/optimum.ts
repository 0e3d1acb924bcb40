import { totalsOf } from "./loss.js";
import { pack, partingCuts, type Rows, sidesOf } from "./rows.js";
import { ShallowOptimum } from "./shallow.js";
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
export function floorOf({ loss }: Space, rows: Rows, leaves: number): number {
  let floor = leaves * loss.leafCost;
  for (const row of rows) floor += loss.unavoidable[row];
  return floor;
}

/** Well below what a `Map` can hold. */
const MOST_ENTRIES = 2 ** 23;

/** The least value of a tree on a row set, by branch and bound with a cache. */
export class Optimum {
  readonly shallow: ShallowOptimum;
  private readonly cache = new Map<string, { value: number; exact: boolean }>();
  private cacheBytes = 0;

  constructor(
    private readonly space: Space,
    private readonly watch: Watch,
  ) {
    this.shallow = new ShallowOptimum(space, watch);
  }

  /** A result above `cap` may be only a lower bound. */
  *least(rows: Rows, depthLimit: number, splitLimit: number, cap: number): Steps<number> {
    const { space, watch } = this;
    const room = roomFor(rows, depthLimit, splitLimit);
    const totals = totalsOf(space.loss, rows);
    const leaf = space.loss.valueOf(totals);
    if (watch.due(rows.length * (1 + room.depth * space.cuts.length) + space.cutCount)) yield;
    if (room.depth === 0 || leaf === Infinity) return leaf;
    const floor = floorOf(space, rows, 2);
    if (leaf <= floor || floor > cap) return Math.min(leaf, floor);
    if (room.depth === 1) return this.shallow.oneSplit(rows, totals);

    const key = `${room.depth} ${room.splits} ${pack(rows)}`;
    const known = this.cache.get(key);
    if (known && (known.exact || known.value > cap)) return known.value;
    const value =
      room.depth === 2
        ? yield* this.shallow.twoLevels(rows, totals, room.splits)
        : yield* this.branch(rows, room, leaf, known?.value ?? floor, cap);
    this.remember(key, value, room.depth === 2 || value <= cap);
    return value;
  }

  private *branch(rows: Rows, room: Room, leaf: number, floor: number, cap: number): Steps<number> {
    const { task, cuts, loss } = this.space;
    const depth = room.depth - 1;
    let least = leaf;
    for (const [cut] of partingCuts(task.instance, cuts, rows)) {
      const [yes, no] = sidesOf(task.instance, rows, cut);
      for (const [yesSplits, noSplits] of shares(room, room.splits - 2 ** depth)) {
        const wanted = Math.min(cap, least - 1);
        const first = yield* this.least(yes, depth, yesSplits, wanted - loss.leafCost);
        const second = yield* this.least(no, depth, noSplits, wanted - first);
        least = Math.min(least, first + second);
        if (least <= floor) return floor;
      }
    }
    return least;
  }

  /** The cache makes do with the memory that the lists leave free. */
  private remember(key: string, value: number, exact: boolean): void {
    const { cache, watch } = this;
    this.cacheBytes += key.length + 200;
    if (this.cacheBytes > watch.memoryBytes - watch.heldBytes || cache.size >= MOST_ENTRIES) {
      cache.clear();
      this.cacheBytes = 0;
    }
    cache.set(key, { value, exact });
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
