import { type Column, type Dataset, valueAt } from "../../../data/dataset.js";
import { buildInstance } from "../../../problem/instance.js";
import { range, sum } from "../../../support/numbers.js";
import { type Axis, binFinder, binSizes } from "./axis.js";
import type { Partition, Pattern } from "./model.js";
import type { Settings } from "./options.js";
import type { Sizes } from "./regions.js";

/** The distinct binned rows. */
export interface DensityTask {
  readonly settings: Settings;
  readonly sizes: Sizes;
  /** Per axis, whether it splits only into ranges. */
  readonly ordered: readonly boolean[];
  /** Per axis, each row's bin. */
  readonly bins: readonly ArrayLike<number>[];
  readonly counts: Float64Array;
  readonly total: number;
}

/** A tree without its masses. */
export type Shape = Partition<object>;

export type Structure = { readonly root: Shape } | { readonly patterns: readonly Pattern[] };

export function densityTask(
  dataset: Dataset,
  axes: readonly Axis[],
  settings: Settings,
): DensityTask {
  const sizes = axes.map(binSizes);
  const columns = dataset.columns.map((column, at): Column => {
    const binOf = binFinder(axes[at]);
    const codes = column.codes.map((_, row) => binOf(valueAt(column, row)));
    return {
      kind: "numeric",
      name: column.name,
      values: Float64Array.from(sizes[at].keys()),
      codes,
    };
  });
  const specs = range(axes.length).map((column) => ({ column, kind: "everyThreshold" as const }));
  const { features, weights } = buildInstance({ ...dataset, columns }, specs, dataset.weights);
  const ordered = axes.map((axis) => "edges" in axis);
  const bins = features.map(({ ranks }) => ranks);
  return { settings, sizes, ordered, bins, counts: weights, total: sum(weights) };
}

/** Per row, its log-likelihood if its own bins were a leaf, plus `count · ln total`. */
export const finestTerms = ({ counts, sizes, bins }: DensityTask): Float64Array =>
  counts.map((count, row) => {
    let logVolume = 0;
    for (let axis = 0; axis < sizes.length; axis++)
      logVolume += Math.log(sizes[axis][bins[axis][row]]);
    return count * (Math.log(count) - logVolume);
  });

/** The log-likelihood of the full histogram, which no model exceeds. */
export const bestLikelihood = (task: DensityTask): number =>
  sum(finestTerms(task)) - task.total * Math.log(task.total);
