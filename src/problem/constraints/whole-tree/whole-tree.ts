import type { OwnRules } from "./options.js";

/** The rules over the whole tree in an instance's features, ranks and labels. Plain data. */
export interface WholeTree {
  readonly maxColumns?: number;
  readonly monotone?: Monotone;
  readonly fairness?: Fairness;
  readonly own?: OwnRules<RankFact>;
}

export interface Monotone {
  /** Per monotone column, the label that raising it must not leave. */
  readonly kept: readonly { readonly column: number; readonly label: number }[];
  /** One for each column that has a feature. */
  readonly domains: readonly Domain[];
}

/** Every value that a column can take, in cells: the groups that no test on offer tells apart. */
export interface Domain {
  readonly column: number;
  readonly features: readonly number[];
  /** Per cell, its rank in each of `features`. */
  readonly cells: readonly (readonly number[])[];
  /** How many of the first cells hold a value other than missing. */
  readonly presentCount: number;
}

export interface Fairness {
  readonly positive: number;
  /** With a margin, so that a gap of exactly `--max-gap` counts whatever the rounding. */
  readonly maxGap: number;
  /** Per group, the instance's rows that hold its positives, with their whole weights. */
  readonly groups: readonly (readonly { readonly row: number; readonly weight: number }[])[];
}

export type RankFact =
  | { readonly kind: "splits"; readonly node: string }
  | { readonly kind: "tests"; readonly node: string; readonly column: number }
  | { readonly kind: "uses"; readonly column: number }
  | { readonly kind: "predicts"; readonly ranks: readonly number[]; readonly label: number };
