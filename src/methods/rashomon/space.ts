import type { Dataset } from "../../data/dataset.js";
import { BINARIZATION_OPTIONS, candidateFeatures } from "../../problem/binarize.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { columnNamed } from "../../problem/terms/combinations.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { sum } from "../../support/numbers.js";
import { pickOptions } from "../../support/option-table.js";
import { errorLoss } from "./error-loss.js";
import { type Loss, withLeastSize } from "./loss.js";
import type { EnumerateOptions } from "./options.js";
import { type Cut, distinctCuts } from "./rows.js";
import { squaredLoss } from "./squared-loss.js";
import type { Steps, Watch } from "./watch.js";

/** The trees that are in the running, and what they cost. */
export interface Space {
  readonly dataset: Dataset;
  readonly task: Task;
  readonly loss: Loss;
  /** Per feature. No two part the rows alike. */
  readonly cuts: readonly Cut[][];
  readonly cutCount: number;
  readonly dropTrivial: boolean;
  readonly epsilon: number;
}

export function* spaceOf(given: Dataset, options: EnumerateOptions, watch: Watch): Steps<Space> {
  const { maxDepth, maxSplits, classWeight, forbid = [], leafPenalty = 0, minLeaf = 0 } = options;
  const dataset = withoutWeightlessRows(given, options);
  const { dropTrivial = false, epsilon = Infinity } = options;
  const binarization = pickOptions(BINARIZATION_OPTIONS, options);
  const forbidden = forbid.map((name) => columnNamed(dataset, name, "forbid"));
  const features = candidateFeatures(dataset, binarization).filter(
    ({ column }) => !forbidden.includes(column),
  );
  const problem = { objective: "errors", maxDepth, maxSplits, classWeight } as const;
  const task = prepareTask(dataset, problem, features);
  let loss = (options.loss === "squared" ? squaredLoss : errorLoss)(dataset, task, leafPenalty);
  if (minLeaf > 0) loss = withLeastSize(loss, rowCounts(task), minLeaf);
  const cuts = yield* distinctCuts(task.instance, watch);
  const cutCount = sum(cuts.map(({ length }) => length));
  return { dataset, task, loss, cuts, cutCount, dropTrivial, epsilon };
}

function rowCounts({ instance }: Task): Float64Array {
  const counts = new Float64Array(instance.rowCount);
  for (const merged of instance.mergedInto) if (merged >= 0) counts[merged]++;
  return counts;
}

/** An epsilon this close to one that puts a tree on the very border is taken to mean that one. */
const EPSILON_TOLERANCE = 1e-9;

/** By how much a tree's value may exceed the least one. */
export function allowance({ epsilon, loss }: Space, least: number): number {
  const exact = epsilon * least;
  if (!Number.isFinite(exact)) return Infinity;
  const nearest = Math.round(exact);
  return loss.noise + (nearest - exact <= EPSILON_TOLERANCE * least ? nearest : nearest - 1);
}
