// The engines load on first use, so that importing treesat stays quick.
import type { Dataset } from "../../data/dataset.js";
import type { TreeCount } from "./count.js";
import type { FairOutcome } from "./fair.js";
import type { ColumnImportance } from "./importance.js";
import type { EnumerateOptions, FairOptions } from "./options.js";

export { enumerateTrees, type RankedTree, type TreeStream } from "./enumerate.js";
export type { ColumnImportance, EnumerateOptions, FairOptions, FairOutcome, TreeCount };

/** Counts the trees that `enumerateTrees` would yield, without spelling them out. */
export async function countTrees(dataset: Dataset, options: EnumerateOptions): Promise<TreeCount> {
  return (await import("./count.js")).countTrees(dataset, options);
}

/** For a set of K trees, how much more the K best trees without each column cost, on average. */
export async function columnImportance(
  dataset: Dataset,
  options: EnumerateOptions,
): Promise<ColumnImportance> {
  return (await import("./importance.js")).columnImportance(dataset, options);
}

/**
 * The first tree of the set whose true-positive rates differ by at most `maxGap` between groups.
 * Leaves keep their majority labels, so it is optimal among such trees only.
 */
export async function bestFairTree(dataset: Dataset, options: FairOptions): Promise<FairOutcome> {
  return (await import("./fair.js")).bestFairTree(dataset, options);
}
