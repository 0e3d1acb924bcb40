import type { Path } from "../../../problem/constraints/paths.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import { candidateOf } from "../../../problem/score.js";
import type { Task } from "../../../problem/task.js";
import { VerificationError } from "../../../support/errors.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { type SplitOrder, splitOrder } from "../order/order.js";
import { type Goal, Relaxation } from "./goal.js";
import { Ledger } from "./ledger.js";
import { bindingLimits } from "./limits.js";
import { Pace } from "./pace.js";
import { PathBounds } from "./path-bounds.js";
import type { Prices } from "./prices.js";
import { Ranking } from "./ranking.js";
import { type DepthTwoMethod, Rows } from "./rows.js";
import { type Guess, Solver } from "./solver.js";

/** How the search goes about its work. Nothing here changes an optimum. */
export interface Tuning {
  readonly order?: SplitOrder;
  readonly method?: DepthTwoMethod;
  /** The work that the proof, the improver and the ladder each get in the first round. */
  readonly allowance?: number;
  /** Takes over once only splits are left to save. */
  readonly fewestSplits?: (input: SearchInput, board: Scoreboard<RankTree>) => void;
}

const LEDGER_BYTES = 2 ** 20;
/** For the task itself, and for its two relaxations. */
const LEDGERS = 3;
const CHECKPOINTS_PER_RECORD = 64;
/** What a level's lists and bounds take per listed row, and what all levels may take together. */
const ENTRY_BYTES = 24;
const PATH_BYTES = 2 ** 29;
const MOST_LEVELS = 500;

/** One thread's solver, tied to the scoreboard: it speaks in costs where the board has scores. */
export class Run implements Goal {
  readonly run = this;
  readonly prices: Prices;
  readonly solver: Solver;
  readonly path: Path | undefined;
  readonly ledger: Ledger | undefined;
  /** The task's limits, or `Infinity` for one that no tree without idle splits can pass. */
  readonly depth: number;
  readonly splits: number;
  /** How deep a path may go before its levels take too much memory or stack. */
  readonly safeDepth: number;
  /** The root of a relaxation's best tree. */
  guess: Guess | undefined;
  private readonly ledgerBytes: number;
  private checkpoints = 0;

  constructor(
    readonly input: SearchInput,
    readonly board: Scoreboard<RankTree>,
    readonly tuning: Tuning = {},
  ) {
    const { task, shared, laneCount } = input;
    ({ depth: this.depth, splits: this.splits } = bindingLimits(task));
    this.ledgerBytes = 8 * Math.floor(Math.min(shared.byteLength / 2 / LEDGERS, LEDGER_BYTES) / 8);
    this.ledger = this.ledgerAt(0);
    const pathBounds =
      laneCount > 1
        ? new PathBounds(task.instance, this.depth, shared, LEDGERS * this.ledgerBytes)
        : undefined;
    this.solver = this.solverFor(task, input.cacheBytes, pathBounds);
    this.prices = this.solver.rows.prices;
    this.path = this.solver.terms?.root;
    const levels = Math.floor(PATH_BYTES / (ENTRY_BYTES * this.solver.rows.entryCount + 1));
    this.safeDepth = Math.min(Math.max(levels, 8), MOST_LEVELS);
  }

  get best(): number {
    return this.prices.costOf(this.board.upperBound);
  }

  get proven(): number {
    return this.prices.costOf(this.board.lowerBound);
  }

  offer(tree: RankTree, cost = Infinity): void {
    this.record();
    this.board.offer(candidateOf(this.input.task, this.solver.rows.reoriented(tree)));
    // Otherwise the search would find the same tree for ever.
    if (this.best > cost) throw new VerificationError("the search underrated a tree");
  }

  raise(cost: number): void {
    const bound = Math.min(cost, this.best);
    if (bound <= this.proven) return;
    this.record();
    this.board.raise(this.prices.scoreOf(bound));
  }

  /** The easiest first: plain errors in place of a score, and the loss without other terms. */
  relaxations(): Relaxation[] {
    const { task, cacheBytes } = this.input;
    // With no limit and no penalty, a relaxed tree fits every row, which bounds nothing.
    if (Math.min(this.depth, this.splits) === Infinity && task.splitCost === 0) return [];
    const { terms, rows } = this.solver;
    const plain = terms?.rules.loss.nonlinear?.exceedsErrors
      ? this.solverFor({ ...task, demands: [] }, cacheBytes / 4)
      : undefined;
    const loose = this.path && (rows.isLinear || terms?.hasChecks) ? this.solver : undefined;
    return [plain, loose].flatMap((solver, at) =>
      solver ? [new Relaxation(this, solver, this.ledgerAt(1 + at))] : [],
    );
  }

  /** Threads would overwrite each other's counts, so only the first reports. */
  record(): void {
    if (this.input.lane > 0) return;
    const { kernel, expansions, depthTwoCalls, method, terms } = this.solver;
    this.board.record({
      expansions,
      depthTwoCalls,
      depthTwoMethod: method,
      cacheEvictions: kernel.evictionCount(),
      work: kernel.work(),
      ...(terms && { subproblems: expansions + depthTwoCalls }),
    });
  }

  private solverFor(task: Task, cacheBytes: number, pathBounds?: PathBounds): Solver {
    const { input, tuning } = this;
    const rows = new Rows(task, cacheBytes);
    const order = tuning.order ?? splitOrder(input.branching, input.seed);
    const pace = new Pace(rows.kernel, () => this.checkpoint());
    const method = tuning.method ?? rows.fasterMethod(task.maxDepth, cacheBytes);
    return new Solver(rows, pace, new Ranking(rows, order), method, pathBounds);
  }

  private ledgerAt(position: number): Ledger | undefined {
    const { shared, laneCount } = this.input;
    const bytes = this.ledgerBytes;
    return laneCount > 1 ? new Ledger(shared, position * bytes, bytes) : undefined;
  }

  private checkpoint(): void {
    if (++this.checkpoints % CHECKPOINTS_PER_RECORD === 0) this.record();
    this.board.checkpoint();
  }
}
