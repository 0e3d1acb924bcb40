import type { Header } from "../header.js";
import type { Axis } from "./axis.js";

/** A region of constant density: its probability over its volume. */
export interface Mass {
  /** The training rows in it, by weight. */
  readonly count: number;
  readonly probability: number;
}

/** A tree's splits. `axis` is a position in `axes`; the branches share out the node's bins. */
export type Partition<Leaf> =
  | Leaf
  | {
      readonly axis: number;
      readonly branches: readonly {
        readonly bins: readonly number[];
        readonly to: Partition<Leaf>;
      }[];
    };

/** A conjunction that fixes one bin on each of some axes. */
export type Pattern = readonly { readonly axis: number; readonly bin: number }[];

interface Domain {
  /** One for each of `columns`. */
  readonly axes: readonly Axis[];
}

export interface DensityTree extends Header<"treesat-density-tree">, Domain {
  readonly root: Partition<Mass>;
}

/** A point belongs to the first rule that it matches. */
export interface DensityList extends Header<"treesat-density-list">, Domain {
  readonly rules: readonly (Mass & { readonly conditions: Pattern })[];
  readonly otherwise: Mass;
}

/** As JSON, each is its saved format. */
export type DensityModel = DensityTree | DensityList;
