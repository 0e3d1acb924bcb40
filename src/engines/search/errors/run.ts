import type { RankTree } from "../../../problem/rank-tree.js";
import type { Task } from "../../../problem/task.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { splitOrder } from "../order/order.js";
import { Team } from "../team.js";
import { Goal } from "./goal.js";
import { EXACT, RELAXED } from "./kernel.js";
import { bindingLimits } from "./limits.js";
import { type Settings, Solver } from "./solver.js";
import { isChecked, isConstrained } from "./terms.js";

/** How the search goes about its work. Nothing here changes an optimum. */
export interface Tuning extends Pick<Settings, "order" | "method"> {
  /** The work that the proof, the improver and the ladder each get in the first round. */
  readonly allowance?: number;
  /** Takes over once only splits are left to save. */
  readonly fewestSplits?: (input: SearchInput, board: Scoreboard<RankTree>) => void;
}

/** Two for the task's kernel, and two for that of plain errors. */
const CHANNELS = 4;
const CHECKPOINTS_PER_RECORD = 64;
/** What a level's lists and bounds take per listed row, and what all levels may take together. */
const ENTRY_BYTES = 24;
const PATH_BYTES = 2 ** 29;
const MOST_LEVELS = 500;

/** One thread's work on a task. */
export class Run {
  readonly solver: Solver;
  readonly goal: Goal;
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
    ({ depth: this.depth, splits: this.splits } = bindingLimits(input.task));
    this.solver = this.solverFor(input.task, input.cacheBytes, [0, 1]);
    this.goal = new Goal(this, this.solver, EXACT);
    const levels = Math.floor(PATH_BYTES / (ENTRY_BYTES * this.solver.layout.entryCount + 1));
    this.safeDepth = Math.min(Math.max(levels, 8), MOST_LEVELS);
  }

  /** The easiest first: plain errors in place of a score, and the loss without other terms. */
  relaxations(): Goal[] {
    const { task, cacheBytes } = this.input;
    const { rules } = this.solver;
    // With no limit and no penalty, a relaxed tree fits every row, which bounds nothing.
    const isLimited = Math.min(this.depth, this.splits) < Infinity || task.splitCost > 0;
    if (!rules || !isLimited) return [];
    const { nonlinear } = rules.loss;
    const plain = { ...task, demands: [] };
    const solvers = nonlinear?.exceedsErrors ? [this.solverFor(plain, cacheBytes / 4, [2, 3])] : [];
    if (nonlinear ? isChecked(rules) : isConstrained(rules)) solvers.push(this.solver);
    return solvers.map((solver) => new Goal(this, solver, RELAXED));
  }

  /** Threads would overwrite each other's counts, so only the first reports. */
  record(): void {
    if (this.input.lane > 0) return;
    const { kernel, subproblems, method, rules } = this.solver;
    this.board.record({
      expansions: kernel.expansions.value,
      depthTwoCalls: kernel.depthTwoCalls.value,
      depthTwoMethod: method,
      cacheEvictions: kernel.evictions.value,
      work: kernel.work(),
      ...(rules && { subproblems }),
    });
  }

  private solverFor(task: Task, cacheBytes: number, channels: readonly number[]): Solver {
    const { shared, lane, laneCount, branching, seed } = this.input;
    const words = Math.floor(shared.byteLength / 4 / CHANNELS);
    const teams = (laneCount > 1 ? channels : []).map(
      (at) => new Team(new Int32Array(shared, 4 * at * words, words), lane, laneCount),
    );
    const checkpoint = (): void => {
      if (++this.checkpoints % CHECKPOINTS_PER_RECORD === 0) this.record();
      this.board.checkpoint();
    };
    const { order = splitOrder(branching, seed), method } = this.tuning;
    return new Solver(task, { cacheBytes, checkpoint, breakTies: true, order, method, teams });
  }
}
