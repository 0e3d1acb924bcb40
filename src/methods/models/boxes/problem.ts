import type { Dataset } from "../../../data/dataset.js";
import type { FeatureSpec } from "../../../data/features.js";
import { candidateFeatures } from "../../../problem/binarize.js";
import { buildInstance, type Feature, withDistinctFeatures } from "../../../problem/instance.js";
import { wholeWeights } from "../../../problem/weights.js";
import { VerificationError } from "../../../support/errors.js";
import { commonScale, sum } from "../../../support/numbers.js";
import { pickOptions } from "../../../support/option-table.js";
import { plain } from "../../../tree/wording.js";
import { headerOf } from "../header.js";
import { conditionOf, firstMatches, missingNotes } from "../lists/model.js";
import { type ListProblem, wholeCosts } from "../lists/problem.js";
import { type ListTask, pointsOf, type RankList, tidied } from "../lists/task.js";
import { positionOf } from "../rows.js";
import { NEGATIVE, POSITIVE } from "./bounds.js";
import type { BoxInput } from "./job.js";
import type { BoxDrawing } from "./model.js";
import { BOX_PROBLEM_OPTIONS, type BoxProblem } from "./options.js";
import { classTotals, oneAgainstRest, rarestClass } from "./sides.js";

export interface BoxFigures {
  readonly model: BoxDrawing;
  readonly boxes: number;
  /** By weight. */
  readonly falseNegatives: number;
  readonly falsePositives: number;
}

type Prices = Required<Pick<BoxProblem, "positive" | "negativeWeight" | "boxPenalty">>;

export function prepareBoxes(
  dataset: Dataset,
  given: BoxProblem & { readonly seed?: number },
  features?: readonly FeatureSpec[],
): ListProblem<BoxFigures> {
  const options = pickOptions(BOX_PROBLEM_OPTIONS, given);
  const { positive = rarestClass(dataset), maxBoxes = 2, boxPenalty = 0, expansion } = options;
  positionOf(positive, dataset.classes, "--positive");
  const sides = oneAgainstRest(dataset, positive);
  const totals = classTotals(sides);
  const ratio = Number((totals[POSITIVE] / totals[NEGATIVE]).toPrecision(2));
  const { negativeWeight = ratio > 0 && ratio < 1 ? Math.max(ratio, 1e-6) : 1 } = options;
  // Checked here so that a refusal names the right flag.
  commonScale([negativeWeight], "--negative-weight");
  const classWeight = { [sides.classes[NEGATIVE]]: negativeWeight };
  const whole = wholeWeights(sides, { classWeight }, []);
  const { weights, price, scale } = wholeCosts(
    whole.weights,
    whole.scale,
    boxPenalty,
    "--box-penalty",
  );
  const specs = features ?? candidateFeatures(sides, options);
  const instance = withDistinctFeatures(buildInstance(sides, specs, weights));
  const task: ListTask = { points: pointsOf(instance), price, maxRules: maxBoxes };
  const prices = { positive, negativeWeight, boxPenalty };
  return {
    subject: "boxes",
    objective: "boxes",
    dataset,
    instance,
    task,
    options,
    scale,
    restate: (list) => restate(dataset, task, prices, list),
    async warmStart(run) {
      run.board.offer(tidied(task, { rules: [], fallback: NEGATIVE }));
      run.board.raise([task.points.unavoidable, 0]);
      const cloud = {
        // Steps 5 and 6 of Fast Boxes apply the class weight themselves.
        masses: instance.weights.map(
          (weight, row) =>
            weight / scale / (instance.labels[row] === POSITIVE ? 1 : negativeWeight),
        ),
        labels: instance.labels,
        axes: instance.features.map((each) => ({
          ranks: each.ranks,
          places: placesOf(dataset, each),
        })),
      };
      const polish = options.method !== "fast";
      const input: BoxInput = {
        task,
        cloud,
        negativeWeight,
        expansion,
        polish,
        seed: given.seed ?? 0,
      };
      await run.perform({ module: "src/methods/models/boxes/job.js", input }, scale);
    },
  };
}

/** Per rank, a coordinate from -1 to 1. Infinities, then missing values, lie just beyond. */
function placesOf({ columns }: Dataset, { spec, rankCount }: Feature): Float64Array {
  const { values } = columns[spec.column];
  const raw =
    spec.kind === "everyThreshold"
      ? (values as Float64Array)
      : Float64Array.from({ length: rankCount }, (_, rank) => rank);
  const [low = 0, high = 0] = [raw.find(Number.isFinite), raw.findLast(Number.isFinite)];
  const halfSpan = high / 2 - low / 2 || 1;
  return Float64Array.from({ length: rankCount }, (_, rank) => {
    if (rank >= raw.length) return 1.1;
    if (!Number.isFinite(raw[rank])) return 1.05 * Math.sign(raw[rank]);
    return ((raw[rank] / 2 - low / 2) / halfSpan) * 2 - 1;
  });
}

function restate(
  dataset: Dataset,
  task: ListTask,
  { positive, negativeWeight, boxPenalty }: Prices,
  { rules }: RankList,
): BoxFigures & { cost: number; notes: string[] } {
  if (rules.length > task.maxRules) throw new VerificationError("there are too many boxes");
  const boxes = rules.map(({ literals }) => ({
    conditions: literals.map((literal) => conditionOf(dataset, task.points, literal)),
    counts: [0, 0],
  }));
  const outside = [0, 0];
  const { labels, weights, classes } = oneAgainstRest(dataset, positive);
  const firsts = firstMatches(boxes, dataset);
  labels.forEach((label, row) => {
    (boxes[firsts[row]]?.counts ?? outside)[label] += weights[row];
  });
  const falseNegatives = outside[POSITIVE];
  const falsePositives = sum(boxes.map(({ counts }) => counts[NEGATIVE]));
  const target = dataset.classes.length <= 2 ? { target: dataset.target } : {};
  const sides = { positive, negative: classes[NEGATIVE] };
  return {
    cost: falseNegatives + negativeWeight * falsePositives + boxPenalty * boxes.length,
    boxes: boxes.length,
    falseNegatives,
    falsePositives,
    notes: [
      `The boxes cover the class ${plain(positive)}; any other row in a box costs ${negativeWeight}.`,
      ...missingNotes(
        dataset,
        boxes.flatMap((box) => box.conditions),
      ),
    ],
    model: { ...headerOf("treesat-boxes", dataset), ...target, ...sides, boxes, outside },
  };
}
