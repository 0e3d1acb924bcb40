import type { Dataset } from "../../data/dataset.js";
import type { StopReason } from "../../problem/outcome.js";
import { type Group, isLeafGroup } from "./group.js";
import { groupsOf } from "./groups.js";
import type { EnumerateOptions } from "./options.js";
import { checkBounded, checkRequest } from "./request.js";
import { type Space, spaceOf } from "./space.js";
import { Watch } from "./watch.js";

export type ColumnImportance = {
  /** Most important first. A run that is cut short lists only the columns that it finished. */
  readonly columns: readonly { readonly column: string; readonly importance: number }[];
  readonly seconds: number;
} & ({ readonly status: "exact" } | { readonly status: "unknown"; readonly reason: StopReason });

/** Cost against rank, as runs of trees that cost the same. */
type Curve = Array<{ readonly cost: number; readonly count: bigint }>;

export async function columnImportance(
  dataset: Dataset,
  options: EnumerateOptions = {},
): Promise<ColumnImportance> {
  checkRequest("columnImportance", dataset, options);
  checkBounded("column importance", options);
  const watch = new Watch(options);
  const columns: Array<{ column: string; importance: number }> = [];
  const result = () => ({
    columns: columns.sort((a, b) => b.importance - a.importance),
    seconds: watch.seconds,
  });
  try {
    const { curve, size, tested } = await survey(dataset, options, watch);
    for (const { name: column } of dataset.columns) {
      const forbid = [...(options.forbid ?? []), column];
      const without = { ...options, forbid, epsilon: undefined, limit: undefined };
      const other = tested.has(column)
        ? (await survey(dataset, without, watch, size)).curve
        : curve;
      columns.push({ column, importance: meanRise(curve, other, size) });
    }
    return { status: "exact", ...result() };
  } catch (error) {
    return { status: "unknown", reason: watch.reasonFor(error), ...result() };
  }
}

/** A set's curve and the columns that its trees test, as far as `enough` trees. */
async function survey(
  dataset: Dataset,
  options: EnumerateOptions,
  watch: Watch,
  enough?: bigint,
): Promise<{ curve: Curve; size: bigint; tested: Set<string> }> {
  const { heldBytes } = watch;
  const space = await watch.complete(spaceOf(dataset, options, watch));
  const [tested, seen] = [new Set<string>(), new WeakSet<Group>()];
  const curve: Curve = [];
  let size = 0n;
  for await (const group of groupsOf(space, options, watch)) {
    if (enough === undefined) addTested(space, group, tested, seen);
    watch.hold(80);
    curve.push({ cost: space.loss.costOf(group.value), count: group.count });
    size += group.count;
    if (enough !== undefined && size >= enough) break;
  }
  // The lists are garbage from here on.
  watch.heldBytes = heldBytes + (enough === undefined ? 80 * curve.length : 0);
  return { curve, size, tested };
}

function addTested(space: Space, group: Group, tested: Set<string>, seen: WeakSet<Group>): void {
  if (isLeafGroup(group)) return;
  for (const { cuts, yes, no } of group.parts) {
    const { column } = space.task.instance.features[cuts[0].feature].spec;
    tested.add(space.dataset.columns[column].name);
    for (const child of [yes, no]) {
      if (!seen.has(child)) addTested(space, child, tested, seen.add(child));
    }
  }
}

/** Where `other` runs out of trees, its last cost stands in, but never for a fall. */
function meanRise(curve: Curve, other: Curve, size: bigint): number {
  let [area, at, used] = [0, 0, 0n];
  for (const { cost, count } of curve) {
    for (let left = count; left > 0n; ) {
      const isLast = at === other.length - 1;
      const run = isLast || left < other[at].count - used ? left : other[at].count - used;
      area += Math.max(0, other[at].cost - cost) * (Number((run << 64n) / size) / 2 ** 64);
      left -= run;
      used += run;
      if (!isLast && used === other[at].count) [at, used] = [at + 1, 0n];
    }
  }
  return Number(area.toPrecision(12));
}
