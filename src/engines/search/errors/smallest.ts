import { greedyTree } from "../../../problem/greedy.js";
import type { RankTree } from "../../../problem/rank-tree.js";
import { candidateOf, countingBound } from "../../../problem/score.js";
import { rulesOf } from "../../../problem/terms/rules.js";
import { VerificationError } from "../../../support/errors.js";
import { IMPOSSIBLE, isBelow, type Score, type Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { Optima } from "./optima.js";
import { SLICE } from "./pace.js";
import { PureRelaxation } from "./pure-relaxation.js";

/** With no tree by this size, settle whether there is any, rather than refute every size. */
const SIZES_BEFORE_DOUBT = 8;
const FIRST_CHECKPOINTS = 32;

/** `size`, `depth` and `depth-size` under constraints: refutes one limit after another. */
export function searchSmallest(input: SearchInput, board: Scoreboard<RankTree>): void {
  const { task } = input;
  board.raise(countingBound(task));
  const steps = new Steps(input, board);
  if (task.problem.maxErrors) {
    steps.offerGreedyTrees();
    while (!board.settled) steps.take();
    return;
  }
  // The smallest pure tree without the constraints bounds the one with them, and often is it.
  const relaxation = new PureRelaxation(input, { ...task, demands: [] }, board);
  for (let checkpoints = FIRST_CHECKPOINTS; !board.settled; checkpoints *= 4) {
    relaxation.search((bound) => bound, checkpoints);
    steps.takeFor(checkpoints * SLICE);
  }
}

class Steps {
  /** Finds any tree within given limits. */
  private readonly any: Optima;
  /** For pure trees, where a price on splits refutes a size faster than a limit on them does. */
  private readonly priced: Optima | undefined;
  private readonly tooDear: Score;

  constructor(
    private readonly input: SearchInput,
    private readonly board: Scoreboard<RankTree>,
  ) {
    const { task, cacheBytes } = input;
    const { limits, terms } = rulesOf(task);
    const settings = { cacheBytes: cacheBytes / 3, checkpoint: () => board.checkpoint() };
    this.any = new Optima(task, settings);
    const countsSplits = limits.errors === 0 && task.objective !== "depth";
    const priced = countsSplits ? new Optima(task, { ...settings, breakTies: true }) : undefined;
    this.priced = priced?.prices.breaksTies ? priced : undefined;
    this.tooDear = [limits.errors * terms.errorPrice + 1, 0];
  }

  /** Takes steps for about so much work. The caches keep what an unfinished one has learnt. */
  takeFor(allowance: number): void {
    const [first, second] = [this.any, this.priced ?? this.any].map(({ pace }) => pace);
    first.until(first.after(allowance), () => {
      second.until(second.after(allowance), () => {
        while (!this.board.settled) this.take();
      });
    });
  }

  /** Either finds a tree that meets the lower bound, or raises that. */
  take(): void {
    const { board } = this;
    const { objective, problem, maxDepth, maxSplits } = this.input.task;
    const { maxDepth: depthLimit = Infinity, maxSplits: splitLimit = Infinity } = problem;
    const [first, second] = board.lowerBound;
    board.record({ subproblems: this.any.subproblems + (this.priced?.subproblems ?? 0) });
    if (first > (objective === "size" ? maxSplits : maxDepth)) this.conclude(undefined, IMPOSSIBLE);
    else if (objective === "size" && !board.best && first >= SIZES_BEFORE_DOUBT) {
      this.conclude(this.any.treeBelow(depthLimit, splitLimit, this.tooDear), IMPOSSIBLE);
    } else if (objective === "size") this.conclude(this.ofSize(depthLimit, first), [first + 1, 0]);
    else if (board.upperBound[0] > first) {
      this.conclude(this.any.treeBelow(first, splitLimit, this.tooDear), [first + 1, 0]);
    } else this.conclude(this.ofSize(first, second), [first, second + 1]);
  }

  /** A full greedy tree is far too large where errors are allowed, so bisect its size. */
  offerGreedyTrees(): void {
    const { task } = this.input;
    for (let [low, high] = [1, task.maxSplits]; low <= high; ) {
      const maxSplits = Math.min(2 * low, (low + high) >> 1);
      this.board.checkpoint();
      const tree = greedyTree(task.instance, { maxDepth: task.maxDepth, maxSplits });
      const candidate = candidateOf(task, tree);
      this.board.offer(candidate);
      if (candidate) high = maxSplits - 1;
      else low = maxSplits + 1;
    }
  }

  private ofSize(depth: number, splits: number): RankTree | undefined {
    // At the largest size the packed limit would turn into the price of an error.
    return this.priced && splits < this.input.task.maxSplits
      ? this.priced.treeBelow(depth, Infinity, [0, splits + 1])
      : this.any.treeBelow(depth, splits, this.tooDear);
  }

  private conclude(tree: RankTree | undefined, otherwise: Score): void {
    const { board } = this;
    if (!tree) board.raise(isBelow(otherwise, board.upperBound) ? otherwise : board.upperBound);
    else if (!board.offer(candidateOf(this.input.task, tree))) {
      throw new VerificationError("the search found a tree that breaks a constraint");
    }
  }
}
