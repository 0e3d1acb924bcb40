import { tidy } from "../data/cells.js";
import { type Dataset, selectRows } from "../data/dataset.js";
import { InputError } from "../support/errors.js";
import { commonScale, fractionOf, indicesWhere, lcm, sum } from "../support/numbers.js";
import type { Problem } from "./problem.js";

/** The options that can name a class. */
interface ClassOptions extends Pick<Problem, "classWeight" | "costMatrix"> {
  readonly positive?: string;
}

/**
 * The data set as it would be without its rows of weight 0, which every fit starts from: those
 * rows then place no threshold or bin, and add no category or class. A class that only they hold
 * is kept if the (checked) `options` name it.
 */
export function withoutWeightlessRows(dataset: Dataset, options: object = {}): Dataset {
  if (!dataset.weights.includes(0)) return dataset;
  const kept = indicesWhere(dataset.weights, (weight) => weight > 0);
  if (kept.length === 0) throw new InputError(`${dataset.source}: every row weighs 0`);
  const rows = selectRows(dataset, Array.from(kept));
  const [held, named] = [new Set(rows.labels), new Set(classesNamedIn(options))];
  const classes = dataset.classes.filter((label, at) => held.has(at) || named.has(label));
  const positions = new Map(classes.map((label, at) => [label, at]));
  const labels = rows.labels.map((label) => positions.get(dataset.classes[label]) ?? -1);
  return { ...rows, classes, labels };
}

function classesNamedIn({ classWeight = {}, costMatrix = {}, positive }: ClassOptions): string[] {
  const maps = [classWeight === "balanced" ? {} : classWeight, costMatrix];
  const names = [...maps, ...Object.values(costMatrix)].flatMap((map) => Object.keys(map));
  return [...names, ...names.map(tidy), ...(positive === undefined ? [] : [positive])];
}

/** Per class, the factor that `classWeight` puts on its rows. */
export function classFactors(dataset: Dataset, classWeight: Problem["classWeight"] = {}): number[] {
  if (classWeight === "balanced") return balancedFactors(dataset);
  // Labels are spelled as the reader spells them, so that "yes=5, no=1" names "no".
  const factors = new Map(
    Object.entries(classWeight).map(([label, factor]) => [
      dataset.classes.includes(label) ? label : tidy(label),
      factor,
    ]),
  );
  const unknown = [...factors.keys()].find((label) => !dataset.classes.includes(label));
  if (unknown !== undefined) {
    const known = dataset.classes.slice(0, 20).join(", ");
    throw new InputError(
      `--class-weight: ${dataset.source} has no class "${unknown}", only ${known}`,
    );
  }
  return dataset.classes.map((label) => factors.get(label) ?? 1);
}

/** Exact while the common denominator is small; else rounded, so that costs stay whole. */
function balancedFactors({ classes, labels, weights }: Dataset): number[] {
  const totals = classes.map(() => 0);
  labels.forEach((label, row) => {
    totals[label] += weights[row];
  });
  const share = sum(totals) / totals.filter((total) => total > 0).length;
  const exact = totals.map((total) => (total > 0 ? share / total : 1));
  let denominator = 1;
  for (const factor of exact) {
    denominator = lcm(denominator, fractionOf(factor)?.denominator ?? 1e9);
    if (denominator > 1e6) return exact.map((each) => Math.max(1, Math.round(each * 1e4)) / 1e4);
  }
  return exact;
}

/** Each row's weight times `scale`, the least factor that makes those and `prices` whole. */
export function wholeWeights(
  dataset: Dataset,
  problem: Problem,
  prices: readonly number[],
): { weights: Float64Array; scale: number } {
  const factors = classFactors(dataset, problem.classWeight);
  const rowScale = commonScale(dataset.weights, `${dataset.source}: weights`);
  const classScale = commonScale(factors, "--class-weight");
  const scale = lcm(rowScale * classScale, commonScale(prices, "penalties and costs"));
  const weights = new Float64Array(dataset.weights.length);
  let total = 0;
  for (let row = 0; row < weights.length; row++) {
    weights[row] = Math.round(dataset.weights[row] * factors[dataset.labels[row]] * scale);
    total += weights[row];
  }
  if (total === 0) throw new InputError(`${dataset.source}: every row weighs 0`);
  if (total > 2 ** 50 || prices.some((price) => price * scale > 2 ** 50)) {
    throw new InputError(
      `${dataset.source}: as whole numbers the weights and penalties pass 2^50, too much to ` +
        "count exactly; round them or make them smaller",
    );
  }
  return { weights, scale };
}
