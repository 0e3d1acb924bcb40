import type { Dataset } from "../../../data/dataset.js";
import { testAt } from "../../../data/features.js";
import { candidateFeatures } from "../../../problem/binarize.js";
import { buildInstance, withDistinctFeatures } from "../../../problem/instance.js";
import { wholeWeights, withoutWeightlessRows } from "../../../problem/weights.js";
import { InputError, VerificationError } from "../../../support/errors.js";
import { sum } from "../../../support/numbers.js";
import { headerOf } from "../header.js";
import { rowReader } from "../rows.js";
import { type ModelOutcome, ModelRun } from "../run.js";
import { leavesFor, type Offer } from "./front.js";
import { EFFECTS, type EffectNode, effectLeafOf, effectOf, type TreatmentTree } from "./model.js";
import { STUDY_OPTIONS, TREE_OPTIONS, type TreatmentTreeOptions } from "./options.js";
import { type EffectTask, scored } from "./search.js";
import { combined, type Losses, lossesOf, type Study, studyOf, TREATED } from "./study.js";

export interface TreatmentFigures extends Losses {
  readonly model: TreatmentTree;
  readonly splits: number;
  readonly depth: number;
}

/** Finds the tree of helpful, neutral and harmful leaves with the least loss. */
export async function fitTreatmentTree(
  dataset: Dataset,
  options: TreatmentTreeOptions,
): Promise<ModelOutcome<TreatmentFigures>> {
  const table = { ...STUDY_OPTIONS, ...TREE_OPTIONS };
  const run = ModelRun.checked<Offer>("fitTreatmentTree", dataset, table, options ?? {});
  const rows = withoutWeightlessRows(dataset, options);
  const study = studyOf(rows, options ?? {});
  const { loss = "minimax" } = options;
  const { task, scale } = effectTask(study, options);
  const [first, second] = task.gains;
  for (const leaf of leavesFor(sum(first), sum(second))) run.board.offer(scored(task, leaf));
  // The larger loss is at least the mean, which is least when every point gets its own leaf.
  const ideal = sum(task.bases) - sum(first.map((gain, point) => Math.abs(gain + second[point])));
  run.board.raise([Math.ceil(ideal / 2), 0]);
  const input = { task, memoryBytes: run.memoryBytes };
  await run.perform({ module: "src/methods/models/treatment/search.js", input }, scale);

  const restate = (offer: Offer) => {
    const figures = figuresOf(rows, study, task, offer);
    return { ...figures, cost: combined(figures, loss), notes: study.notes };
  };
  return run.outcome({ objective: loss, scale, restate });
}

function effectTask(
  study: Study,
  options: TreatmentTreeOptions,
): { task: EffectTask; scale: number } {
  const { covariates, groups, signs, factors } = study;
  const { loss = "minimax", maxDepth = 2, maxSplits = Infinity } = options;
  const whole = wholeWeights(covariates, {}, []);
  const weights = whole.weights.map((weight, row) => weight * factors[row]);
  if (sum(weights) > 2 ** 48) {
    throw new InputError(
      `${covariates.source}: the weights are too large or fine to count exactly; round them`,
    );
  }
  const specs = candidateFeatures(covariates, options);
  const merged = buildInstance(covariates, specs, weights, new Int32Array(groups.length));
  const { features, rowCount, mergedInto } = withDistinctFeatures(merged);
  const gains = [0, 1].map(() => new Float64Array(rowCount));
  const bases = [0, 0];
  weights.forEach((weight, row) => {
    if (weight === 0) return;
    for (const side of loss === "minimax" ? [groups[row]] : [0, 1]) {
      gains[side][mergedInto[row]] += weight * signs[row];
      bases[side] += weight;
    }
  });
  const scale = study.unit * whole.scale * (loss === "minimax" ? 1 : 2);
  return { task: { features, gains, bases, maxDepth, maxSplits }, scale };
}

function figuresOf(
  dataset: Dataset,
  study: Study,
  task: EffectTask,
  offer: Offer,
): TreatmentFigures {
  let [splits, depth] = [0, 0];
  const nodeOf = (node: Offer, level: number): EffectNode => {
    depth = Math.max(depth, level);
    if ("effect" in node)
      return { kind: "leaf", label: EFFECTS[node.effect + 1], treated: [0, 0], control: [0, 0] };
    splits++;
    const test = testAt(study.covariates, task.features[node.feature].spec, node.cut);
    return {
      kind: "split",
      test,
      yes: nodeOf(node.yes, level + 1),
      no: nodeOf(node.no, level + 1),
    };
  };
  const model = { ...headerOf("treesat-treatment-tree", dataset), root: nodeOf(offer, 0) };
  if (depth > task.maxDepth || splits > task.maxSplits) {
    throw new VerificationError("the treatment tree is outside its limits");
  }
  const rowAt = rowReader(dataset);
  dataset.weights.forEach((weight, row) => {
    const leaf = effectLeafOf(model.root, rowAt(row));
    const isTreated = study.groups[row] === TREATED;
    const counts: readonly number[] = isTreated ? leaf.treated : leaf.control;
    (counts as number[])[Number(isTreated === study.signs[row] > 0)] += weight;
  });
  return { model, splits, depth, ...lossesOf(study, (row) => effectOf(model, rowAt(row))) };
}
