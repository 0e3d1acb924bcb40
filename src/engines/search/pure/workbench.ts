import type { Instance } from "../../../problem/instance.js";
import { allRows, type RankTree } from "../../../problem/rank-tree.js";
import { type Random, shuffled } from "../../../support/random.js";
import type { Team } from "../team.js";
import { type Annealing, Kernel, type Limits, Outgrown, type Pause } from "./kernel.js";
import type { LemmaLog } from "./lemma-log.js";
import { counterexamples, type Labelled, supportingRows, tableBits } from "./sample.js";

export interface Resources {
  readonly instance: Instance;
  readonly cacheBytes: number;
  readonly random: Random;
  readonly pause: Pause;
  /** Up to this many rows are loaded at once; of more, only those that prove necessary. */
  readonly eagerRows: number;
}

const MAX_ROWS = 16_000;
export const EAGER_TABLE_BITS = 2 ** 23;
const MIN_TABLE_BYTES = 2 ** 22;
/** Per row, for finding the rows that a tree gets wrong. */
export const ROUTING_WORK = 100;

export const loadsWhole = ({ instance, eagerRows }: Resources, rowCount: number): boolean =>
  rowCount <= eagerRows && tableBits(instance, rowCount) <= EAGER_TABLE_BITS;

/** A lower bound on the splits, from the leaves that a random sample of the rows needs. */
export function sampledLeafBound(resources: Resources, log?: LemmaLog): number {
  const { instance, random } = resources;
  let rows = Int32Array.from(shuffled(allRows(instance), random));
  while (!loadsWhole(resources, rows.length) && rows.length > 1) {
    rows = rows.subarray(0, Math.floor(0.9 * rows.length));
  }
  const bench = new Workbench(resources, undefined, log);
  bench.focus({ rows, labels: instance.labels });
  const { findLoners, mostLoners, mostLonersLemma } = bench.kernel.wasm;
  findLoners();
  if (mostLoners.value > 1) log?.conclude(mostLonersLemma.value);
  return mostLoners.value - 1;
}

/**
 * A kernel for any number of rows. It works on a sample, to which it adds the rows that its
 * trees get wrong. What no tree can do for the sample, none can do for all the rows.
 */
export class Workbench {
  readonly kernel: Kernel;
  /** Room for labels other than the instance's. */
  readonly spareLabels: Int32Array;
  private target: Labelled = { rows: new Int32Array(), labels: new Int32Array() };
  sample: number[] = [];

  /** The benches of a team must all load the same rows whole. */
  constructor(
    readonly resources: Resources,
    team?: Team,
    log?: LemmaLog,
  ) {
    this.spareLabels = new Int32Array(resources.instance.rowCount);
    this.kernel = new Kernel(resources.instance, resources.pause, team, log);
    this.kernel.wasm.seedRandom(Math.floor(resources.random() * 2 ** 31));
  }

  /** Turns to new rows. If they are many, the sample starts with those that pin down `guide`. */
  focus(target: Labelled, guide: RankTree = { label: 0 }): void {
    const { rows } = target;
    this.target = target;
    const whole = loadsWhole(this.resources, rows.length);
    this.load(whole ? [...rows] : supportingRows(this.resources.instance, guide, rows));
  }

  /** A pure tree within the limits, or undefined if there is none. */
  solve(limits: Limits): RankTree | undefined {
    let tree = this.kernel.solve(limits);
    while (tree && this.addCounterexamples(tree)) tree = this.kernel.solve(limits);
    return tree;
  }

  /** A pure tree annealed from `start`. It may be larger, and may exceed the depth limit. */
  improve(start: RankTree, annealing: Annealing): RankTree {
    let tree = this.kernel.improve(start, annealing);
    while (this.addCounterexamples(tree)) tree = this.kernel.improve(tree, annealing);
    return tree;
  }

  private addCounterexamples(tree: RankTree): boolean {
    const { instance, random, pause } = this.resources;
    if (this.sample.length === this.target.rows.length) return false;
    const count = 4 + (this.sample.length >> 3);
    const added = counterexamples(instance, this.target, tree, count, random);
    if (added.length > 0) this.load([...this.sample, ...added]);
    pause(ROUTING_WORK * this.target.rows.length);
    return added.length > 0;
  }

  private load(rows: number[]): void {
    const { instance, cacheBytes } = this.resources;
    const tableBytes = tableBits(instance, rows.length) / 4;
    if (rows.length > MAX_ROWS || tableBytes > Math.max(MIN_TABLE_BYTES, cacheBytes / 2)) {
      throw new Outgrown();
    }
    this.sample = rows;
    this.kernel.load(rows, Math.max(0, cacheBytes - tableBytes), this.target.labels);
  }
}
