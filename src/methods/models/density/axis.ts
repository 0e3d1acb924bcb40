import { cite } from "../../../data/cells.js";
import { type Column, rankOf, type Value } from "../../../data/dataset.js";
import { hasMissing, shortestBetween } from "../../../data/features.js";
import { InputError } from "../../../support/errors.js";
import { range } from "../../../support/numbers.js";
import type { Random } from "../../../support/random.js";

/** A column's domain, cut into bins. Missing values, if any, fill one more bin at the end. */
export type Axis = { readonly missing: boolean } & (
  | { readonly categories: readonly string[] }
  | {
      /** Bin `i` runs from `edges[i]` to just before `edges[i + 1]`; a continuum includes its end. */
      readonly edges: readonly number[];
      /** The spacing of a discrete column's values. Absent for a continuum. */
      readonly step?: number;
    }
);

const DAY = 86_400_000;

export function axisOf(column: Column, mostBins: number): Axis {
  const missing = hasMissing(column);
  if (column.kind === "categorical") return { categories: column.values, missing };
  const { values } = column;
  if (values.length === 0) return { edges: [0], step: 1, missing };
  const [low, high] = [values[0], values[values.length - 1]];
  if (!Number.isFinite(high - low) || low + 1 === low) {
    throw new InputError(
      `the column ${cite(column.name)} holds numbers that are infinite or too large to bin`,
    );
  }
  const step = column.kind === "date" && values.every((time) => time % DAY === 0) ? DAY : 1;
  if (low === high || values.every((value) => Number.isSafeInteger(value))) {
    const span = (high - low) / step + 1;
    const bins = Math.min(mostBins, span);
    const edges = range(bins + 1).map((at) => low + step * Math.round((at * span) / bins));
    return { edges, step, missing };
  }
  const width = (high - low) / mostBins;
  const inner = range(mostBins - 1).map((at) =>
    shortestBetween(low + (at + 0.9) * width, low + (at + 1.1) * width),
  );
  return { edges: [...new Set([low, ...inner, high])], missing };
}

export const presentBins = (axis: Axis): number =>
  "categories" in axis ? axis.categories.length : axis.edges.length - 1;

/** Per bin, its count of values or its length. On a continuum, missing is as large as a bin. */
export function binSizes(axis: Axis): number[] {
  const sizes = range(presentBins(axis)).map((bin) =>
    "edges" in axis ? (axis.edges[bin + 1] - axis.edges[bin]) / (axis.step ?? 1) : 1,
  );
  if (axis.missing) sizes.push("edges" in axis && axis.step === undefined ? sizes[0] : 1);
  return sizes;
}

/** The function that gives a value's bin, or -1 outside the domain. */
export function binFinder(axis: Axis): (value: Value) => number {
  const missing = axis.missing ? presentBins(axis) : -1;
  if ("categories" in axis) {
    const bins = new Map<Value, number>(axis.categories.map((category, bin) => [category, bin]));
    return (value) => (value === null ? missing : (bins.get(value) ?? -1));
  }
  const { edges, step } = axis;
  const last = edges.length - 1;
  return (value) => {
    if (value === null) return missing;
    const at = rankOf(edges, Number(value));
    if (at > last) return -1;
    if (edges[at] !== value) return at - 1;
    if (at < last) return at;
    return step === undefined ? last - 1 : -1;
  };
}

export function drawFromBin(axis: Axis, bin: number, random: Random): Value {
  if (bin === presentBins(axis)) return null;
  if ("categories" in axis) return axis.categories[bin];
  const { edges, step } = axis;
  const offset = random() * (edges[bin + 1] - edges[bin]);
  return edges[bin] + (step === undefined ? offset : step * Math.floor(offset / step));
}
