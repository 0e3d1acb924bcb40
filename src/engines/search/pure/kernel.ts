import { rankOf } from "../../../data/dataset.js";
import type { Instance } from "../../../problem/instance.js";
import { isLeaf, partitionRows, type RankTree } from "../../../problem/rank-tree.js";
import type { Team } from "../team.js";
import { type BaseExports, type Global, Wasm } from "../wasm.js";
import { type Column, centralFirst, columnOf } from "./columns.js";
import { type LemmaLog, LONERS, SPLIT } from "./lemma-log.js";

/** Told of work as it is done, in units of roughly a nanosecond. It may throw to end the call. */
export type Pause = (work: number) => void;

/** The question needs more memory or stack than a kernel has. */
export class Outgrown extends Error {}

/** The exports of kernels/pure, where each is documented. */
interface Exports extends BaseExports {
  readonly scratch: Global;
  readonly tree: Global;
  readonly expansions: Global;
  readonly mostLoners: Global;
  readonly mostLonersLemma: Global;
  startLoading(rows: number, classes: number, sides: number): void;
  setLabels(): void;
  addFeature(cuts: number): void;
  finishLoading(cacheBytes: number): void;
  solve(maxSplits: number, maxDepth: number): number;
  refutation(): number;
  isWitness(row: number): number;
  improve(maxDepth: number, effort: number, heat: number): void;
  findLoners(): void;
  seedRandom(seed: number): void;
}

/** Either may be `Infinity`. */
export interface Limits {
  readonly maxSplits: number;
  readonly maxDepth: number;
}

export interface Annealing {
  readonly maxDepth: number;
  /** The work to spend. */
  readonly effort: number;
  /** The temperature at the start, in splits. */
  readonly heat: number;
}

/** A feature as loaded: its sides start at `start`. */
interface Chain extends Column {
  readonly feature: number;
  readonly start: number;
}

const UNLIMITED = 0x3fff;
const WORK_PER_PAUSE = 200_000;
const MAX_CACHE_BYTES = 2 ** 30;

/** The WebAssembly search over some rows of an instance. */
export class Kernel {
  readonly wasm: Exports;
  private readonly memory: Wasm<Exports>;
  private reported = 0;
  private chains: Chain[] = [];
  private classes: Int32Array = new Int32Array();
  private rows: readonly number[] = [];

  constructor(
    private readonly instance: Instance,
    private readonly pause: Pause,
    team?: Team,
    log?: LemmaLog,
  ) {
    const finite = (limit: number): number => (limit === UNLIMITED ? 0 : limit);
    const listAt = (address: number) => (at: number) => this.memory.words[(address >>> 2) + at];
    const declared = {
      inTeam: Number(team !== undefined),
      logging: Number(log !== undefined),
      pause: () => this.report(),
      logLoners: (address: number, count: number) =>
        log?.add(LONERS, count, (at) => this.rows[listAt(address)(at)]),
      logSplit: (address: number, count: number, depth: number, bound: number) =>
        log?.add(SPLIT, count, listAt(address), (finite(depth) << 16) | finite(bound)),
      outOfMemory() {
        throw new Outgrown();
      },
    };
    this.memory = new Wasm("pure", declared, team ? [team] : []);
    this.wasm = this.memory.exports;
    this.wasm.pauseAfter(WORK_PER_PAUSE);
  }

  /** Replaces the rows and empties the cache. */
  load(rows: readonly number[], cacheBytes: number, labels = this.instance.labels): void {
    const { wasm, instance } = this;
    let sides = 0;
    this.chains = [];
    for (const [feature, { ranks, rankCount }] of instance.features.entries()) {
      if (rankCount === 1) continue;
      const column = columnOf(ranks, rows);
      if (column.held.length > 1) this.chains.push({ feature, start: sides, ...column });
      sides += 2 * (column.held.length - 1);
    }
    const classes = columnOf(labels, rows);
    // Witnesses favour the earlier rows.
    const order = centralFirst(this.chains, rows.length);
    this.rows = order.map((at) => rows[at]);
    this.classes = classes.held;

    wasm.startLoading(rows.length, classes.held.length, sides);
    this.send(classes, order);
    wasm.setLabels();
    for (const chain of this.chains) {
      this.send(chain, order);
      wasm.addFeature(chain.held.length - 1);
    }
    wasm.finishLoading(Math.min(cacheBytes, MAX_CACHE_BYTES));
    this.report(100 * rows.length * this.chains.length);
  }

  /** A pure tree for the loaded rows, or undefined if none is within the limits. */
  solve({ maxSplits, maxDepth }: Limits): RankTree | undefined {
    const useful = this.rows.length - 1;
    const splits =
      maxSplits >= useful && maxDepth < useful ? UNLIMITED : Math.min(maxSplits, useful);
    const found = this.wasm.solve(splits, maxDepth >= useful ? UNLIMITED : maxDepth);
    this.report();
    return found ? this.readTree() : undefined;
  }

  /** After `solve` has failed: rows such that the box around them has no tree within its limits. */
  witness(): number[] {
    return this.rows.filter((_, at) => this.wasm.isWitness(at));
  }

  /** Anneals `start`, which need not be pure. The result is pure, but may exceed `maxDepth`. */
  improve(start: RankTree, { maxDepth, effort, heat }: Annealing): RankTree {
    this.writeTree(start);
    this.wasm.improve(Math.min(maxDepth, UNLIMITED), effort, heat);
    this.report();
    return this.readTree();
  }

  private report(more = 0): void {
    const done = this.wasm.work() - this.reported;
    this.reported += done;
    this.wasm.pauseAfter(WORK_PER_PAUSE);
    this.pause(done + more);
  }

  private writeTree(tree: RankTree): void {
    const nodes = new Int32Array(this.wasm.memory.buffer, this.wasm.tree.value);
    const chainOf = new Map(this.chains.map((chain) => [chain.feature, chain]));
    const write = (node: RankTree, rows: Int32Array, at: number): number => {
      if (isLeaf(node)) {
        nodes.fill(0, at, at + 2);
        return at + 2;
      }
      const [yes, no] = partitionRows(this.instance, rows, node);
      const chain = chainOf.get(node.feature);
      if (yes.length === 0) return write(node.no, no, at);
      if (no.length === 0 || !chain) return write(node.yes, yes, at);
      const end = write(node.no, no, write(node.yes, yes, at + 2));
      nodes[at] = chain.start + rankOf(chain.held, node.cut + 1) - 1;
      nodes[at + 1] = (end - at - 2) / 4;
      return end;
    };
    write(tree, Int32Array.from(this.rows), 0);
  }

  private send({ codes }: Column, order: readonly number[]): void {
    const scratch = new Int32Array(this.wasm.memory.buffer, this.wasm.scratch.value, order.length);
    for (let at = 0; at < order.length; at++) scratch[at] = codes[order[at]];
  }

  private readTree(): RankTree {
    const nodes = new Int32Array(this.wasm.memory.buffer, this.wasm.tree.value);
    const starts = this.chains.map(({ start }) => start);
    let next = 0;
    const read = (): RankTree => {
      const [side, splits] = [nodes[next++], nodes[next++]];
      if (splits === 0) return { label: this.classes[side] };
      const { feature, start, held } = this.chains[rankOf(starts, side + 1) - 1];
      const cuts = held.length - 1;
      const above = side - start >= cuts;
      const gap = above ? start + 2 * cuts - 1 - side : side - start;
      // The middle of the gap is the best guess for rows that are not loaded.
      const cut = (held[gap] + held[gap + 1] - 1) >> 1;
      const [inside, outside] = [read(), read()];
      return { feature, cut, yes: above ? outside : inside, no: above ? inside : outside };
    };
    return read();
  }
}
