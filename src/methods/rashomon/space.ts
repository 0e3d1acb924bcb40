import type { Dataset } from "../../data/dataset.js";
import { BINARIZATION_OPTIONS, candidateFeatures } from "../../problem/binarize.js";
import type { Cut } from "../../problem/rank-tree.js";
import { prepareTask, type Task } from "../../problem/task.js";
import { columnNamed } from "../../problem/terms/combinations.js";
import { type Rules, rulesOf } from "../../problem/terms/rules.js";
import { withoutWeightlessRows } from "../../problem/weights.js";
import { sum } from "../../support/numbers.js";
import { pickOptions } from "../../support/option-table.js";
import { errorLoss } from "./error-loss.js";
import type { Loss } from "./loss.js";
import type { EnumerateOptions } from "./options.js";
import { distinctCuts, type Rows } from "./rows.js";
import { squaredLoss } from "./squared-loss.js";
import type { Steps, Watch } from "./watch.js";

/** The trees that are in the running, and what they cost. */
export interface Space {
  readonly dataset: Dataset;
  /** The rows and limits alone. */
  readonly task: Task;
  readonly loss: Loss;
  readonly rules: Rules;
  /** In the units of the loss: the leaf penalty, and per row what it costs in every tree. */
  readonly leafCost: number;
  readonly floors: Float64Array;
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
  const squared = options.loss === "squared" && ({ loss: "squared", leafPenalty } as const);
  const limits = { maxDepth, maxSplits, minLeaf: Math.max(1, minLeaf) };
  const problem = { objective: "errors", ...limits, classWeight, ...squared } as const;
  const posed = prepareTask(dataset, problem, features);
  const targets = posed.terms?.targets;
  const loss = targets
    ? squaredLoss(posed, targets, leafPenalty)
    : errorLoss(dataset, posed, leafPenalty);
  const task = { ...posed, demands: [], terms: undefined };
  const rules = rulesOf(loss.task);
  const cuts = yield* distinctCuts(task.instance, watch);
  const cutCount = sum(cuts.map(({ length }) => length));
  const [leafCost, floors] = [loss.task.splitCost, rules.loss.floors()];
  return { dataset, task, loss, rules, leafCost, floors, cuts, cutCount, dropTrivial, epsilon };
}

export const leafValue = ({ rules, leafCost }: Space, rows: Rows): number =>
  rules.leafCost(rules.tallies.of(rows)) + leafCost;

/** An epsilon this close to one that puts a tree on the very border is taken to mean that one. */
const EPSILON_TOLERANCE = 1e-9;

/** By how much a tree's value may exceed the least one. */
export function allowance({ epsilon, loss }: Space, least: number): number {
  const exact = epsilon * least;
  if (!Number.isFinite(exact)) return Infinity;
  const nearest = Math.round(exact);
  return loss.noise + (nearest - exact <= EPSILON_TOLERANCE * least ? nearest : nearest - 1);
}
