import { allRows, majorityLeaf, partitionRows, type RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import { type Box, halves, pricesInto } from "../../../problem/shifts/adversary.js";
import { type Rules, rulesOf } from "../../../problem/terms/rules.js";
import type { InstanceShifts } from "../../../problem/terms/terms.js";
import { sum } from "../../../support/numbers.js";
import { isBelow, type Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { Optima } from "./optima.js";

const STEPS_PER_CHECKPOINT = 2 ** 18;

type Cut = { readonly feature: number; readonly cut: number };

/** A node that is neither a leaf nor a split yet. */
interface Bud {
  readonly box: Box;
  readonly rows: Int32Array;
  readonly depth: number;
  /** The cost of its best subtree if nothing shifts. */
  readonly floor: number;
  prices?: Float64Array;
  cuts?: (Cut & { readonly yesFloor: number; readonly noFloor: number })[];
}

/** A tree decided in preorder up to some node. */
interface Sketch {
  readonly nodes: readonly (Cut | number)[];
  readonly buds: readonly Bud[];
  readonly splits: number;
  /** Per row, its cheapest move into a decided leaf of another label. */
  readonly cheapest: Float64Array;
  /** The rows that lie in decided leaves. */
  readonly settled: readonly Int32Array[];
  /** What the adversary already gets out of all rows, and out of the settled ones alone. */
  readonly spoiled: number;
  readonly settledSpoiled: number;
}

/**
 * One budget couples all subtrees, so this branches over whole trees, one depth after another.
 * A sketch costs at least what the adversary gains from its settled rows plus its buds' floors.
 */
export function searchRobust(
  { task, cacheBytes }: SearchInput,
  shifts: InstanceShifts,
  board: Scoreboard<RankTree>,
): void {
  board.offer(candidateOf(task, majorityLeaf(task.instance, allRows(task.instance))));
  const unshifted = new Optima(task, { cacheBytes, checkpoint: () => board.checkpoint() });
  const search = new RobustSearch(rulesOf(task), unshifted, shifts, board);
  for (let depth = 1; depth <= task.maxDepth && !board.settled; depth++) search.run(depth);
  board.raise(board.upperBound);
}

class RobustSearch {
  private readonly scratch: Float64Array;
  private readonly everyRow: Int32Array;
  private sketches = 0;
  private steps = 0;

  constructor(
    private readonly rules: Rules,
    private readonly unshifted: Optima,
    private readonly shifts: InstanceShifts,
    private readonly board: Scoreboard<RankTree>,
  ) {
    this.scratch = new Float64Array(sum(rules.terms.counts));
    this.everyRow = allRows(rules.instance);
  }

  run(depth: number): void {
    const { task } = this.rules;
    const rows = this.everyRow.slice();
    const floor = this.floorOf(rows, depth);
    if (depth === task.maxDepth) this.board.raise([floor, 0]);
    const cheapest = new Float64Array(rows.length).fill(Infinity);
    const buds = [{ box: new Map(), rows, depth, floor }];
    this.extend({
      nodes: [],
      buds,
      splits: 0,
      cheapest,
      settled: [],
      spoiled: 0,
      settledSpoiled: 0,
    });
    this.board.record({ sketches: this.sketches });
  }

  private extend(sketch: Sketch): void {
    const { task } = this.rules;
    const [bud, ...buds] = sketch.buds;
    this.sketches++;
    const waiting = sum(buds.map(({ floor }) => floor));
    if (!this.promising(sketch, sketch.splits, waiting + (bud?.floor ?? 0))) return;
    if (!bud) {
      this.board.offer(candidateOf(task, treeOf([...sketch.nodes])));
      return;
    }
    this.tryLeaves({ ...sketch, buds }, bud, waiting);
    if (bud.depth === 0 || sketch.splits === task.maxSplits) return;
    const splits = sketch.splits + 1;
    for (const { feature, cut, yesFloor, noFloor } of this.cutsOf(bud)) {
      if (!this.promising(sketch, splits, waiting + yesFloor + noFloor)) return;
      if (splits === 1 && bud.depth === task.maxDepth) {
        this.board.raise([task.splitCost + yesFloor + noFloor, 0]);
      }
      const parts = partitionRows(task.instance, bud.rows.slice(), { feature, cut });
      const children = halves(bud.box, feature, cut).map((box = bud.box, side) => ({
        box,
        rows: parts[side],
        depth: bud.depth - 1,
        floor: side === 0 ? yesFloor : noFloor,
      }));
      const nodes = [...sketch.nodes, { feature, cut }];
      this.extend({ ...sketch, nodes, splits, buds: [...children, ...buds] });
    }
  }

  private tryLeaves(sketch: Sketch, bud: Bud, waiting: number): void {
    const { rules } = this;
    const { labels } = rules.instance;
    const tally = rules.tallies.of(bud.rows);
    const { nodes } = sketch;
    const twin = typeof nodes.at(-2) === "object" ? nodes.at(-1) : undefined;
    this.spend(64 + bud.rows.length);
    for (let label = 0; label < rules.classCount; label++) {
      const unshifted = waiting + rules.leafCost(tally, label);
      if (label === twin || !this.promising(sketch, sketch.splits, unshifted)) continue;
      bud.prices ??= pricesInto(rules.instance, this.shifts, bud.box);
      const cheapest = sketch.cheapest.slice();
      for (let row = 0; row < cheapest.length; row++) {
        if (labels[row] !== label && bud.prices[row] < cheapest[row])
          cheapest[row] = bud.prices[row];
      }
      const settled = [...sketch.settled, bud.rows];
      const settledSpoiled = this.spoil(cheapest, settled);
      const spoiled =
        sketch.buds.length > 0 ? this.spoil(cheapest, [this.everyRow]) : settledSpoiled;
      this.extend({
        ...sketch,
        nodes: [...nodes, label],
        cheapest,
        settled,
        spoiled,
        settledSpoiled,
      });
    }
  }

  private promising({ spoiled, settledSpoiled }: Sketch, splits: number, floors: number): boolean {
    const penalty = splits * this.rules.task.splitCost;
    const least = penalty + Math.max(spoiled, settledSpoiled + floors);
    return isBelow([least, splits], this.board.upperBound);
  }

  /** The cost of the most errors that the budget buys among these rows. */
  private spoil(cheapest: Float64Array, parts: readonly Int32Array[]): number {
    const { counts, errorPrice } = this.rules.terms;
    let left = this.shifts.budget;
    let errors = 0;
    let offers = 0;
    for (const rows of parts) {
      for (let at = 0; at < rows.length; at++) {
        const price = cheapest[rows[at]];
        if (price === 0) errors += counts[rows[at]];
        else if (price <= left) {
          for (let copy = counts[rows[at]]; copy > 0; copy--) this.scratch[offers++] = price;
        }
      }
    }
    this.spend(8 * (cheapest.length + offers));
    for (const price of this.scratch.subarray(0, offers).sort()) {
      left -= price;
      if (left < 0) break;
      errors++;
    }
    return errors * errorPrice;
  }

  /** Every cut through the box, even with no rows on one side; the most hopeful first. */
  private cutsOf(bud: Bud): NonNullable<Bud["cuts"]> {
    if (bud.cuts) return bud.cuts;
    const { instance } = this.rules;
    const cuts: NonNullable<Bud["cuts"]> = [];
    instance.features.forEach(({ rankCount }, feature) => {
      const [low, high] = bud.box.get(feature) ?? [0, Infinity];
      let [yesFloor, noFloor, yesSize] = [0, 0, -1];
      for (let cut = low; cut < Math.min(high, rankCount - 1); cut++) {
        const [yes, no] = partitionRows(instance, bud.rows.slice(), { feature, cut });
        this.spend(64 + 4 * bud.rows.length);
        if (yes.length !== yesSize) {
          [yesFloor, noFloor] = [yes, no].map((rows) => this.floorOf(rows, bud.depth - 1));
        }
        yesSize = yes.length;
        cuts.push({ feature, cut, yesFloor, noFloor });
      }
    });
    bud.cuts = cuts.sort((a, b) => a.yesFloor + a.noFloor - b.yesFloor - b.noFloor);
    return cuts;
  }

  private floorOf(rows: Int32Array, depth: number): number {
    if (rows.length === 0) return 0;
    return this.unshifted.leastCost(rows, depth, this.rules.task.maxSplits);
  }

  private spend(steps: number): void {
    this.steps += steps;
    if (this.steps < STEPS_PER_CHECKPOINT) return;
    this.steps = 0;
    this.board.checkpoint();
  }
}

function treeOf(preorder: (Cut | number)[]): RankTree {
  const node = preorder.shift() ?? 0;
  if (typeof node === "number") return { label: node };
  return { ...node, yes: treeOf(preorder), no: treeOf(preorder) };
}
