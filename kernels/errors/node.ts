// The state of the search for the best cut of one level.
import { create, Span, span, unset } from "../base/memory";
import { tollOf } from "./costs";
import { affordable, featureCount, fullSplits } from "./data";
import { Level } from "./level";
import { Mode } from "./terms";

/** Neighbouring cuts of one feature. */
@unmanaged
export class Run {
  feature: i32;
  first: i32;
  last: i32;

  @inline set(feature: i32, first: i32, last: i32): void {
    this.feature = feature;
    this.first = first;
    this.last = last;
  }
}

/** Lower bounds on the sides of a run's middle cut, which carry over to the others. */
@unmanaged
export class Probe extends Run {
  cut: i32;
  yes: f64;
  no: f64;
  /** Bounds of the relaxed problem also carry over to the cuts of other features. */
  mode: Mode;
}

@unmanaged
export class Node {
  /** For the searches that this one starts. */
  below: Node;
  level: Level;
  mode: Mode;
  /** The limits of the sides. A *division* is one way to share the splits between them. */
  depth: f64;
  yesSplits: f64;
  noSplits: f64;
  divisionsLeft: i32;
  /** A lower bound on the divisions that are done. */
  bound: f64;
  /** A level's choice that is likely to be the best here too. */
  guess: v128;

  /** Whether the table is filled in for the current division. */
  isOpen: bool;
  /** Whether it has readied the SIMD lanes since it began. */
  usesLanes: bool;
  /** The table: per cut, lower bounds on its sides, and whether some thread is working on it. */
  yes: Span<f64>;
  no: Span<f64>;
  taken: Span<bool>;
  capacity: i32;
  /** A ring of the runs of cuts that are still to be tried, from `head` up to `tail`. */
  runs: Run;
  head: i32;
  tail: i32;
  /** The features, the first to try first. */
  order: Span<i32>;
  orderCount: i32;

  /** The cut in hand. If a pause has left it `pending`, the search goes on with it. */
  probe: Probe;
  pending: bool;
  /** At the root of a search on several threads, the last of their notes that it has read. */
  lastNote: usize;

  @inline get inner(): Node {
    if (this.below === unset<Node>()) this.below = createNode(unset<Node>());
    return this.below;
  }

  @inline splitsOf(yes: bool): f64 {
    return yes ? this.yesSplits : this.noSplits;
  }

  @inline boundsOf(yes: bool): Span<f64> {
    return yes ? this.yes : this.no;
  }

  /** Whether it is the price of splits, more than the limits, that keeps the trees small. */
  @inline paysPerSplit(limit: f64): bool {
    return affordable(limit) < min(fullSplits(this.depth + 1), this.yesSplits + this.noSplits + 1);
  }

  /** A lower bound on the trees that start with the probe's cut. */
  @inline costOf(probe: Probe): f64 {
    return tollOf(this.level, this.mode, probe.feature) + this.yes[probe.cut] + this.no[probe.cut];
  }
}

export function createNode(inner: Node): Node {
  const node = create<Node>();
  node.below = inner;
  node.probe = create<Probe>();
  node.order = span<i32>(featureCount);
  return node;
}
