import type { RankTree } from "../../../problem/rank-tree.js";
import type { Scoreboard } from "../../../support/scoreboard.js";
import type { SearchInput } from "../input.js";
import { DeepTrees } from "./discrepancy.js";
import type { Goal } from "./goal.js";
import { Improver } from "./improver.js";
import { EXACT } from "./kernel.js";
import { Ladder } from "./ladder.js";
import { Proof } from "./proof.js";
import { Run } from "./run.js";
import { UNLABELLED } from "./solver.js";
import { isConstrained } from "./terms.js";

/** Up to this depth, loading the search for pure trees takes longer than it saves. */
const ENDS_ALONE_DEPTH = 3;
const FIRST_ALLOWANCE = 2 ** 26;
/** The others only shorten the wait for news, so the proof gets most of the work. */
const SHARES = { improver: 2, proof: 8, ladder: 1.5, deep: 1, hopeless: 16 };
/** From this depth on a proof is rare unless the errors reach 0, so better trees matter most. */
const HOPELESS_DEPTH = 7;
/** A relaxation is mostly done first, but tight constraints can make the task itself the easier. */
const SHARE_BESIDE_RELAXATION = 1 / 4;

/** Finds the tree with the least cost under the task's terms, and then the fewest splits. */
export async function search(input: SearchInput, board: Scoreboard<RankTree>): Promise<void> {
  const { objective, maxDepth, splitCost, demands, terms } = input.task;
  if (terms?.shifts) return (await import("./robust.js")).searchRobust(input, terms.shifts, board);
  if (objective !== "errors") return (await import("./smallest.js")).searchSmallest(input, board);
  // The search for pure trees has an order of its own, so a chosen one keeps the work here.
  const isPlain = splitCost === 0 && demands.length === 0 && !input.branching;
  const ending = isPlain && maxDepth > ENDS_ALONE_DEPTH && (await import("./fewest-splits.js"));
  complete(new Run(input, board, { fewestSplits: ending ? ending.searchFewestSplits : undefined }));
}

/** The first thread returns only when the board is settled; another, when it has nothing to add. */
export function complete(run: Run): void {
  const { input, board, goal } = run;
  const { kernel, root, prices } = run.solver;
  goal.offer({ tree: UNLABELLED, cost: kernel.leafCost(root, EXACT) });
  board.raise(prices.scoreOf(0));
  goal.raise(kernel.classBound(root, input.task.maxSplits));
  const relaxations = run.relaxations();
  if (input.gap > 0) takeTurns(run, relaxations, () => ceilingForGap(run));
  board.checkpoint();
  takeTurns(run, relaxations, () => Infinity);
  if (!prices.breaksTies && !goal.isOpen) breakTies(run);
}

/**
 * Finds the best tree that costs under the ceiling, or proves that there is none. Better trees, the
 * proof and a rising bound each get their turn, twice as long every round.
 */
function takeTurns(run: Run, relaxations: readonly Goal[], ceiling: () => number): void {
  const { solver, input, tuning, goal } = run;
  const improver = new Improver(run);
  const deepTrees = new DeepTrees(run);
  const hopeless = run.depth >= HOPELESS_DEPTH;
  const open = (): boolean => goal.proven < Math.min(goal.best, ceiling());
  const ownTurn = turnsOf(goal, ceiling);
  const relaxedTurns = relaxations.map((each) => turnsOf(each, () => Infinity));
  let handedOver = false;
  const handOverOnce = (): void => {
    if (!handedOver) handedOver = handOver(run);
  };
  const mayImprove = (): boolean => {
    handOverOnce();
    return input.lane === 0 && open();
  };
  for (let allowance = tuning.allowance ?? FIRST_ALLOWANCE; open(); allowance *= 2) {
    run.board.checkpoint();
    if (mayImprove() && hopeless) deepTrees.improve(allowance * SHARES.hopeless);
    if (mayImprove()) improver.improve(solver.pace.after(allowance * SHARES.improver));
    handOverOnce();
    relaxedTurns[relaxations.findIndex((each) => each.isOpen)]?.(allowance);
    const waiting = relaxations.some((each) => each.isOpen);
    ownTurn(waiting ? allowance * SHARE_BESIDE_RELAXATION : allowance);
    if (!hopeless && mayImprove()) deepTrees.improve(allowance * SHARES.deep);
  }
}

/** A function that gives the goal's proof and its ladder one more turn each. */
function turnsOf(goal: Goal, ceiling: () => number): (work: number) => void {
  const { run, solver, mode } = goal;
  const { pace, kernel, rules } = solver;
  const ladder = new Ladder(goal);
  const proof = new Proof(goal);
  const isCapped = mode === EXACT && rules && isConstrained(rules);
  const depth = Math.min(run.depth, isCapped ? run.input.task.maxDepth : Infinity);
  return (allowance) => {
    if (Math.min(depth, kernel.affordable(goal.best)) <= run.safeDepth) {
      pace.until(pace.after(allowance * SHARES.proof), () => proof.resume(ceiling));
    }
    // A sweep raises the bound by itself.
    if (goal.isOneSweep || !goal.isOpen || goal.proven >= ceiling()) return;
    pace.until(pace.after(allowance * SHARES.ladder), () => ladder.climb());
  };
}

/** Lets the search for pure trees work, if only splits are left to save, and says whether it did. */
function handOver({ input, board, solver, tuning }: Run): boolean {
  const onlySplitsRemain =
    input.task.splitCost === 0 && board.upperBound[0] === solver.prices.scoreOf(0)[0];
  if (!onlySplitsRemain || board.settled || !tuning.fewestSplits) return false;
  const unused = input.cacheBytes - solver.kernel.memory.buffer.byteLength;
  tuning.fewestSplits({ ...input, cacheBytes: Math.max(unused, input.cacheBytes / 8) }, board);
  return true;
}

/** The bound at which the best tree is within the gap. */
function ceilingForGap({ board, input, solver }: Run): number {
  return solver.prices.costOf([Math.floor(board.upperBound[0] * (1 - input.gap)) + 1, 0]);
}

/** Looks for ever smaller trees of the best cost, which has been proven. */
function breakTies(run: Run): void {
  const { solver, board, depth, goal } = run;
  handOver(run);
  while (!board.settled) {
    const [cost, splits] = board.upperBound;
    const smaller = splits > 0 && solver.bestTree(solver.root, depth, splits - 1, goal.best + 1);
    if (smaller) goal.offer(smaller);
    else board.raise([cost, splits]);
  }
}
