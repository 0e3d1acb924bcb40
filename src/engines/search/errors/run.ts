import type { RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import { sum } from "../../../support/numbers.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { type SplitOrder, splitOrder } from "../order/order.js";
import { Ledger } from "./ledger.js";
import { fullSplits } from "./limits.js";
import { Pace } from "./pace.js";
import { PathBounds } from "./path-bounds.js";
import { Prices } from "./prices.js";
import { Ranking } from "./ranking.js";
import { type DepthTwoMethod, Rows } from "./rows.js";
import { Solver } from "./solver.js";

/** How the search goes about its work. Nothing here changes an optimum. */
export interface Tuning {
  readonly order?: SplitOrder;
  readonly method?: DepthTwoMethod;
  /** The work that each strand gets in the first round. */
  readonly allowance?: number;
  /** Takes over once only splits are left to save. */
  readonly fewestSplits?: (input: SearchInput, board: Scoreboard<RankTree>) => void;
}

const LEDGER_BYTES = 2 ** 20;
const CHECKPOINTS_PER_RECORD = 64;
/** What a level's lists and bounds take per listed row, and what all levels may take together. */
const ENTRY_BYTES = 24;
const PATH_BYTES = 2 ** 29;
const MOST_LEVELS = 500;

/** One lane's solver, tied to the scoreboard: it speaks in costs where the board has scores. */
export class Run {
  readonly prices: Prices;
  readonly solver: Solver;
  readonly ledger: Ledger | undefined;
  /** The task's limits, or `Infinity` for one that no tree without idle splits can pass. */
  readonly depth: number;
  readonly splits: number;
  /** How deep a path may go before its levels take too much memory or stack. */
  readonly safeDepth: number;
  private checkpoints = 0;

  constructor(
    readonly input: SearchInput,
    readonly board: Scoreboard<RankTree>,
    readonly tuning: Tuning = {},
  ) {
    const { instance, maxDepth, maxSplits } = input.task;
    const tests = sum(instance.features.map(({ rankCount }) => rankCount - 1));
    const unlimited = maxDepth > 2 && maxDepth >= Math.min(tests, instance.pointCount - 1);
    this.depth = unlimited ? Infinity : maxDepth;
    const useful = Math.min(fullSplits(maxDepth), instance.pointCount - 1);
    this.splits = maxSplits < useful ? maxSplits : Infinity;

    this.prices = new Prices(input.task);
    const rows = new Rows(instance, this.prices, input.cacheBytes);
    const order = tuning.order ?? splitOrder(input.branching, input.seed);
    const pace = new Pace(rows.kernel, () => this.checkpoint());
    const method = tuning.method ?? rows.fasterMethod(maxDepth, input.cacheBytes);
    let pathBounds: PathBounds | undefined;
    if (input.laneCount > 1) {
      const ledgerBytes = 8 * Math.floor(Math.min(input.shared.byteLength / 2, LEDGER_BYTES) / 8);
      this.ledger = new Ledger(input.shared, ledgerBytes);
      pathBounds = new PathBounds(instance, this.depth, input.shared, ledgerBytes);
    }
    this.solver = new Solver(rows, pace, new Ranking(rows, order), method, pathBounds);
    const levels = Math.floor(PATH_BYTES / (ENTRY_BYTES * rows.entryCount + 1));
    this.safeDepth = Math.min(Math.max(levels, 8), MOST_LEVELS);
  }

  /** The cost to beat. */
  get best(): number {
    return this.prices.costOf(this.board.upperBound);
  }

  get proven(): number {
    return this.prices.costOf(this.board.lowerBound);
  }

  /** Offers a tree over the kernel's ranks. */
  offer(tree: RankTree): void {
    this.record();
    this.board.offer(candidateOf(this.input.task, this.solver.rows.reoriented(tree)));
  }

  /** Posts that no tree beats both `cost` and the best tree. */
  raise(cost: number): void {
    const bound = Math.min(cost, this.best);
    if (bound <= this.proven) return;
    this.record();
    this.board.raise(this.prices.scoreOf(bound));
  }

  private checkpoint(): void {
    if (++this.checkpoints % CHECKPOINTS_PER_RECORD === 0) this.record();
    this.board.checkpoint();
  }

  /** Lanes would overwrite each other's counts, so only the first reports. */
  private record(): void {
    if (this.input.lane > 0) return;
    const { kernel, expansions, depthTwoCalls, method } = this.solver;
    this.board.record({
      expansions,
      depthTwoCalls,
      depthTwoMethod: method,
      cacheEvictions: kernel.evictionCount(),
      work: kernel.work(),
    });
  }
}
