import type { Cut } from "../../problem/rank-tree.js";
import { type PackedRows, pack, type Rows } from "./rows.js";
import { leafValue, type Space } from "./space.js";

/** Trees of equal value on one row set, held as shared parts and spelled out only on demand. */
export type Group = LeafGroup | SplitGroup;

export interface LeafGroup {
  readonly value: number;
  readonly count: bigint;
  readonly rows: PackedRows;
  /** The leaf predicts the first; the others are as good. */
  readonly predictions: readonly number[];
}

export interface SplitGroup {
  readonly value: number;
  readonly count: bigint;
  readonly parts: readonly Part[];
}

/** Any of the cuts, over any tree of `yes` and any tree of `no`. */
export interface Part {
  readonly cuts: readonly Cut[];
  readonly yes: Group;
  readonly no: Group;
}

export const isLeafGroup = (group: Group): group is LeafGroup => "rows" in group;

export const leafGroup = (space: Space, rows: Rows): LeafGroup => ({
  value: leafValue(space, rows),
  count: 1n,
  rows: pack(rows),
  predictions: space.loss.predictions(rows),
});

export function splitGroup(parts: readonly Part[]): SplitGroup {
  let count = 0n;
  for (const { cuts, yes, no } of parts) count += BigInt(cuts.length) * yes.count * no.count;
  return { value: parts[0].yes.value + parts[0].no.value, count, parts };
}

/** Undefined for a trivial extension that is to be dropped. A tied leaf gives way to its sibling. */
export function partOf(
  space: Space,
  cuts: readonly Cut[],
  yes: Group,
  no: Group,
): Part | undefined {
  const twins = isLeafGroup(yes) && isLeafGroup(no) && yes.predictions[0] === no.predictions[0];
  if (!twins || !space.dropTrivial) return { cuts, yes, no };
  const next = (leaf: LeafGroup): Group => ({ ...leaf, predictions: leaf.predictions.slice(1) });
  if (no.predictions.length > 1) return { cuts, yes, no: next(no) };
  return yes.predictions.length > 1 ? { cuts, yes: next(yes), no } : undefined;
}
