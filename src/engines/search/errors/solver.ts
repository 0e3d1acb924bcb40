import { type Cut, isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import type { Rules } from "../../../problem/terms/rules.js";
import { OutOfMemory } from "../../../support/scoreboard.js";
import { type SplitOrder, splitOrder } from "../order/order.js";
import type { Team } from "../team.js";
import { Wasm } from "../wasm.js";
import { EXACT, type Kernel, type Level, type Mode, type Question } from "./kernel.js";
import { type DepthTwoMethod, Layout } from "./layout.js";
import { Pace } from "./pace.js";
import { type Payoffs, payoffsOf, searchRules } from "./payoffs.js";
import { Prices } from "./prices.js";
import { Ranking } from "./ranking.js";
import { termImports } from "./terms.js";

/** Leaves get their labels when a tree is offered. */
export const UNLABELLED: RankTree = { label: 0 };

/** A tree over the kernel's ranks, and what it costs there. */
export interface Priced {
  readonly tree: RankTree;
  readonly cost: number;
  readonly sides?: readonly [yes: Priced, no: Priced];
}

/** `toll` is what the split itself costs. */
export function joined({ feature, cut }: Cut, toll: number, yes: Priced, no: Priced): Priced {
  const tree = { feature, cut, yes: yes.tree, no: no.tree };
  return { tree, cost: toll + yes.cost + no.cost, sides: [yes, no] };
}

export interface Settings {
  readonly cacheBytes: number;
  /** Called about every millisecond. It may throw, to stop the search. */
  readonly checkpoint: () => void;
  /** Whether the splits of a `Score` count too, where the weights leave room for them. */
  readonly breakTies?: boolean;
  readonly order?: SplitOrder;
  readonly method?: DepthTwoMethod;
  /** With other threads: a team for each `Channel` of kernels/base/team.ts. */
  readonly teams?: readonly Team[];
}

/** About what it takes a thread to send or receive an entry of the cache. */
const sharingWork = (rowCount: number): number => 500 + 2 * rowCount;

/** A task loaded into a kernel. All limits may be `Infinity`. */
export class Solver {
  readonly wasm: Wasm<Kernel>;
  readonly kernel: Kernel;
  readonly featureCount: number;
  readonly root: Level;
  /** Undefined for plain errors. */
  readonly rules: Rules | undefined;
  readonly prices: Prices;
  readonly layout: Layout;
  readonly method: DepthTwoMethod;
  readonly pace: Pace;
  readonly ranking: Ranking;
  protected readonly payoffs: Payoffs;
  private emitted: [feature: number, rank: number][] = [];

  constructor(
    readonly task: Task,
    settings: Settings,
  ) {
    const { cacheBytes, teams = [] } = settings;
    const { rowCount, classCount, features } = task.instance;
    this.featureCount = features.length;
    this.rules = searchRules(task);
    this.payoffs = payoffsOf(task);
    this.prices = new Prices(task, this.payoffs, settings.breakTies ?? false);
    this.layout = new Layout(task.instance, this.payoffs, this.rules);
    this.method = settings.method ?? this.layout.fasterMethod(task.maxDepth, cacheBytes);
    this.ranking = new Ranking(this, settings.order ?? splitOrder());
    const declared = {
      ...termImports(this),
      ...this.ranking.imports,
      rowCount: this.payoffs.weights.length,
      classCount: Math.max(2, classCount),
      featureCount: features.length,
      testCount: this.layout.testCount,
      entryCount: this.layout.entryCount,
      mostRanks: features.reduce((most, { rankCount }) => Math.max(most, rankCount), 0),
      errorCost: this.prices.errorCost,
      splitCost: this.prices.splitCost,
      pairBytes: this.method === "pairs" ? this.layout.counterBytes : 0,
      cacheBytes,
      workWorthSharing: (teams[0]?.size ?? Infinity) * sharingWork(rowCount),
      pause: () => this.pace.tick(),
      emit: (feature: number, rank: number) => this.emitted.push([feature, rank]),
      outOfMemory() {
        throw new OutOfMemory("the search needs more memory than it can get");
      },
    };
    this.wasm = new Wasm("errors", declared, teams);
    this.kernel = this.wasm.exports;
    this.root = this.layout.load(this.wasm, this.prices);
    this.pace = new Pace(this.kernel, settings.checkpoint);
  }

  /** How many row sets were branched on or solved at depth 2. */
  get subproblems(): number {
    return this.kernel.expansions.value + this.kernel.depthTwoCalls.value;
  }

  /** As `solve` in kernels/errors/solve.ts. */
  solve(level: Level, ...question: Question): number {
    return this.kernel.solve(this.kernel.outermost.value, level, ...question);
  }

  /** The best tree on the level's rows, if it costs under `limit`. */
  bestTree(level: Level, depth: number, splits: number, limit: number): Priced | undefined {
    const cost = this.solve(level, depth, splits, limit, 0, EXACT);
    return cost < limit ? this.chosenTree(level, depth, cost, EXACT) : undefined;
  }

  /** The tree whose root the level has just been told. No pause loses it. */
  chosenTree(level: Level, depth: number, cost: number, mode: Mode): Priced {
    this.emitted = [];
    this.pace.until(Infinity, () => this.kernel.emitTree(level, depth, cost, mode));
    const nodes = this.emitted.values();
    const next = (): RankTree => {
      const [feature, cut] = nodes.next().value ?? [-1, 0];
      return feature < 0 ? UNLABELLED : { feature, cut, yes: next(), no: next() };
    };
    return { tree: next(), cost };
  }

  /** Turns a tree over the kernel's ranks into one over the instance's, or back. */
  reoriented(tree: RankTree): RankTree {
    if (isLeaf(tree)) return tree;
    const { feature, cut } = tree;
    const [yes, no] = [this.reoriented(tree.yes), this.reoriented(tree.no)];
    if (!this.layout.mirrored[feature]) return { feature, cut, yes, no };
    const { rankCount } = this.task.instance.features[feature];
    return { feature, cut: rankCount - 2 - cut, yes: no, no: yes };
  }
}
