import { checkEngine } from "../../../problem/engines.js";
import { greedyTree } from "../../../problem/greedy.js";
import { allRows, majorityLeaf, type RankTree } from "../../../problem/rank-tree.js";
import { candidateOf, countingBound } from "../../../problem/score.js";
import { COST_OPTIONS } from "../../../problem/terms/options.js";
import { type Rules, rulesOf } from "../../../problem/terms/rules.js";
import { sum } from "../../../support/numbers.js";
import { IMPOSSIBLE, isBelow, type Score, type Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { Effort } from "./effort.js";
import { lookaheadTree } from "./lookahead.js";
import { plainSolver, type RootSolver } from "./plain.js";
import { searchRobust } from "./robust.js";
import { Solver } from "./solver.js";

/** A turn of the proof gets this many times the work done before it. */
const PROOF_SHARE = 2;
/** With no tree by this size, settle whether there is any, rather than refute every size. */
const SIZES_BEFORE_DOUBT = 8;
/** Deeper than this, the constraints may be all that makes the problem easy. */
const DEEPEST_RELAXATION = 4;

/** Finds the best tree under costs and constraints. It works on one lane, with all the memory. */
export function search(input: SearchInput, board: Scoreboard<RankTree>): void {
  const { task, lane } = input;
  if (lane > 0) return;
  checkEngine(task, "search");
  board.offer(candidateOf(task, majorityLeaf(task.instance, allRows(task.instance))));
  board.raise(countingBound(task));
  if (board.settled) return;
  const rules = rulesOf(task);
  const run = new Run(rules, input.cacheBytes * input.laneCount, board);
  if (rules.terms.shifts) searchRobust(run.solver, rules.terms.shifts, board);
  else if (task.objective === "errors") run.cheapest();
  else if (task.objective === "size") run.smallest();
  else run.shallowest();
}

/** Whether every cost that the search adds up stays exact with the splits packed below it. */
function leavesRoomForTies({ task, terms, instance, hasPrior }: Rules): boolean {
  const fees = sum(terms.charges.map(({ price }) => price)) * sum(terms.masses);
  // A score takes well under 1,000 per row; only an extreme prior takes more.
  const loss = sum(instance.weights) * (hasPrior ? 1000 * (1 + (task.problem.priorBeta ?? 1)) : 1);
  return (loss + fees + task.splitCost) * (task.maxSplits + 1) <= 2 ** 51;
}

class Run {
  readonly solver: Solver;
  /** The user's own limits: the task's tighter caps would split the cache for nothing. */
  private readonly maxDepth: number;
  private readonly maxSplits: number;
  /** For the objectives that limit errors: the least cost that is too much. */
  private readonly tooDear: number;
  private readonly solveRoot: RootSolver;

  constructor(
    private readonly rules: Rules,
    private readonly cacheBytes: number,
    private readonly board: Scoreboard<RankTree>,
  ) {
    const { task, terms, limits } = rules;
    const { objective, problem } = task;
    // Every pure tree costs 0, so its splits are the whole of the packed cost.
    const pure = limits.errors === 0 && objective !== "depth";
    const priced = objective === "errors" && !terms.shifts && leavesRoomForTies(rules);
    const checkpoint = (): void => board.checkpoint();
    this.solver = new Solver(rules, {
      cacheBytes,
      breakTies: pure || priced,
      effort: new Effort(checkpoint),
    });
    this.solver.onTree = (tree) => this.offer(tree);
    const onlyErrors = task.demands.every((key) => key === "maxErrors") && limits.errors > 0;
    this.solveRoot = onlyErrors
      ? plainSolver(task, cacheBytes, checkpoint)
      : (depth, splits, limit) => this.solver.solveRoot(depth, splits, limit);
    this.maxDepth = problem.maxDepth ?? Infinity;
    this.maxSplits = problem.maxSplits ?? Infinity;
    this.tooDear = (limits.errors * terms.errorPrice + 1) * this.solver.radix;
  }

  cheapest(): void {
    const { board, maxDepth, maxSplits } = this;
    const { radix } = this.solver;
    this.alternate(() => {
      const [cost, splits] = board.upperBound;
      this.solve(maxDepth, maxSplits, cost * radix + (radix > 1 ? splits : 0));
    });
    const [least] = board.upperBound;
    board.raise([least, 0]);
    // Where ties could not be packed into the cost, ask for ever fewer splits.
    while (radix === 1 && !board.settled && least < Infinity) {
      if (this.solve(maxDepth, board.upperBound[1] - 1, least + 1) > least) break;
    }
    board.raise(board.upperBound);
  }

  smallest(): void {
    const refute = (): void => this.refuteSizes(this.maxDepth, (splits) => [splits, 0]);
    this.offerGreedyTrees();
    if (this.rules.limits.errors === 0) this.alternate(refute);
    else refute();
    this.raise(IMPOSSIBLE);
  }

  shallowest(): void {
    const { board, tooDear } = this;
    const { task } = this.rules;
    this.offerGreedyTrees();
    for (let depth = 1; depth <= task.maxDepth && !board.settled; depth++) {
      this.raise([depth, 0]);
      if (board.upperBound[0] > depth) this.solve(depth, this.maxSplits, tooDear);
      if (board.upperBound[0] === depth && !board.settled) {
        this.refuteSizes(depth, (splits) => [depth, splits]);
      }
    }
    this.raise(IMPOSSIBLE);
  }

  /** Refutes one size after another. `scoreAt` is the score of a tree of that size. */
  private refuteSizes(depth: number, scoreAt: (splits: number) => Score): void {
    const { board, rules, tooDear, maxSplits } = this;
    for (let splits = 1; splits <= Math.min(rules.task.maxSplits, 2 ** depth - 1); splits++) {
      this.raise(scoreAt(splits));
      if (board.settled) return;
      const doubtful = !board.best && splits === SIZES_BEFORE_DOUBT;
      if (doubtful && this.solve(depth, maxSplits, tooDear) >= tooDear) return;
      if (rules.limits.errors === 0) this.solve(depth, maxSplits, splits + 1);
      else this.solve(depth, splits, tooDear);
    }
  }

  /** Looks ever further ahead for better trees, and in between gives the proof a turn. */
  private alternate(prove: () => void): void {
    const { solver, maxDepth, maxSplits } = this;
    const deepest = this.rules.task.maxDepth;
    for (let horizon = 1; horizon < deepest; horizon++) {
      const tree = lookaheadTree(solver, horizon, maxDepth, maxSplits);
      if (tree) this.offer(tree);
      if (horizon > 1 && solver.effort.within(PROOF_SHARE * solver.effort.work, prove)) return;
    }
    this.relax();
    if (!this.board.settled) prove();
  }

  /** The best tree without the constraints is quick to find. It is a bound, and often keeps them. */
  private relax(): void {
    const { task } = this.rules;
    const priced = task.demands.some((key) => Object.hasOwn(COST_OPTIONS, key));
    if (priced || task.objective !== "errors" || this.maxDepth > DEEPEST_RELAXATION) return;
    const solve = plainSolver(task, this.cacheBytes / 4, () => this.board.checkpoint());
    const { tree, score } = solve(task.maxDepth, task.maxSplits, Infinity);
    if (tree) this.offer(tree);
    if (score) this.raise(score);
  }

  /** A full greedy tree is far too large where errors are allowed, so bisect its size. */
  private offerGreedyTrees(): void {
    const { task, instance, limits } = this.rules;
    if (limits.errors === 0) return;
    for (let [low, high] = [1, task.maxSplits]; low <= high; ) {
      const maxSplits = Math.min(2 * low, (low + high) >> 1);
      this.board.checkpoint();
      const candidate = candidateOf(
        task,
        greedyTree(instance, { maxDepth: task.maxDepth, maxSplits }),
      );
      this.board.offer(candidate);
      if (candidate) high = maxSplits - 1;
      else low = maxSplits + 1;
    }
  }

  /** Offers the best tree if it costs less than `limit`, and returns its cost or a bound. */
  private solve(depth: number, splits: number, limit: number): number {
    const { solver } = this;
    const { tree, cost } = this.solveRoot(depth, splits, limit);
    if (tree && cost < limit) this.offer(tree);
    this.board.record({ subproblems: solver.subproblems });
    return cost;
  }

  private offer(tree: RankTree): void {
    this.board.record({ subproblems: this.solver.subproblems });
    this.board.offer(candidateOf(this.rules.task, tree));
  }

  /** Raises to a bound that holds for every tree but the best one known. */
  private raise(bound: Score): void {
    const { upperBound } = this.board;
    this.board.raise(isBelow(bound, upperBound) ? bound : upperBound);
  }
}
