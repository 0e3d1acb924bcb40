import { type Column, type Dataset, orderOf } from "../../data/dataset.js";
import { defaultFeatures, type FeatureSpec, hasMissing } from "../../data/features.js";
import { InputError } from "../../support/errors.js";
import { fractionOf, range } from "../../support/numbers.js";
import type { Instance } from "../instance.js";
import { columnNamed, entryOf } from "../terms/combinations.js";
import { SHIFT_OPTIONS, type ShiftOptions } from "../terms/options.js";
import type { Fraction, InstanceShift, InstanceShifts } from "../terms/terms.js";

/** Costs and the budget are rounded once, to millionths, so that comparisons are exact. */
export const SHIFT_UNIT = 1e6;
const LARGEST_BUDGET = 1e9;
const MOST_THRESHOLDS = 100_000;

export interface ColumnShift {
  /** Per code, the cost of one step, or of a change of category. A missing value stays put. */
  readonly prices: Float64Array;
  readonly step: Fraction;
  readonly low: number;
  readonly high: number;
  readonly up: boolean;
  readonly down: boolean;
}

export interface ShiftModel {
  readonly budget: number;
  /** Undefined for a column that does not shift. */
  readonly columns: readonly (ColumnShift | undefined)[];
}

/** Resolves the options for the columns that `matters` accepts (Justin et al. 2023). */
export function shiftModel(
  dataset: Dataset,
  options: ShiftOptions,
  matters: (column: string) => boolean,
): ShiftModel {
  const { shiftBudget, robustness } = options;
  if ((shiftBudget === undefined) === (robustness === undefined)) {
    throw new InputError("give either --shift-budget or --robustness");
  }
  for (const key of Object.keys(SHIFT_OPTIONS) as (keyof ShiftOptions)[]) {
    for (const name of Object.keys(options[key] ?? {})) columnNamed(dataset, name, key);
  }
  const rows = dataset.weights.filter((weight) => weight > 0).length;
  const budget = shiftBudget ?? Math.abs(rows * Math.log(robustness ?? 1));
  if (budget > LARGEST_BUDGET) throw new InputError("--shift-budget must be at most 10^9");
  return {
    budget: Math.round(budget * SHIFT_UNIT),
    columns: dataset.columns.map((column) => {
      const shift = matters(column.name) ? columnShift(column, options) : undefined;
      if (shift && orderOf(dataset, column.name)) {
        throw refusal(column, "has an --order, so it cannot shift");
      }
      return shift;
    }),
  };
}

const refusal = ({ name }: Column, why: string): InputError =>
  new InputError(`column ${JSON.stringify(name)} ${why}`);

/** A column's own entry wins over a number for all columns. */
function pricingOf(column: Column, options: ShiftOptions): { cost?: number; stability?: number } {
  if (options.shiftCosts === undefined && options.stability === undefined) return { cost: 1 };
  const both = [options.shiftCosts, options.stability];
  const own = both.map((each) =>
    typeof each === "object" ? entryOf(each, column.name) : undefined,
  );
  const shared = both.map((each) => (typeof each === "number" ? each : undefined));
  const [cost, stability] = own.some((each) => each !== undefined) ? own : shared;
  if (cost !== undefined && stability !== undefined) {
    throw refusal(column, "takes its cost from --shift-costs or --stability, not both");
  }
  return { cost, stability };
}

function columnShift(column: Column, options: ShiftOptions): ColumnShift | undefined {
  const { cost, stability = 1 } = pricingOf(column, options);
  const direction = entryOf(options.shiftDirections, column.name);
  if (direction === "none" || (cost === undefined && stability === 1)) return undefined;
  if (column.kind !== "categorical" && !column.values.every(Number.isFinite)) {
    throw refusal(column, "holds an infinite value, so it cannot shift");
  }
  const { shiftSteps = 1 } = options;
  const ownStep = typeof shiftSteps === "object" ? entryOf(shiftSteps, column.name) : undefined;
  const bounds = entryOf(options.shiftBounds, column.name);
  const count = column.values.length;
  const prices = new Float64Array(count + 1).fill(Infinity);

  if (column.kind === "categorical") {
    if (direction || bounds || ownStep) {
      throw refusal(column, "holds categories, so it has no step, bounds or direction");
    }
    // A change of category flips two of its one-hot columns, and pays for both.
    const change = cost === undefined ? categoryChangeCost(column, stability) : 2 * cost;
    prices.fill(Math.round(change * SHIFT_UNIT), 0, count);
    const step = { numerator: 1, denominator: 1 };
    return { prices, step, low: -Infinity, high: Infinity, up: true, down: true };
  }

  const size = ownStep ?? (typeof shiftSteps === "number" ? shiftSteps : 1);
  const step = stepOf(column, size);
  const binary = size === 1 && column.values.every((value) => value === 0 || value === 1);
  const ends = bounds ?? (binary ? [0, 1] : [null, null]);
  const [low, high] = [ends[0] ?? -Infinity, ends[1] ?? Infinity];
  const stepsIn = (distance: number): number => Math.floor(distance / size + 1e-9);
  column.values.forEach((value, code) => {
    if (value < low || value > high)
      throw refusal(column, `holds ${value}, outside --shift-bounds`);
    const price = cost ?? stepCost(stability, stepsIn(value - low), stepsIn(high - value));
    if (Number.isNaN(price)) throw tooUnstable(column, stepsIn(high - low) + 1);
    prices[code] = Math.round(price * SHIFT_UNIT);
  });
  return { prices, step, low, high, up: direction !== "down", down: direction !== "up" };
}

function stepOf(column: Column, size: number): Fraction {
  const freeze = `keep it still with --shift-directions ${column.name}=none`;
  if (column.kind === "date") throw refusal(column, `holds dates, which cannot shift; ${freeze}`);
  const step = fractionOf(size);
  if (!step) throw new InputError(`--shift-steps: ${size} has too many digits; round it`);
  const ticks = (value: unknown): number => Math.round(Number(value) * step.denominator);
  for (const value of column.values) {
    const onGrid =
      Number.isSafeInteger(ticks(value)) &&
      ticks(value) / step.denominator === value &&
      ticks(value) % step.numerator === 0;
    if (!onGrid) {
      const ways = `give a finer --shift-steps, or ${freeze}`;
      throw refusal(column, `holds ${value}, which is no multiple of its step ${size}; ${ways}`);
    }
  }
  return step;
}

const tooUnstable = (column: Column, values: number): InputError =>
  refusal(column, `takes ${values} values, so its --stability must be at least 1/${values}`);

function categoryChangeCost(column: Column, stability: number): number {
  const count = Math.max(2, column.values.length);
  if (stability * count < 1 - 1e-12) throw tooUnstable(column, count);
  return Math.max(0, Math.log((stability * (count - 1)) / (1 - stability)));
}

/** The cost of a step for a value with so many steps to its bounds; NaN if `stability` is too low. */
export function stepCost(stability: number, below: number, above: number): number {
  if (below === Infinity && above === Infinity) return -Math.log(1 - stability);
  if (below + above === 0) return Infinity;
  if (stability * (below + above + 1) < 1 - 1e-12) return Number.NaN;
  // Each further step is `ratio` times as likely, and the chances of all values total 1.
  let [low, high] = [0, 1];
  for (let round = 0; round < 50; round++) {
    const ratio = (low + high) / 2;
    const moved = (ratio * (2 - ratio ** below - ratio ** above)) / (1 - ratio);
    if (stability * (1 + moved) > 1) high = ratio;
    else low = ratio;
  }
  return -Math.log(high);
}

/** A shifting column needs a threshold at every step: those that part the rows alike still differ. */
export function shiftFeatures(dataset: Dataset, model: ShiftModel): FeatureSpec[] {
  return defaultFeatures(dataset).flatMap((spec): FeatureSpec[] => {
    const [column, shift] = [dataset.columns[spec.column], model.columns[spec.column]];
    if (!shift || column.kind === "categorical" || column.values.length === 0) return [spec];
    const { numerator, denominator } = shift.step;
    const [first, last] = [0, column.values.length - 1].map((code) =>
      Math.round(column.values[code] * denominator),
    );
    const count = (last - first) / numerator;
    if (count > MOST_THRESHOLDS) {
      const limit = `past the limit of ${MOST_THRESHOLDS}; round it and give a larger --shift-steps`;
      throw refusal(column, `spans ${count} steps, ${limit}`);
    }
    const thresholds = range(count).map((at) => (first + at * numerator) / denominator);
    const specs: FeatureSpec[] = [{ column: spec.column, kind: "thresholds", thresholds }];
    const test = { column: column.name, kind: "present" } as const;
    return hasMissing(column) ? [...specs, { column: spec.column, kind: "test", test }] : specs;
  });
}

/** The model in terms of an instance that was built on `shiftFeatures`. */
export function instanceShifts(
  dataset: Dataset,
  { budget, columns }: ShiftModel,
  { features, mergedInto, rowCount }: Instance,
): InstanceShifts {
  const shifts = columns.map((shift, at): InstanceShift | undefined => {
    if (!shift) return undefined;
    const column = dataset.columns[at];
    const prices = new Float64Array(rowCount);
    mergedInto.forEach((merged, row) => {
      if (merged >= 0) prices[merged] = shift.prices[column.codes[row]];
    });
    if (column.kind !== "categorical") return { prices, up: shift.up, down: shift.down };
    const tests = features.flatMap(({ spec }, feature) =>
      spec.column === at && !asksPresence(spec) ? [feature] : [],
    );
    const categories = column.values.map((_, code) => tests[code] ?? -1);
    return { prices, up: true, down: true, categories };
  });
  return {
    budget,
    features: features.map(({ spec }) => (asksPresence(spec) ? undefined : shifts[spec.column])),
  };
}

const asksPresence = (spec: FeatureSpec): boolean =>
  spec.kind === "test" && spec.test.kind === "present";
