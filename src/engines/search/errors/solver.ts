import { isLeaf, type RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import { type Rules, rulesOf } from "../../../problem/terms/rules.js";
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
import { loadShares, termConstants, termFunctions } from "./terms.js";

/** Leaves get their labels when a tree is offered. */
export const UNLABELLED: RankTree = { label: 0 };

/** A tree over the kernel's ranks, and what it costs there. */
export interface Priced {
  readonly tree: RankTree;
  readonly cost: number;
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

/** What passing on an entry of the cache must save, per thread: in all, and for each row. */
const SHARING_WORK = [500, 2];

/** A task loaded into a kernel. All limits may be `Infinity`. */
export class Solver {
  readonly kernel: Kernel;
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
    this.rules = searchRules(task);
    this.payoffs = payoffsOf(task);
    this.prices = new Prices(task, this.payoffs, settings.breakTies ?? false);
    this.layout = new Layout(task.instance, this.payoffs, this.rules);
    this.method = settings.method ?? this.layout.fasterMethod(task.maxDepth, cacheBytes);
    this.ranking = new Ranking(this, settings.order ?? splitOrder());
    const { rules, prices, layout } = this;
    const { labels, weights, stakes, twins } = this.payoffs;
    const declared = {
      ...termConstants(rules, prices),
      ...termFunctions(
        () => rules ?? rulesOf(task),
        prices,
        () => wasm.cells,
      ),
      rowCount: weights.length,
      classCount: Math.max(2, classCount),
      featureCount: features.length,
      testCount: layout.testCount,
      entryCount: layout.entryCount,
      mostRanks: features.reduce((most, { rankCount }) => Math.max(most, rankCount), 0),
      errorCost: prices.errorCost,
      splitCost: prices.splitCost,
      pairBytes: this.method === "pairs" ? layout.counterBytes : 0,
      cacheBytes,
      workWorthSharing:
        (teams[0]?.size ?? Infinity) * (SHARING_WORK[0] + SHARING_WORK[1] * rowCount),
      pause: () => this.pace.tick(),
      emit: (feature: number, rank: number) => this.emitted.push([feature, rank]),
      noteTry: (feature: number, won: number) => this.ranking.note(feature, won),
      rank: (level: Level, depth: number, limit: number, floor: number, address: number) => {
        const order = this.ranking.forProof(level, depth, limit, floor);
        wasm.words.set(order, address >>> 2);
        return order.length;
      },
      outOfMemory() {
        throw new OutOfMemory("the search needs more memory than it can get");
      },
    };
    const wasm: Wasm<Kernel> = new Wasm("errors", declared, teams);
    const kernel = wasm.exports;
    for (let row = 0; row < weights.length; row++) {
      kernel.setRow(row, labels[row], weights[row], stakes[row]);
    }
    if (rules) loadShares(kernel, rules, this.payoffs, prices);
    features.forEach(({ ranks, rankCount }, feature) => {
      const incoming = wasm.words.subarray(kernel.ranks.value >>> 2);
      incoming.set(ranks);
      for (let at = 0; at < twins.length; at++) incoming[rowCount + at] = ranks[twins[at]];
      kernel.addFeature(feature, rankCount, layout.mirrored[feature]);
    });
    this.kernel = kernel;
    this.root = kernel.finishLoading();
    this.pace = new Pace(kernel, settings.checkpoint);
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
