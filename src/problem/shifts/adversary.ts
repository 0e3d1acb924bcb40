import type { Instance } from "../instance.js";
import { isLeaf, leafOfRow, type RankTree } from "../rank-tree.js";
import type { InstanceShift, InstanceShifts } from "../terms/terms.js";

/** Per feature that a path tests, the ranks that follow the path. */
export type Box = ReadonlyMap<number, readonly [low: number, high: number]>;

/** Copies of a row, moved to where the tree gets them wrong. */
export interface Move {
  readonly row: number;
  readonly copies: number;
  /** The features whose ranks change. */
  readonly ranks: ReadonlyMap<number, number>;
}

/** The yes and no parts of a box; undefined for a part that holds no point. */
export function halves(box: Box, feature: number, cut: number): (Box | undefined)[] {
  const [low, high] = box.get(feature) ?? [0, Infinity];
  const part = (from: number, to: number): Box | undefined =>
    from > to ? undefined : new Map(box).set(feature, [from, to]);
  return [part(low, Math.min(high, cut)), part(Math.max(low, cut + 1), high)];
}

/** The feature of a category that lies in the box: -1 if it has none, undefined if none lies there. */
function categoryIn(box: Box, categories: readonly number[]): number | undefined {
  const required = categories.filter((feature) => box.get(feature)?.[1] === 0);
  if (required.length > 0) return required.length === 1 ? required[0] : undefined;
  return categories.find((feature) => !box.has(feature));
}

/** Per row, the cost of the cheapest shift into the box. */
export function pricesInto(instance: Instance, shifts: InstanceShifts, box: Box): Float64Array {
  const total = new Float64Array(instance.rowCount);
  const changes = new Map<InstanceShift, Uint8Array>();
  for (const [feature, [low, high]] of box) {
    const { ranks } = instance.features[feature];
    const shift = shifts.features[feature];
    const movable = shift && (!shift.categories || categoryIn(box, shift.categories) !== undefined);
    // One change of category meets all the tests on its column.
    const changed = shift?.categories && (changes.get(shift) ?? new Uint8Array(total.length));
    if (changed) changes.set(shift, changed);
    for (let row = 0; row < total.length; row++) {
      const rank = ranks[row];
      if (rank >= low && rank <= high) continue;
      if (!movable || !(rank < low ? shift.up : shift.down)) total[row] = Infinity;
      else if (!changed) total[row] += shift.prices[row] * (rank < low ? low - rank : rank - high);
      else if (changed[row] === 0) {
        total[row] += shift.prices[row];
        changed[row] = 1;
      }
    }
  }
  return total;
}

function ranksAfter(
  { features }: Instance,
  shifts: InstanceShifts,
  box: Box,
  row: number,
): Map<number, number> {
  const moved = new Map<number, number>();
  for (const [feature, [low, high]] of box) {
    const rank = features[feature].ranks[row];
    if (rank >= low && rank <= high) continue;
    const categories = shifts.features[feature]?.categories;
    if (!categories) moved.set(feature, rank < low ? low : high);
    const target = categories && categoryIn(box, categories);
    for (const each of categories ?? []) if (each >= 0) moved.set(each, each === target ? 0 : 1);
  }
  return moved;
}

/** The moves within the budget that add the most errors: each row's cheapest, cheapest first. */
export function worstScenario(
  instance: Instance,
  shifts: InstanceShifts,
  counts: Float64Array,
  tree: RankTree,
): Move[] {
  const cheapest = new Float64Array(instance.rowCount).fill(Infinity);
  const targets = new Array<Box>(instance.rowCount);
  const visit = (node: RankTree, box: Box | undefined): void => {
    if (!box) return;
    if (!isLeaf(node)) {
      const [yes, no] = halves(box, node.feature, node.cut);
      visit(node.yes, yes);
      visit(node.no, no);
      return;
    }
    pricesInto(instance, shifts, box).forEach((price, row) => {
      if (instance.labels[row] === node.label || price >= cheapest[row]) return;
      cheapest[row] = price;
      targets[row] = box;
    });
  };
  visit(tree, new Map());

  const isRight = (row: number): boolean =>
    leafOfRow(instance, tree, row).label === instance.labels[row];
  const rows = [...cheapest.keys()].filter((row) => cheapest[row] <= shifts.budget && isRight(row));
  const moves: Move[] = [];
  let left = shifts.budget;
  for (const row of rows.sort((a, b) => cheapest[a] - cheapest[b])) {
    const price = cheapest[row];
    if (price > left) break;
    const copies = price === 0 ? counts[row] : Math.min(counts[row], Math.floor(left / price));
    left -= copies * price;
    moves.push({ row, copies, ranks: ranksAfter(instance, shifts, targets[row], row) });
  }
  return moves;
}
