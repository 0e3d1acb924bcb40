import type { Targets } from "../objectives/squared.js";

export interface Fraction {
  readonly numerator: number;
  readonly denominator: number;
}

/** A fee that a row pays once if its path tests any of the columns. */
export interface Charge {
  readonly columns: readonly number[];
  /** Per unit of mass. */
  readonly price: number;
}

/** The constraints, resolved. One that was not asked for has a value that never bites. */
export interface Limits {
  readonly minLeaf: number;
  /** Per class, how many of its rows are support enough for a leaf. */
  readonly classSupport?: readonly number[];
  /** Both in mass. */
  readonly leafErrors: number;
  readonly errors: number;
  readonly minEntropy: number;
  readonly maxImbalance: number;
  readonly minBalance: Fraction;
  /** In the units of `Charge.price`. */
  readonly pathCost: number;
  readonly columnTests: number;
  /** Columns that keep their features, for a prior to count, but may not be tested. */
  readonly forbidden: readonly number[];
}

/** How one column of an instance shifts. */
export interface InstanceShift {
  /** Per row, the cost of one rank, or of a change of category. */
  readonly prices: Float64Array;
  readonly up: boolean;
  readonly down: boolean;
  /** Per category, the feature that tests for it, or -1. Absent for a numeric column. */
  readonly categories?: readonly number[];
}

export interface InstanceShifts {
  readonly budget: number;
  /** Per feature; the features of one column share an entry. */
  readonly features: readonly (InstanceShift | undefined)[];
}

/** A task's costs and constraints in whole numbers. A cost is a mass times a price. */
export interface Terms {
  /** Per row of the instance, its weight, and how many rows of the data set it stands for. */
  readonly masses: Float64Array;
  readonly counts: Float64Array;
  readonly errorPrice: number;
  /** In place of `errorPrice`: per true class and label, the price above the cheapest label's. */
  readonly regrets?: readonly (readonly number[])[];
  readonly charges: readonly Charge[];
  /** Whether the charges are part of the cost, or only count towards `Limits.pathCost`. */
  readonly charged: boolean;
  readonly limits: Limits;
  readonly shifts?: InstanceShifts;
  /** For regression, whose instance has one class and one row a point. */
  readonly targets?: Targets;
}

/** What predicting `label` costs per unit of mass of class `truth`. */
export const priceOf = ({ regrets, errorPrice }: Terms, truth: number, label: number): number =>
  regrets ? regrets[truth][label] : truth === label ? 0 : errorPrice;
