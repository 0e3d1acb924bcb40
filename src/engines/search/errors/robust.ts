import {
  allRows,
  type Cut,
  majorityLeaf,
  partitionRows,
  type RankTree,
} from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import { type Box, halves, pricesInto } from "../../../problem/shifts/adversary.js";
import { type Rules, rulesOf } from "../../../problem/terms/rules.js";
import type { InstanceShifts } from "../../../problem/terms/terms.js";
import { sum } from "../../../support/numbers.js";
import { isBelow, type Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { Optima } from "./optima.js";

const STEPS_PER_CHECKPOINT = 2 ** 18;

/** A cut, with the floors of its sides. */
type RatedCut = Cut & { readonly floors: readonly number[] };

/** A node that is neither a leaf nor a split yet. */
interface Bud {
  readonly box: Box;
  readonly rows: Int32Array;
  readonly depth: number;
  /** The cost of its best subtree if nothing shifts. */
  readonly floor: number;
  prices?: Float64Array;
  cuts?: RatedCut[];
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

const BLANK = { nodes: [], splits: 0, settled: [], spoiled: 0, settledSpoiled: 0 };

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
    this.extend({ ...BLANK, buds: [{ box: new Map(), rows, depth, floor }], cheapest });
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
    bud.cuts ??= this.cutsOf(bud);
    for (const test of bud.cuts) {
      const { floors } = test;
      if (!this.promising(sketch, splits, waiting + sum(floors))) return;
      const isRoot = splits === 1 && bud.depth === task.maxDepth;
      if (isRoot) this.board.raise([task.splitCost + sum(floors), 0]);
      const parts = partitionRows(task.instance, bud.rows.slice(), test);
      const children = halves(bud.box, test.feature, test.cut).map((box = bud.box, side) => {
        return { box, rows: parts[side], depth: bud.depth - 1, floor: floors[side] };
      });
      const nodes = [...sketch.nodes, test];
      this.extend({ ...sketch, nodes, splits, buds: [...children, ...buds] });
    }
  }

  private tryLeaves(sketch: Sketch, bud: Bud, waiting: number): void {
    const { rules } = this;
    const { labels } = rules.instance;
    const tally = rules.tallies.of(bud.rows);
    const twin = typeof sketch.nodes.at(-2) === "object" ? sketch.nodes.at(-1) : undefined;
    this.spend(64 + bud.rows.length);
    for (let label = 0; label < rules.classCount; label++) {
      const unshifted = waiting + rules.leafCost(tally, label);
      if (label === twin || !this.promising(sketch, sketch.splits, unshifted)) continue;
      bud.prices ??= pricesInto(rules.instance, this.shifts, bud.box);
      const cheapest = sketch.cheapest.slice();
      for (let row = 0; row < cheapest.length; row++) {
        if (labels[row] !== label) cheapest[row] = Math.min(cheapest[row], bud.prices[row]);
      }
      const settled = [...sketch.settled, bud.rows];
      const settledSpoiled = this.spoil(cheapest, settled);
      const spoiled =
        sketch.buds.length > 0 ? this.spoil(cheapest, [this.everyRow]) : settledSpoiled;
      const nodes = [...sketch.nodes, label];
      this.extend({ ...sketch, nodes, cheapest, settled, spoiled, settledSpoiled });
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
  private cutsOf(bud: Bud): RatedCut[] {
    const { instance } = this.rules;
    const depth = bud.depth - 1;
    const cuts: RatedCut[] = [];
    instance.features.forEach(({ rankCount }, feature) => {
      const [low, high] = bud.box.get(feature) ?? [0, Infinity];
      let [floors, yesSize] = [[0, 0], -1];
      for (let cut = low; cut < Math.min(high, rankCount - 1); cut++) {
        const parts = partitionRows(instance, bud.rows.slice(), { feature, cut });
        this.spend(64 + 4 * bud.rows.length);
        if (parts[0].length > yesSize) floors = parts.map((rows) => this.floorOf(rows, depth));
        yesSize = parts[0].length;
        cuts.push({ feature, cut, floors });
      }
    });
    return cuts.sort((a, b) => sum(a.floors) - sum(b.floors));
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
  return { feature: node.feature, cut: node.cut, yes: treeOf(preorder), no: treeOf(preorder) };
}
