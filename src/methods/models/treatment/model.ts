import { passes, type Test } from "../../../data/test.js";
import type { Header } from "../header.js";
import type { Row } from "../rows.js";

/** For the scores -1, 0 and 1. */
export const EFFECTS = ["harmful", "neutral", "helpful"] as const;

export interface EffectLeaf {
  readonly kind: "leaf";
  readonly label: (typeof EFFECTS)[number];
  /** The training rows that end here, by weight. */
  readonly treated: readonly [failures: number, successes: number];
  readonly control: readonly [failures: number, successes: number];
}

export type EffectNode =
  | EffectLeaf
  | {
      readonly kind: "split";
      readonly test: Test;
      readonly yes: EffectNode;
      readonly no: EffectNode;
    };

/** As JSON it is the saved format. */
export interface TreatmentTree extends Header<"treesat-treatment-tree"> {
  readonly root: EffectNode;
}

/** One coordinate: a standardised number, 0 where missing, or 1 for a category and else 0. */
export type Coordinate = { readonly column: string } & (
  | { readonly mean: number; readonly deviation: number }
  | { readonly category: string }
);

/** Scores `offset + Σ weight · K(vector, x)`. As JSON it is the saved format. */
export interface CausalSvm extends Header<"treesat-causal-svm"> {
  readonly coordinates: readonly Coordinate[];
  /** Of the RBF kernel. Absent for the linear one. */
  readonly kernelWidth?: number;
  readonly offset: number;
  readonly support: readonly { readonly weight: number; readonly vector: readonly number[] }[];
}

export type TreatmentModel = TreatmentTree | CausalSvm;

export function effectLeafOf(root: EffectNode, row: Row): EffectLeaf {
  let node = root;
  while (node.kind === "split")
    node = passes(node.test, row(node.test.column)) ? node.yes : node.no;
  return node;
}

export const vectorOf = (coordinates: readonly Coordinate[], row: Row): number[] =>
  coordinates.map((coordinate) => {
    const value = row(coordinate.column);
    if ("category" in coordinate) return Number(value === coordinate.category);
    return value === null ? 0 : (Number(value) - coordinate.mean) / coordinate.deviation;
  });

export function kernelOf(a: readonly number[], b: readonly number[], width?: number): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += width ? (a[at] - b[at]) ** 2 : a[at] * b[at];
  return width ? Math.exp(-total / (2 * width ** 2)) : total;
}

export const svmScore = (
  { support, offset, kernelWidth }: CausalSvm,
  at: readonly number[],
): number =>
  support.reduce(
    (score, { weight, vector }) => score + weight * kernelOf(vector, at, kernelWidth),
    offset,
  );

/** Just under 1: the hinge holds many scores at exactly ±1, which the solver only comes close to. */
export const EFFECT_MARGIN = 0.99;

/** -1, 0 or 1. */
export function effectOf(model: TreatmentModel, row: Row): number {
  if ("root" in model) return EFFECTS.indexOf(effectLeafOf(model.root, row).label) - 1;
  const score = svmScore(model, vectorOf(model.coordinates, row));
  return Math.abs(score) >= EFFECT_MARGIN ? Math.sign(score) : 0;
}
